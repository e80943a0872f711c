import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { HAS_PROCESS_TABLE } from "../../src/harness/processes/process-table.js";
import { servingProcesses } from "../../src/harness/processes/serving-processes.js";
import { block } from "../support/block.js";
import { freePort } from "../support/free-port.js";

const pidsAt = async (url) => [...new Set((await servingProcesses(url)).map(({ pid }) => pid))];

/** It listens at once, and accepts only after a stall. */
async function serverThatStalls(ms) {
  const script = `const server = require("node:net").createServer((socket) => socket.on("error", () => {}));
    server.listen(0, "127.0.0.1", () => {
      require("node:fs").writeSync(1, String(server.address().port));
      (${block})(${ms});
    });`;
  const child = spawn(process.execPath, ["-e", script]);
  onTestFinished(() => void child.kill("SIGKILL"));
  return { pid: child.pid, url: `http://127.0.0.1:${await once(child.stdout, "data")}` };
}

test.runIf(HAS_PROCESS_TABLE)("a server is found though it is too busy to accept at once", async () => {
  const { pid, url } = await serverThatStalls(1500);
  expect(await pidsAt(url)).toEqual([pid]);
});

test.runIf(HAS_PROCESS_TABLE)("a server is found though the suite is held up while it connects", async () => {
  const { pid, url } = await serverThatStalls(0);
  const found = pidsAt(url);
  process.nextTick(block, 1000);
  expect(await found).toEqual([pid]);
});

test("a closed port has no server", async () => {
  expect(await pidsAt(`http://127.0.0.1:${await freePort()}`)).toEqual([]);
});
