// A private display and session bus, with an Xfce panel that holds only a tray.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { startService, until } from "./services.js";

const PANEL = `<channel name="xfce4-panel" version="1.0">
  <property name="configver" type="int" value="2"/>
  <property name="panels" type="array">
    <value type="int" value="1"/>
    <property name="panel-1" type="empty">
      <property name="position" type="string" value="p=6;x=0;y=0"/>
      <property name="length" type="uint" value="100"/>
      <property name="position-locked" type="bool" value="true"/>
      <property name="size" type="uint" value="30"/>
      <property name="plugin-ids" type="array"><value type="int" value="1"/></property>
    </property>
  </property>
  <property name="plugins" type="empty"><property name="plugin-1" type="string" value="systray"/></property>
</channel>`;

const WATCHER = "org.kde.StatusNotifierWatcher";
const ICON = { x: 14, y: 15 };

export async function startDesktop(base, { theme = "Adwaita", size = "900x600" } = {}) {
  const folder = join(base.HOME, ".config/xfce4/xfconf/xfce-perchannel-xml");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "xfce4-panel.xml"), PANEL);
  const env = { ...base, GTK_THEME: theme, NO_AT_BRIDGE: "1", GSETTINGS_BACKEND: "memory", GIO_USE_VFS: "local" };
  const screen = ["-screen", "0", `${size}x24`];
  const display = startService("Xvfb", ["-displayfd", "1", "-nolisten", "tcp", "-noreset", ...screen], env);
  env.DISPLAY = `:${await display.printed(/^(\d+)\n/m)}`;
  const bus = startService("dbus-daemon", ["--session", `--address=unix:dir=${env.HOME}`, "--print-address"], env);
  env.DBUS_SESSION_BUS_ADDRESS = await bus.printed(/^(unix:.*)\n/m);
  let panel: ReturnType<typeof startService> | undefined;

  const run = (program: string, ...args) => spawnSync(program, args.map(String), { env, encoding: "utf8" }).stdout;
  const send = (to: string, ...args: string[]) => run("dbus-send", "--print-reply", `--dest=${to}`, ...args);
  const property = (to: string, path: string, owner: string, name: string) =>
    send(to, path, "org.freedesktop.DBus.Properties.Get", `string:${owner}`, `string:${name}`);
  /** The bus name of the item that the panel shows. */
  const item = () =>
    /string "(:[\d.]+)/.exec(
      property(WATCHER, "/StatusNotifierWatcher", WATCHER, "RegisteredStatusNotifierItems"),
    )?.[1];

  /** The open menus, from left to right. */
  function menus() {
    const ids = run("xdotool", "search", "--onlyvisible", "--class", "wrapper").split("\n").filter(Boolean);
    return ids
      .map((id) => run("xdotool", "getwindowgeometry", "--shell", id))
      .map((text) => [...text.matchAll(/^(?:X|Y|WIDTH|HEIGHT)=(-?\d+)/gm)].map(([, value]) => Number(value)))
      .map(([x, y, width, height]) => ({ x, y, width, height }))
      .filter(({ height }) => height > 60)
      .sort((a, b) => a.x - b.x);
  }

  const click = (x: number, y: number) => run("xdotool", "mousemove", x, y, "sleep", 0.6, "click", 1);

  return {
    env,
    menus,
    item,
    click,
    press: (...keys: string[]) => run("xdotool", "key", "--delay", 150, ...keys),
    title: () =>
      /string "(.*)"/.exec(property(item(), "/StatusNotifierItem", "org.kde.StatusNotifierItem", "Title"))?.[1],
    startPanel() {
      panel = startService("xfce4-panel", ["--disable-wm-check", "--sm-client-disable"], env);
    },
    stopPanel: () => panel?.stop(),
    /** Clicks the icon. The panel takes a moment to draw a new one, and a click before that is lost. */
    async openMenu() {
      return until("the menu", async () => {
        click(ICON.x, ICON.y);
        return until("the menu", () => menus()[0], 5000).catch(() => undefined);
      });
    },
    screenshot: (file: string) => execFileSync("import", ["-window", "root", file], { env }),
    stopBus: () => bus.stop(),
    async stop() {
      for (const service of [panel, bus, display]) await service?.stop();
    },
  };
}
