import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { MailSink } from "../../src/harness/mail/mail-sink.js";
import { parseTargetUrl } from "../../src/harness/network/loopback.js";
import { openDeployment } from "../../src/harness/targets/deployment.js";
import { DEFAULT_SETTINGS } from "../../src/server/settings.js";
import { freePort } from "../support/free-port.js";
import { CLI, keywrap, keywrapJson, scratchFolder } from "../support/keywrap.js";
import { serve } from "../support/serve.js";

const QUICK = ["--smtp-port", "0", "--mail-timeout", "1"];

async function listening(server) {
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

const answering = (status, { discovery = false } = {}) =>
  listening(
    createServer((request, response) => {
      const isHonest = discovery && request.url === "/.well-known/keywrap";
      const code = { 400: "invalid-request", 401: "invalid-proof", 500: "internal" }[status];
      const type = isHonest || !code ? "application/json" : "application/problem+json";
      response.writeHead(isHonest ? 200 : status, { "content-type": type });
      response.end(JSON.stringify(isHonest ? DEFAULT_SETTINGS.discovery : { status, code }));
    }),
  );

function expectOneLine({ status, stdout, stderr }, pattern) {
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr.trimEnd().split("\n")).toEqual([expect.stringMatching(/^Running /), expect.stringMatching(pattern)]);
}

test("keywrap serve passes twice in a row, on one database and with one seed", async () => {
  const port = await freePort();
  const { url } = await serve({ sink: { port } });
  for (const _run of [1, 2]) {
    const { status, json } = await keywrapJson(["server", url, "--smtp-port", `${port}`, "--seed", "1", "--runs", "1"]);
    expect(json.checks.filter((check) => !["passed", "skipped"].includes(check.status))).toEqual([]);
    expect(json.verdict.counts.passed).toBeGreaterThan(190);
    expect(status).toBe(0);
  }
}, 600_000);

test("--start launches the server with TLS and a data folder, restarts it, and leaves no port behind", async () => {
  const start = ["--start", `"${process.execPath}" "${CLI}" serve`, "--tls", "--restart"];
  const only = ["--only", "server/restart", "--only", "server/token/*login*"];
  const { status, json } = await keywrapJson(["server", ...start, ...only], { cwd: scratchFolder() });
  expect(new Set(json.checks.map((check) => check.status))).toEqual(new Set(["passed"]));
  expect(status).toBe(0);
  expectOneLine(await keywrap(["server", json.target, ...QUICK]), /ECONNREFUSED/);
});

describe.each([200, 400, 401, 500])("a server that answers %i", (code) => {
  test("to everything is named as no server of this protocol", async () => {
    expectOneLine(await keywrap(["server", await answering(code), ...QUICK]), /No Recoverable Keywrapping server/);
  });

  test("to all but discovery passes nothing that needs an account", async () => {
    const { status, json } = await keywrapJson(["server", await answering(code, { discovery: true }), ...QUICK]);
    const passed = json.checks.filter((check) => check.status === "passed").map(({ id }) => id);
    expect(passed.filter((id) => !id.startsWith("server/discovery/"))).toEqual([]);
    expect([1, 3]).toContain(status);
  });
});

test("a closed port, and a port that does not speak HTTP, each get one line", async () => {
  expectOneLine(await keywrap(["server", `127.0.0.1:${await freePort()}`, ...QUICK]), /ECONNREFUSED/);
  const url = await listening(createTcpServer((socket) => socket.on("error", () => {}).end("220 mail ready\r\n")));
  expectOneLine(await keywrap(["server", url, ...QUICK]), /No Recoverable Keywrapping server/);
});

test("a --start command that dies is quoted", async () => {
  const missing = join(scratchFolder(), "missing.js");
  const { status, stderr } = await keywrap(["server", "--start", `"${process.execPath}" "${missing}"`]);
  expect(stderr).toMatch(/--start command exited[\s\S]*missing\.js|--start command exited[\s\S]*MODULE_NOT_FOUND/);
  expect(status).toBe(2);
});

describe("the guard against remote targets", () => {
  const remote = ["accounts.example", "http://127.0.0.1.example", "http://localhost.example", "http://[2001:db8::1]"];

  test.each(remote)("refuses %s before anything is opened", async (url) => {
    const openSink = vi.spyOn(MailSink, "open").mockRejectedValue(new Error("The guard let it through"));
    onTestFinished(() => openSink.mockRestore());
    await expect(openDeployment({ url })).rejects.toThrow(/not loopback.*--allow-remote/);
    expect(parseTargetUrl(url, { allowRemote: true })).toMatch(/^http:/);
  });

  test.each(["localhost:1", "http://127.9.9.9:1/", "https://[::1]:1/base/"])("lets %s through", (url) => {
    expect(parseTargetUrl(url)).toMatch(/:1(\/base)?$/);
  });
});
