// A real VS Code with the built extension, on loopback, and a browser that shows it.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { findProgram } from "../../src/system/programs.js";
import { startService } from "./services.js";

const FLAGS = ["--auth=none", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];

const QUIET = {
  "chat.disableAIFeatures": true,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.tips.enabled": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "typescript.disableAutomaticTypeAcquisition": true,
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "security.workspace.trust.startupPrompt": "never",
  // The terminal's text is then in the page.
  "terminal.integrated.gpuAcceleration": "off",
};

function driver(page) {
  const tree = (name: string) => page.locator(".pane", { has: page.getByRole("heading", { name, exact: true }) });
  const texts = async (locator) => (await locator.allTextContents()).map((text) => text.replaceAll("\u00a0", " "));
  const menuItem = (name: string) => page.getByRole("menuitem", { name, exact: true });
  return {
    tree,
    menuItem,
    row: (view: string, label: string) =>
      tree(view)
        .getByRole("treeitem")
        .filter({ has: page.getByText(label, { exact: true }) }),
    /** Each row's label and description, with a bar between them. */
    rows: (view: string) =>
      tree(view)
        .getByRole("treeitem")
        .evaluateAll((rows) =>
          rows
            .sort((a, b) => a.dataset.index - b.dataset.index)
            .map((row) => [...row.querySelectorAll(".label-name, .label-description")].map((part) => part.textContent))
            .map((parts) => parts.filter(Boolean).join(" | ")),
        ),
    /** The text of all that a selector finds. */
    text: async (selector: string) => (await texts(page.locator(selector))).join("\n"),
    async openView() {
      await page.getByRole("tab", { name: /^dirtygit/ }).click();
      await tree("Projects").waitFor();
    },
    /** Chooses from a row's context menu, which ignores the mouse for a moment after it opens. */
    async choose(row, entry: string) {
      await row.click({ button: "right" });
      await menuItem(entry).hover();
      await page.keyboard.press("Enter");
    },
    async pick(text: string) {
      await page.locator(".quick-input-box input").fill(text);
      await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: text.replace(/^>/, "") }).waitFor();
      await page.keyboard.press("Enter");
    },
  };
}

export async function startEditor(env, { settings = {}, restricted = false, size = [1280, 900] } = {}) {
  const modules = join(process.env.DESKTOP_TOOLS, "node_modules");
  const [node, entry] = [join(modules, "editor-node/bin/node"), join(modules, "code-server/out/node/entry.js")];
  const editorEnv = { ...env, EXTENSIONS_GALLERY: "{}" };
  const settingsFile = join(env.HOME, ".local/share/code-server/User/settings.json");
  mkdirSync(dirname(settingsFile), { recursive: true });
  writeFileSync(settingsFile, JSON.stringify({ ...QUIET, ...settings }));
  execFileSync(node, [entry, "--install-extension", resolve("dirtygit.vsix")], { env: editorEnv, stdio: "pipe" });

  const trust = restricted ? [] : ["--disable-workspace-trust"];
  const server = startService(node, [entry, "--bind-addr=127.0.0.1:0", ...FLAGS, ...trust], editorEnv);
  const address = await server.printed(/listening on (http:\/\/127\.0\.0\.1:\d+)/);
  const { chromium } = createRequire(`${modules}/`)("playwright-core");
  const browser = await chromium.launch({
    executablePath: findProgram("chromium"),
    env,
    args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"],
  });
  const context = await browser.newContext({
    viewport: { width: size[0], height: size[1] },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  context.setDefaultTimeout(60_000);
  const page = await context.newPage();
  return {
    ...driver(page),
    page,
    async open(folder: string) {
      await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
      await page.locator(".statusbar-item", { hasText: "dirtygit" }).waitFor();
    },
    async stop() {
      await browser.close();
      await server.stop();
    },
  };
}
