import { spawn } from "node:child_process";
import { once } from "node:events";
import { onTestFinished } from "vitest";

/** Starts a real server on loopback, on a free port, with `cwd` as its working directory. */
export async function startServer(cwd: string, host = "127.0.0.1") {
  const code = `const server = require("net").createServer().listen(0, "${host}", () => console.log(String(server.address().port)))`;
  const child = spawn(process.execPath, ["-e", code], { cwd, env: {} });
  onTestFinished(() => void child.kill());
  const [output] = await once(child.stdout, "data");
  return { port: Number(output), pid: child.pid, child };
}
