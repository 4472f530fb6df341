import { expect, onTestFinished, test } from "vitest";
import { contentOf } from "../support/processes.js";
import { MAIN, sandbox } from "../support/sandbox.js";
import { startDesktop } from "./panel.js";
import { startService } from "./services.js";

const NAME = "my_app $(x) 'a'";

async function setUp() {
  const box = sandbox();
  const repo = box.clone(NAME).edit();
  box.program("code", 'printf "[%s]" "$@" >>~/opened');
  const desktop = await startDesktop({
    ...box.env,
    TERMINAL: `xterm -geometry 80x24+400+280 -l -lf ${box.home}/terminal`,
  });
  const tray = startService(process.execPath, [MAIN, "tray"], desktop.env);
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
    desktop.click(x + 60, y + 16 + entry * 25);
    await expect.poll(desktop.menus).toEqual([]);
  }
  return { box, repo, desktop, tray, chooseForRepo, opened: () => contentOf(`${box.home}/opened`) };
}

test("the icon waits for a panel, follows the repos, takes clicks, and comes back with the panel", async () => {
  const { box, repo, desktop, tray, chooseForRepo, opened } = await setUp();
  await expect.poll(tray.output).toContain("no tray host is running");
  desktop.startPanel();
  await expect.poll(desktop.title).toBe("dirtygit: 1");

  await chooseForRepo(0);
  await expect.poll(opened).toBe(`[${repo.path}]`);

  const other = box.clone("aardvark").edit();
  await expect.poll(desktop.title).toBe("dirtygit: 2");
  await chooseForRepo(0);
  await expect.poll(opened).toBe(`[${repo.path}][${other.path}]`);
  other.git("checkout", "f");
  await expect.poll(desktop.title).toBe("dirtygit: 1");

  await desktop.stopPanel();
  await expect.poll(() => tray.output().match(/no tray host/g)).toHaveLength(2);
  desktop.startPanel();
  await expect.poll(desktop.title).toBe("dirtygit: 1");
  await chooseForRepo(1);
  await expect.poll(() => contentOf(`${box.home}/terminal`)).toContain("Repositories");

  const { x, y, height } = await desktop.openMenu();
  desktop.click(x + 60, y + height - 16);
  expect(await tray.exited).toEqual([0, null]);
});

test("a broken config shows until it is mended, and the tray ends with the session", async () => {
  const { box, desktop, tray } = await setUp();
  desktop.startPanel();
  await expect.poll(desktop.title).toBe("dirtygit: 1");
  box.config("followsymlinks: maybe");
  await expect.poll(desktop.title).toBe("dirtygit: !");
  box.config("followsymlinks: true");
  await expect.poll(desktop.title).toBe("dirtygit: 1");
  await desktop.stopBus();
  expect(await tray.exited).toEqual([0, null]);
});
