import type { Keystroke } from "../terminal/input.js";
import { type Line, lineWidth, slice, span } from "./line.js";

/** One line of typed text, with the editing keys of a shell. */
export class TextField {
  #before: string[];
  #after: string[] = [];

  constructor(initial = "") {
    this.#before = [...initial];
  }

  get text(): string {
    return [...this.#before, ...this.#after].join("");
  }

  press({ key, text }: Keystroke): void {
    const before = this.#before;
    const after = this.#after;
    if (text !== undefined) this.#before = before.concat([...text.replace(/[\r\n]+$/, "").replace(/[\r\n\t]+/g, " ")]);
    else if (key === "backspace") before.pop();
    else if (key === "delete" || key === "ctrl+d") after.shift();
    else if (key === "left") after.unshift(...before.splice(-1));
    else if (key === "right") before.push(...after.splice(0, 1));
    else if (key === "home" || key === "ctrl+a") this.#after = before.splice(0).concat(after);
    else if (key === "end" || key === "ctrl+e") this.#before = before.concat(after.splice(0));
    else if (key === "ctrl+u") this.#before = [];
    else if (key === "ctrl+k") this.#after = [];
    else if (key === "ctrl+w") this.#before = [...before.join("").replace(/\S*\s*$/, "")];
  }

  /** The text with its cursor, scrolled so that the cursor is in view. */
  draw(width: number): Line {
    const [under = " ", ...rest] = this.#after.slice(0, width);
    const upToCursor = [span(this.#before.slice(-width).join("")), span(under, "inverse")];
    const start = Math.max(0, lineWidth(upToCursor) - width);
    return slice([...upToCursor, span(rest.join(""))], start, start + width);
  }
}
