import { expect, test } from "vitest";
import { decodeInput } from "../../src/ui/terminal/input.js";
import { contentOf, isAlive, pidIn } from "../support/processes.js";
import { MAIN, sandbox } from "../support/sandbox.js";
import { Driver, launch } from "../support/terminal.js";

const isRestored = ({ term, output }) =>
  term.buffer.active.type === "normal" &&
  term.modes.mouseTrackingMode === "none" &&
  term.modes.wraparoundMode &&
  output.lastIndexOf("\x1b[?25h") > output.lastIndexOf("\x1b[?25l");

function dirty() {
  const box = sandbox();
  box.clone("a").edit();
  return box;
}

test.each([
  ["q", 0, (app) => app.press("q")],
  ["Ctrl+C", 0, (app) => app.press("ctrl+c")],
  ["SIGTERM", 143, (app) => app.pty.kill("SIGTERM")],
  ["SIGHUP", 129, (app) => app.pty.kill("SIGHUP")],
])("the terminal is restored after %s", async (_, code, end) => {
  const app = await launch(dirty());
  expect(isRestored(app)).toBe(false);
  end(app);
  expect(await app.exit()).toBe(code);
  expect(isRestored(app)).toBe(true);
});

test("after a crash the terminal is restored, and shows one line", async () => {
  const crash = "data:text/javascript,process.on('SIGUSR2',()=>{throw new Error('boom')})";
  const app = await launch(dirty(), { command: [process.execPath, "--import", crash, MAIN] });
  app.pty.kill("SIGUSR2");
  expect(await app.exit()).toBe(1);
  expect([isRestored(app), app.text().trim()]).toEqual([true, "dirtygit: boom"]);
});

test("Ctrl+Z gives the shell a working terminal, and fg brings the screen back", async () => {
  const shell = new Driver(dirty(), { command: ["bash", "--norc"] });
  await shell.press(`"${process.execPath}" ${MAIN}`, "enter").shows("+edited");
  await shell.press("ctrl+z").shows("Stopped");
  expect(isRestored(shell)).toBe(true);
  await shell.press("fg", "enter").shows("+edited");
  await shell.press("tab").pane("Status").hasFocus();
  await shell.press("q").until("the shell", () => isRestored(shell));
  await shell.press("stty -a", "enter").shows(/ icanon .* echo /);
});

test("NO_COLOR leaves no colour, and other locales get ASCII", async () => {
  const app = await launch(dirty(), { env: { NO_COLOR: "1", LANG: "C" } });
  for (const [key, shown] of [
    ["1", "+edited"],
    ["2", "Experiment"],
    ["3", "first"],
  ])
    await app.press(key).shows(shown);
  expect(app.output).toMatch(/^[\x00-\x7f]*$/);
  expect(app.output).not.toMatch(/\x1b\[(\d+;)*[34]\d(;\d+)*m/);
});

test.each(["tmux-256color", "linux", "no-such-terminal"])("it works with TERM=%s", async (TERM) => {
  const app = await launch(dirty(), { env: { TERM } });
  await app.press("tab").pane("Status").selects("modified");
});

test("a terminal editor gets the terminal, and the screen comes back", async () => {
  const box = dirty();
  box.config("edit: {command: my-editor --flag}");
  box.program("my-editor", 'printf "editing %s> " "$*"; read -r line; echo "$line" >"$2/typed"');
  const app = await launch(box);
  await app.press("e").shows(`editing --flag ${box.src}/a>`);
  await app.press("hello", "enter").pane("Status").shows("typed");
  expect(box.repo("a").read("typed")).toBe("hello\n");
  await app.press("tab").pane("Status").hasFocus();
});

test("code comes before $VISUAL, and does not block", async () => {
  const box = dirty();
  box.program("code", 'echo "$1" >~/opened; echo $$ >~/pid; exec sleep 30');
  const app = await launch(box, { env: { VISUAL: "false" } });
  const pid = await app
    .press("e")
    .shows("opened in code")
    .then(() => pidIn(`${box.home}/pid`));
  await app.press("q").exit();
  expect([contentOf(`${box.home}/opened`), isAlive(pid)]).toEqual([`${box.src}/a\n`, true]);
  process.kill(pid);
});

test("an editor that is missing is a message", async () => {
  const box = dirty();
  box.sh(`for name in git sh; do ln -s "$(command -v $name)" ${box.bin}; done`);
  const app = await launch(box, { env: { PATH: box.bin, VISUAL: "no-such-editor -w", EDITOR: "sh" } });
  await app.press("e").shows("error: a: no-such-editor is not on PATH");
  await app.press("shift+tab", "right").pane("Log").shows("no-such-editor is not on PATH");
});

test("input is decoded across reads, and pasted text is never keys", () => {
  const keys = (text, final) =>
    decodeInput(text, final).inputs.map((input) => input.key ?? `${input.action} ${input.x},${input.y}`);
  expect(keys("j\x1bOA\x1b[1;2B\x1b[<65;3;4M\x1b[15~\x1bq🎉\x03")).toEqual([
    "j",
    "up",
    "shift+down",
    "wheelDown 2,3",
    "escape",
    "q",
    "🎉",
    "ctrl+c",
  ]);
  expect(decodeInput("a\x1b[1;")).toMatchObject({ rest: "\x1b[1;" });
  expect([keys("\x1b"), keys("\x1b", true)]).toEqual([[], ["escape"]]);
  expect([keys("\x1b[200~Dy", true), keys("\x1b[200~Dy\x1b[201~")]).toEqual([[], ["paste"]]);
});
