// Makes the picture of docs/editor-and-tray.md: the editor and the tray on the demo workspace, light and dark.
import { execFileSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { makeDemoWorkspace } from "../../scripts/demo-workspace.js";
import { startEditor } from "./editor.js";
import { startDesktop } from "./panel.js";
import prepare from "./prepare.js";
import { startService, until } from "./services.js";

const [EDITOR_WIDTH, TRAY_WIDTH, HEIGHT] = [1040, 760, 640];
const SIDE_BAR_END = 440;
const THEMES = [
  { name: "light", editor: "Default Light Modern", panel: "Adwaita", wallpaper: "#c9d1d9" },
  { name: "dark", editor: "Default Dark Modern", panel: "Adwaita:dark", wallpaper: "#0d1117" },
];
/** For fades, and for the colours of the syntax. */
const SETTLE_MS = 2000;

async function widenSideBar(page) {
  const { x, width } = await page.locator(".part.sidebar").boundingBox();
  await page.mouse.move(x + width, HEIGHT / 3);
  await page.mouse.down();
  await page.mouse.move(SIDE_BAR_END, HEIGHT / 3, { steps: 5 });
  await page.mouse.up();
}

async function shootEditor(env, theme, file: string) {
  const settings = { "workbench.colorTheme": theme.editor, "diffEditor.wordWrap": "on" };
  const editor = await startEditor(env, { settings, size: [EDITOR_WIDTH, HEIGHT] });
  try {
    await editor.open(join(env.HOME, "src/work/api"));
    await editor.openView();
    await widenSideBar(editor.page);
    // This VS Code lacks its TypeScript server, and says so.
    await editor.page.addStyleTag({ content: ".notifications-toasts { display: none !important }" });
    await editor.row("Needs attention", "work/api").click();
    await editor.row("Needs attention", "auth.ts").click();
    await editor.page.locator(".monaco-diff-editor .line-insert").first().waitFor();
    await editor.page.mouse.move(EDITOR_WIDTH - 100, HEIGHT - 100);
    await sleep(SETTLE_MS);
    await editor.page.screenshot({ path: file });
  } finally {
    await editor.stop();
  }
}

async function shootTray(env, theme, file: string) {
  const desktop = await startDesktop(env, { theme: theme.panel, size: `${TRAY_WIDTH}x${HEIGHT}` });
  const tray = startService(process.execPath, [resolve("dist/main.js"), "tray"], { ...desktop.env, EDITOR: "true" });
  try {
    desktop.startPanel();
    await until("the count", () => /\d/.test(desktop.title() ?? ""));
    await desktop.openMenu();
    desktop.press("Down", "Down", "Down", "Down", "Down", "Right");
    await sleep(SETTLE_MS);
    desktop.screenshot(file);
    execFileSync("mogrify", [
      "-fill",
      theme.wallpaper,
      "-draw",
      `color ${TRAY_WIDTH - 1},${HEIGHT - 1} floodfill`,
      file,
    ]);
  } finally {
    await tray.stop();
    await desktop.stop();
  }
}

prepare();
const top = realpathSync(mkdtempSync(join(tmpdir(), "dg-")));
const rows = [];
try {
  for (const theme of THEMES) {
    const { HOME, PATH } = makeDemoWorkspace(join(top, theme.name));
    const env = { HOME, PATH, LANG: "C.UTF-8", GIT_CONFIG_NOSYSTEM: "1" };
    const serve = 'process.chdir("src/work/site"); require("net").createServer().listen(5173, "127.0.0.1")';
    const server = startService(process.execPath, ["-e", serve], env);
    const [editor, tray] = [join(top, `editor-${theme.name}.png`), join(top, `tray-${theme.name}.png`)];
    await shootEditor(env, theme, editor);
    await shootTray(env, theme, tray);
    await server.stop();
    rows.push("(", editor, tray, "+append", ")");
  }
  execFileSync("convert", [...rows, "-append", "+dither", "-colors", "256", "-strip", "docs/editor-and-tray.png"]);
} finally {
  rmSync(top, { recursive: true, force: true, maxRetries: 3 });
}
