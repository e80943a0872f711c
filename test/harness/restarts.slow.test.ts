import { spawn } from "node:child_process";
import { createServer, request } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { endpointOf, isListening } from "../../src/harness/network/endpoint.js";
import { Readiness } from "../../src/harness/processes/readiness.js";
import { restartHook } from "../../src/harness/processes/restart-hook.js";
import { deploy, listening, pidAt, proxyTo, smallServers } from "../support/deployments.js";
import { freePort } from "../support/free-port.js";
import { keywrap, keywrapJson } from "../support/keywrap.js";

const untilStopped = ({ folder }) => `until grep -qsx "$old" '${folder}/saved'; do sleep 0.05; done`;
const stopping = ({ folder, stop }) => `old=$(cat '${folder}/pid'); ${stop}`;

/** A server that the suite has not started. */
async function runningServer(flags = "") {
  const [servers, port] = [smallServers(), await freePort()];
  const [command, url] = [servers.command(`--port ${port} ${flags}`), `http://127.0.0.1:${port}`];
  spawn(command, { shell: true, stdio: "ignore" });
  await expect.poll(() => isListening(url), { timeout: 60_000 }).toBe(true);
  return { ...servers, command, port, url };
}

async function expectNewServer({ url, hooks }, hook = "restart") {
  const old = await pidAt(url);
  await hooks[hook]();
  const next = await pidAt(url);
  expect(next).toMatch(/^\d+$/);
  expect(next).not.toBe(old);
}

/** The hook, with little patience for a proof. */
async function impatientHook(url, command) {
  const readiness = new Readiness(url, [], true);
  await readiness.awaitRunning();
  return restartHook(command, {}, readiness, undefined, 1);
}

describe.each(["no proxy", 502, "reset"])("--restart CMD, with %s in front,", (front) => {
  const urlOf = ({ url, port }) => (front === "no proxy" ? url : proxyTo(port, front));

  test("waits for an old server that stops long after the hook", async () => {
    const server = await runningServer("--linger 1200");
    const restart = `${stopping(server)}; (${untilStopped(server)}; sleep 0.1; ${server.command}) &`;
    await expectNewServer(await deploy({ url: await urlOf(server), restart }));
  });

  test("takes a hook that returns only when the next server is up", async () => {
    const server = await runningServer();
    const isUp = `curl -s --noproxy '*' ${server.url}/pid`;
    const restart = `${stopping(server)}; ${untilStopped(server)}; sleep 0.1; ${server.command} & until ${isUp}; do sleep 0.05; done`;
    const deployment = await deploy({ url: await urlOf(server), restart });
    for (const _ of [1, 2]) await expectNewServer(deployment);
  });

  test("refuses a hook that restarts nothing, though idle connections get closed", async () => {
    const restart = await impatientHook(await urlOf(await runningServer("--idle 300")), "true");
    for (const _ of [1, 2]) await expect(restart()).rejects.toThrow(/Nothing shows that .* went on answering/);
  });
});

test("a socket that is handed over counts as restarted once the old process has ended", async () => {
  const [servers, port] = [smallServers(), await freePort()];
  const keeper = `
import signal, socket, subprocess, sys
kept = socket.create_server(("127.0.0.1", ${port}))
signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGHUP})
while True:
    subprocess.Popen(sys.argv[1], shell=True, stdin=kept)
    signal.sigwait({signal.SIGHUP})`;
  const child = spawn("python3", ["-c", keeper, servers.command("--fd 3 --linger 1200 3<&0 </dev/null")], {
    stdio: "ignore",
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const url = `http://127.0.0.1:${port}`;
  await expect.poll(() => isListening(url), { timeout: 60_000 }).toBe(true);
  const old = await pidAt(url);
  await expect((await impatientHook(url, "true"))()).rejects.toThrow(`process ${old} (node) still serves it`);
  await expectNewServer(await deploy({ url, restart: `${servers.stop}; kill -HUP ${child.pid}` }));
  expect(servers.linesOf("saved")).toEqual([old]);
});

test("the end of a process that was forked for one connection is no restart", async () => {
  const port = await freePort();
  const forking = `
import http.server, socketserver
socketserver.ForkingTCPServer(("127.0.0.1", ${port}), http.server.BaseHTTPRequestHandler).serve_forever()`;
  const child = spawn("python3", ["-c", forking], { stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  const url = `http://127.0.0.1:${port}`;
  await expect.poll(() => isListening(url), { timeout: 60_000 }).toBe(true);
  await expect((await impatientHook(url, "true"))()).rejects.toThrow("Nothing shows");
});

test("the 503s of a server that gives them anyway are no restart", async () => {
  let requests = 0;
  const url = await listening(createServer((_, response) => response.writeHead(requests++ % 6 < 3 ? 200 : 503).end()));
  await expect((await impatientHook(url, "true"))()).rejects.toThrow("fails without the hook too");
});

test("a switch that a proxy hides is shown by the handshakes that the next server does not know", async () => {
  const start = `'${process.execPath}' dist/src/cli/main.js serve`;
  const backEnds = [await deploy({ start }), await deploy({ start })].map(({ url }) => url);
  const proxy = createServer((incoming, response) => {
    const { method, url, headers } = incoming;
    if (url === "/switch") return void response.end(() => setTimeout(() => backEnds.shift(), 1200));
    const pass = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    incoming.pipe(request(backEnds[0] + url, { method, headers, agent: false }, pass));
  });
  const url = await listening(proxy);
  const flags = ["--smtp-port", "0", "--restart", `curl -s --noproxy '*' ${url}/switch`];
  const { json } = await keywrapJson(["server", url, ...flags, "--only", "server/restart/keeps-the-issuer-key"]);
  expect(json.checks).toMatchObject([{ status: "failed", message: expect.stringContaining("another key") }]);
});

test("a hook that restarts nothing gives no verdict", async () => {
  const start = `'${process.execPath}' dist/src/cli/main.js serve`;
  const { status, json } = await keywrapJson([
    "server",
    "--start",
    start,
    "--restart",
    "true",
    "--only",
    "server/restart",
  ]);
  expect([...new Set(json.checks.map((check) => check.status))]).toEqual(["error"]);
  expect(status).toBe(3);
});

test("a server that a hook starts survives its log lines, also after the run", async () => {
  const server = await runningServer();
  const restart = `${stopping(server)}; ${untilStopped(server)}; sleep 0.1; ${server.command} &`;
  const script = `import { openDeployment } from "./dist/src/harness/targets/deployment.js";
    await (await openDeployment(${JSON.stringify({ url: server.url, restart, smtpPort: 0 })})).hooks.restart();
    process.exit(5);`;
  const run = spawn(process.execPath, ["--input-type=module", "-e", script]);
  expect(await new Promise((done) => run.on("close", done))).toBe(5);
  // More than a pipe holds.
  for (let lines = 0; lines < 30; lines++)
    await fetch(`${server.url}/${"x".repeat(8000)}`).then((answer) => answer.text());
  expect(await pidAt(server.url)).toBe(server.linesOf("pids")[1]);
});

test("with --start, the server of a hook is listened to, and stopped at the end", async () => {
  const servers = smallServers();
  const restart = `${stopping(servers)}; ${untilStopped(servers)}; sleep 0.1; ${servers.command()} &`;
  const deployment = await deploy({ start: servers.command(), restart });
  await expectNewServer(deployment);
  expect(String(await deployment.hooks.output())).toContain(`${servers.linesOf("pids")[1]} got /pid`);
  await deployment.close();
  expect(servers.running()).toEqual([]);
});

describe("--start with a bare --restart", () => {
  test.each([
    ["under a shell", (server) => `${server}; true`],
    ["in the background", (server) => `${server} &`],
    ["in a session of its own", (server) => `setsid ${server} &`],
    ["as a daemon with no environment", (server) => `setsid -f env -i PORT=$PORT ${server} >/dev/null 2>&1`],
    [
      "as a daemon with no files",
      (server) => `python3 -c 'import subprocess as s, sys; s.Popen(sys.argv[1:], start_new_session=True)' ${server}`,
    ],
  ])("lets a server %s save, kills it, and stops it at the end", async (_how, wrap) => {
    const servers = smallServers();
    const bystander = await runningServer();
    const deployment = await deploy({ start: wrap(servers.command("--linger 500")), restart: true });
    await expectNewServer(deployment);
    await expectNewServer(deployment, "kill");
    await deployment.close();
    const [restarted, _killed, last] = servers.linesOf("pids");
    expect([servers.linesOf("saved"), servers.running()]).toEqual([[restarted, last], []]);
    expect(bystander.running()).toHaveLength(1);
  });

  test("gives no verdict on a server that another program runs", async () => {
    const server = createServer((_, response) => response.end("{}"));
    const port = await freePort();
    const manager = await listening(
      createServer((_, response) => server.listen(port, "127.0.0.1", () => response.end())),
    );
    onTestFinished(() => void server.close());
    const start = `curl -s --noproxy '*' ${manager}`;
    const { hooks } = await deploy({ url: `http://127.0.0.1:${port}`, start, restart: true });
    for (const hook of [hooks.restart, hooks.kill]) await expect(hook()).rejects.toThrow("not among the processes");
  });

  test.each([502, 503, 504, "reset"])("waits behind a proxy that gives %s", async (whenDown) => {
    const port = await freePort();
    const start = `sleep 0.3; ${smallServers().command(`--port ${port}`)}`;
    const deployment = await deploy({ url: await proxyTo(port, whenDown), start, restart: true });
    await expectNewServer(deployment);
  });
});

describe("ready", () => {
  test.each([true, false])("is awaited behind a proxy with a URL alone (discovery: %s)", async (hasDiscovery) => {
    let requests = 0;
    const url = await listening(createServer((_, response) => response.writeHead(++requests < 4 ? 502 : 404).end()));
    await deploy({ url }, { hasDiscovery });
    expect(requests).toBe(4);
  });

  test("is not awaited from a TLS port that is taken for a plain one", async () => {
    const { url } = await deploy({ start: `'${process.execPath}' dist/src/cli/main.js serve`, tls: true });
    await expect(deploy({ url: `127.0.0.1:${endpointOf(url).port}` })).rejects.toThrow("speaks TLS");
  });

  test("is not taken from a server that was there before --start", async () => {
    await expect(deploy({ url: (await runningServer()).url, start: "true" })).rejects.toThrow("already");
  });

  test("is given up when a server in the background dies", async () => {
    const { status, stderr } = await keywrap(["server", "--start", "(echo out of cheese >/dev/stderr) &"]);
    expect(stderr).toMatch(/left no server at .*\n.*\n\s*out of cheese/);
    expect(status).toBe(2);
  });
});
