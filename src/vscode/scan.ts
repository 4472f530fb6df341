import * as vscode from "vscode";
import { watchConfig } from "../cli/views/config-changes.js";
import { Follower } from "../cli/views/follower.js";
import type { Picture } from "../cli/views/picture.js";
import { messageOf } from "../system/errors.js";
import { feedSource } from "./program.js";
import { placesInSettings } from "./settings.js";

/** The feed, on the places that the settings name. */
export class Scan implements vscode.Disposable {
  readonly #changed = new vscode.EventEmitter<Picture>();
  readonly #follower = new Follower((picture) => this.#changed.fire(picture));
  #stopWatching: (() => void) | undefined;
  readonly onChange = this.#changed.event;

  get picture(): Picture {
    return this.#follower.picture;
  }

  restart(): void {
    this.#stopWatching?.();
    try {
      const places = placesInSettings();
      this.#stopWatching = watchConfig(places.config, () => this.restart());
      this.#follower.start(feedSource(places));
    } catch (error) {
      this.#follower.fail(messageOf(error));
    }
  }

  check(path: string): void {
    this.#follower.check(path);
  }

  /** The picture, once there is a list or a failure. */
  async settled(): Promise<Picture> {
    while (this.picture.state === "scanning") {
      await new Promise((resolve) => {
        const listener = this.onChange(() => resolve(listener.dispose()));
      });
    }
    return this.picture;
  }

  dispose(): void {
    this.#stopWatching?.();
    this.#follower.stop();
    this.#changed.dispose();
  }
}
