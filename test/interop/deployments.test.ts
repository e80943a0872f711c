import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isListening } from "../../src/harness/network/endpoint.js";
import { isRunning } from "../support/broken-run.js";
import { freePort } from "../support/free-port.js";
import { keywrapJson } from "../support/keywrap.js";
import { ADAPTERS, SERVERS, unpassed } from "./examples.js";
import { nginxSetUp, runningNginx } from "./nginx.js";

const only = (...ids) => ids.flatMap((id) => ["--only", id]);
const KEY_CHECK = only("server/restart/keeps-the-issuer-key");
const SOME = [...KEY_CHECK, ...only("server/restart/keeps-accounts", "server/http/reads-a-body-in-pieces")];

async function expectPass(args) {
  const { status, json, stderr } = await keywrapJson(args);
  expect([status, stderr.includes("still runs"), unpassed(json)], stderr).toEqual([0, false, []]);
}

/** The Python server as a daemon behind nginx, started a moment from now. Gives the flags that name it. */
async function daemonBehindNginx(beforeStart = "true") {
  const [nginx, smtpPort] = [await runningNginx(), await freePort()];
  const pidFile = join(nginx.folder, "server.pid");
  const env = `export KEYWRAP_PORT=${nginx.backEnd} KEYWRAP_SMTP_PORT=${smtpPort} KEYWRAP_DATA_DIR='${nginx.folder}/data'`;
  const daemon = `setsid -f sh -c 'echo $$ >"$0"; sleep 1; exec /usr/bin/python3 examples/python/server.py' '${pidFile}'`;
  const start = `${env}; ${beforeStart}; ${daemon}`;
  spawnSync(start, { shell: true, stdio: "ignore" });
  onTestFinished(async () => {
    const pid = readFileSync(pidFile, "utf8").trim();
    process.kill(Number(pid));
    await expect.poll(() => isRunning(pid), { timeout: 60_000 }).toBe(false);
  });
  await expect.poll(() => existsSync(pidFile), { timeout: 60_000 }).toBe(true);
  // It returns at once, and the old server stops a second later.
  const stop = `old=$(cat '${pidFile}'); sleep 1; kill $old; while ps -o stat= -p $old | grep -qv Z; do sleep 0.05; done`;
  return { nginx, restart: `(${stop}; ${start}) &`, flags: [nginx.url, "--smtp-port", `${smtpPort}`] };
}

test("a started server passes behind an nginx that is up before it", async () => {
  const { url, backEnd } = await runningNginx();
  const flags = [url, "--start", `KEYWRAP_PORT=${backEnd} ${SERVERS.python}`, "--restart"];
  await expectPass(["server", ...flags, ...SOME]);
  await expectPass(["system", ...flags, "--kdf", "test", ...only("system/life/*restart"), "--", ...ADAPTERS.python]);
});

test("nginx and the server, both started as daemons, are restarted and stopped", async () => {
  const { url, backEnd, command } = await nginxSetUp();
  const start = `${command}; KEYWRAP_PORT=${backEnd} setsid -f /usr/bin/python3 examples/python/server.py`;
  await expectPass(["server", url, "--start", start, "--restart", ...KEY_CHECK]);
  expect([await isListening(url), await isListening(`http://127.0.0.1:${backEnd}`)]).toEqual([false, false]);
});

test("a daemon behind nginx passes with a hook that restarts it late", async () => {
  const { flags, restart } = await daemonBehindNginx();
  await expectPass(["server", ...flags, "--restart", restart, ...SOME]);
});

test("one that loses its key fails, and gets no verdict if only nginx is reloaded", async () => {
  const { nginx, flags, restart } = await daemonBehindNginx('rm -f "$KEYWRAP_DATA_DIR/issuer.pem"');
  const statusWith = async (hook) =>
    (await keywrapJson(["server", ...flags, "--restart", hook, ...KEY_CHECK])).json.checks[0].status;
  expect(await statusWith(restart)).toBe("failed");
  expect(await statusWith(`${nginx.command} -s reload`)).toBe("error");
});
