import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { AdapterProcess } from "../../src/harness/adapters/process.js";
import { TargetLost } from "../../src/harness/base/outcomes.js";
import { childEnvironment } from "../../src/harness/processes/environment.js";
import { runHook } from "../../src/harness/processes/hooks.js";
import { ServerTarget } from "../../src/harness/targets/server-target.js";
import { block } from "../support/block.js";
import { deploy, proxyTo, smallServers } from "../support/deployments.js";
import { freePort } from "../support/free-port.js";
import { keywrap, keywrapJson, scratchFolder } from "../support/keywrap.js";

/** Keeps this process too busy to listen for most of the time. */
function keepBusy() {
  const timer = setInterval(() => block(300), 1);
  onTestFinished(() => clearInterval(timer));
}

describe("a hook's output is whole", () => {
  const outputOf = async (command) => String(await runHook("--dump", command, {}));

  test("when this process is busy, and the hook leaves one that holds its pipes", async () => {
    const pidFile = join(scratchFolder(), "pid");
    onTestFinished(() => existsSync(pidFile) && void process.kill(Number(readFileSync(pidFile, "utf8"))));
    keepBusy();
    expect(await outputOf(`sleep 600 & echo $! >'${pidFile}'; head -c 300000 /dev/zero`)).toHaveLength(300_000);
  });

  test("when a process that it leaves prints the rest", async () => {
    expect(await outputOf("echo a; (sleep 0.4; echo b) &")).toBe("a\nb\n");
  });

  test("when it opens /dev/stdout", async () => {
    expect(await outputOf("echo a >/dev/stdout; echo b >/dev/stdout")).toBe("a\nb\n");
  });

  test("when it fails", async () => {
    keepBusy();
    await expect(outputOf("echo out of cheese >&2; exit 7")).rejects.toThrow("status 7.\nout of cheese");
  });
});

describe("while this process is busy past a deadline", () => {
  test("an adapter is not blamed, even for an answer that no pipe holds", async () => {
    const script = `process.stdin.on("data", (line) =>
      console.log(JSON.stringify({ id: JSON.parse(line).id, result: { x: "x".repeat(900_000) } })))`;
    const adapter = new AdapterProcess([process.execPath, "-e", script], { timeoutSeconds: 3 });
    onTestFinished(() => adapter.close());
    const answer = adapter.send("hello", {});
    setImmediate(() => block(3500));
    expect((await answer).result.x).toHaveLength(900_000);
  });

  test("a server is not blamed, nor for a connection that it closed meanwhile", async () => {
    const target = await ServerTarget.open(await deploy({ start: smallServers().command() }), 2);
    const get = () => target.send({ method: "GET", path: "/pid" }, new AbortController().signal);
    block(1000);
    const answer = get();
    block(2500);
    expect((await answer).status).toBe(200);
  });

  test("a silent adapter is still given up", async () => {
    const adapter = new AdapterProcess(["sleep", "600"], { timeoutSeconds: 1 });
    onTestFinished(() => adapter.close());
    keepBusy();
    await expect(adapter.send("hello", {})).rejects.toThrow("gave no answer");
  });
});

describe("the server's own output", () => {
  const { signal } = new AbortController();

  test("of the moment goes with a 5xx, and with no other answer", async () => {
    const target = await ServerTarget.open(await deploy({ start: smallServers().command() }));
    const [fine, failed] = [{ sent: "" }, { sent: "" }];
    await target.send({ method: "GET", path: "/pid" }, signal, fine);
    await target.send({ method: "GET", path: `/${"x".repeat(5000)}/crash` }, signal, failed);
    expect(fine).toEqual({ sent: "" });
    expect(failed.serverOutput).toMatch(/^….{3000,4000}\/crash$/);
    await target.send({ method: "GET", path: "/other" }, signal, failed);
    expect(failed.serverOutput).toMatch(/^(\d+ got \/other\n){2}Traceback of \/other$/);
  });

  test("reaches the report", async () => {
    const { json } = await keywrapJson([
      "server",
      "--start",
      smallServers().command(),
      "--only",
      "server/life/ordinary-use",
    ]);
    expect(json.checks[0].exchanges.at(-1).serverOutput).toContain("Traceback of /v1/account/create");
  });

  test("is shown when it dies behind a proxy, whose 502 is no verdict", async () => {
    const port = await freePort();
    const start = smallServers().command(`--port ${port}`);
    const target = await ServerTarget.open(await deploy({ url: await proxyTo(port, 502), start }));
    const error = await target.send({ method: "GET", path: "/die" }, signal).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TargetLost);
    expect(error.message).toMatch(/stopped answering.*got \/die/s);
  });
});

describe("an exception from proxies", () => {
  const LOOPBACK = "localhost,127.0.0.1,::1";

  test.each([
    [{}, undefined, undefined],
    [{ HTTPS_PROXY: "p" }, LOOPBACK, LOOPBACK],
    [{ all_proxy: "p", NO_PROXY: "a.test,localhost" }, `a.test,${LOOPBACK}`, `a.test,${LOOPBACK}`],
    [{ http_proxy: "p", no_proxy: "a.test", NO_PROXY: "b.test" }, `a.test,${LOOPBACK}`, `b.test,${LOOPBACK}`],
    [{ http_proxy: "p", no_proxy: "*" }, "*", "*"],
  ])("is added to %j", (own, lower, upper) => {
    const { no_proxy, NO_PROXY } = childEnvironment({}, own);
    expect([no_proxy, NO_PROXY]).toEqual([lower, upper]);
  });

  test("reaches a hook, and names the server's own address", async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const name of ["no_proxy", "NO_PROXY"]) vi.stubEnv(name, "");
    vi.stubEnv("http_proxy", "http://127.0.0.1:1");
    const printed = await runHook("--dump", 'printf "$no_proxy"', { KEYWRAP_URL: "http://127.0.0.9:1" });
    expect(String(printed)).toBe(`${LOOPBACK},127.0.0.9`);
  });
});

test("a command that opens no database needs no native module", async () => {
  const env = { NODE_OPTIONS: "--no-addons" };
  const start = `NODE_OPTIONS= '${process.execPath}' dist/src/cli/main.js serve`;
  const only = ["--only", "server/life/ordinary-use"];
  expect((await keywrap(["server", "--start", start, ...only], { env })).status).toBe(0);
  for (const command of ["list", "client --help", "system --help", "mutants --help", "serve --help"]) {
    expect(await keywrap(command.split(" "), { env })).toMatchObject({ status: 0, stderr: "" });
  }
});
