import { expect, onTestFinished, test } from "vitest";
import { contentOf } from "../support/processes.js";
import { MAIN, sandbox } from "../support/sandbox.js";
import { startDesktop } from "./panel.js";
import { startService } from "./services.js";

const NAME = "my_app $(x) 'a'";
const [EDITOR, TRIAGE] = [0, 1];
const [QUIT, RESCAN] = [0, 1];

/** The pixels from a menu's edge to the middle of an entry. */
const inMenu = (entry: number) => 16 + entry * 25;

async function setUp(...directories: string[]) {
  const box = sandbox();
  const repo = box.clone(NAME).edit();
  box.program("code", 'printf "[%s]" "$@" >>~/opened');
  const desktop = await startDesktop({
    ...box.env,
    TERMINAL: `xterm -geometry 80x24+400+280 -l -lf ${box.home}/terminal`,
  });
  const tray = startService(process.execPath, [MAIN, "tray", ...directories], desktop.env);
  onTestFinished(async () => {
    await tray.stop();
    await desktop.stop();
  });

  /** Opens the first repo's submenu with the keys, and clicks one of its entries. */
  async function chooseForRepo(entry: number) {
    await desktop.openMenu();
    desktop.press("Down", "Right");
    await expect.poll(desktop.menus).toHaveLength(2);
    const { x, y } = desktop.menus()[1];
    desktop.click(x + 60, y + inMenu(entry));
    await expect.poll(desktop.menus).toEqual([]);
  }

  async function chooseFromBottom(entry: number) {
    const { x, y, height } = await desktop.openMenu();
    desktop.click(x + 60, y + height - inMenu(entry));
  }
  return { box, repo, desktop, tray, chooseForRepo, chooseFromBottom, opened: () => contentOf(`${box.home}/opened`) };
}

test("the icon waits for a panel, follows the repos, takes clicks, and comes back with the panel", async () => {
  const { box, repo, desktop, tray, chooseForRepo, chooseFromBottom, opened } = await setUp();
  await expect.poll(tray.output).toContain("no tray host is running");
  desktop.startPanel();
  await expect.poll(desktop.title).toBe("dirtygit: 1");

  await chooseForRepo(EDITOR);
  await expect.poll(opened).toBe(`[${repo.path}]`);

  const other = box.clone("aardvark").edit();
  await expect.poll(desktop.title).toBe("dirtygit: 2");
  await chooseForRepo(EDITOR);
  await expect.poll(opened).toBe(`[${repo.path}][${other.path}]`);
  other.git("checkout", "f");
  await expect.poll(desktop.title).toBe("dirtygit: 1");

  await desktop.stopPanel();
  await expect.poll(() => tray.output().match(/no tray host/g)).toHaveLength(2);
  desktop.startPanel();
  await expect.poll(desktop.title).toBe("dirtygit: 1");
  await chooseForRepo(TRIAGE);
  await expect.poll(() => contentOf(`${box.home}/terminal`)).toContain("Repositories");

  await chooseFromBottom(QUIT);
  expect(await tray.exited).toEqual([0, null]);
});

test("a fault shows until it is mended, and the tray ends with the session", async () => {
  const { box, desktop, tray, chooseFromBottom } = await setUp("later");
  desktop.startPanel();
  await expect.poll(tray.output).toContain("~/later does not exist");
  await expect.poll(desktop.title).toBe("dirtygit: !");
  box.sh("mv ~/src ~/later");
  await chooseFromBottom(RESCAN);
  await expect.poll(desktop.title).toBe("dirtygit: 1");
  box.config("followsymlinks: maybe");
  await expect.poll(desktop.title).toBe("dirtygit: !");
  box.config("followsymlinks: true");
  await expect.poll(desktop.title).toBe("dirtygit: 1");
  await desktop.stopBus();
  expect(await tray.exited).toEqual([0, null]);
});
