import { once } from "node:events";
import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { isListening } from "../../src/harness/network/endpoint.js";
import { brokenAdapter, brokenRun, brokenServer, startBrokenRun } from "../support/broken-run.js";
import { freePort } from "../support/free-port.js";

const CLIENT = ["--", process.execPath, "examples/javascript/adapter.js"];
const CLIENT_RUN = ["--kdf", "test", "--only", "system/life/ordinary-use", ...CLIENT];
const SOON = ["--timeout", "2"];
const SOME = ["--only", "server/discovery", "--only", "server/reset"];

/** A port of our own that counts its connections. */
async function openElsewhere() {
  const elsewhere = { connections: 0, url: "" };
  const server = createServer((socket) => {
    elsewhere.connections++;
    socket.destroy();
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  elsewhere.url = `http://127.0.0.1:${server.address().port}`;
  return elsewhere;
}

test.each([
  ["drips", SOON, "Gave the server up after 3 bad answers. POST /v1/account/create got no whole answer in 2 s"],
  ["sends an endless body", [], "The answer to POST /v1/account/create is over 1 MiB"],
  ["sends endless headers", [], "has over 64 KiB of headers"],
  ["sends big bodies", ["--only", "server"], "The server floods"],
  ["sends a compression bomb", [], "is compressed (gzip), which was not asked for"],
  ["resets", [], "POST /v1/account/create got no answer: read ECONNRESET"],
  ["sends mail without a code", ["--mail-timeout", "2"], "No mail with a code has reached any address for over 2 s"],
  ["sends oversized mail", [], "is over 2 MiB"],
  ["floods the mail sink", [], "The server floods the mail sink"],
])("a server that %s is told so, and finished results are kept", async (fault, options, cause) => {
  const { status, stdout, report } = await brokenRun(["server", ...SOME, ...options, ...brokenServer(fault)]);
  expect(stdout).toContain(cause);
  expect(report.checks.filter(({ id }) => id.startsWith("server/discovery/"))).toContainEqual(
    expect.objectContaining({ status: "passed" }),
  );
  expect(report.checks.filter(({ id, status }) => id.startsWith("server/reset/") && status === "passed")).toEqual([]);
  expect([1, 3]).toContain(status);
});

test("the last words of a server that dies are shown", async () => {
  const { status, stdout } = await brokenRun(["server", ...SOME, ...brokenServer("dies")]);
  expect(stdout).toMatch(/The server has stopped answering.*\n.*output ends:\n\s*out of cheese/);
  expect(status).toBe(3);
});

test.each([
  ["server", [], SOME, 3],
  ["server", ["--everywhere"], [], 2],
  ["system", [], CLIENT_RUN, 3],
])("%s %j names a redirect and does not follow it", async (command, flags, options, status) => {
  const elsewhere = await openElsewhere();
  const run = await brokenRun([command, ...brokenServer("redirects", ...flags), ...options], {
    ELSEWHERE: elsewhere.url,
  });
  expect(run.stdout + run.stderr).toContain(`a redirect to ${elsewhere.url}/`);
  expect([run.status, elsewhere.connections]).toEqual([status, 0]);
});

test.each([
  ["system", "stalls", ["--timeout", "5", ...CLIENT_RUN], "The server has left POST /v1/account/create open"],
  ["system", "sends a compression bomb", CLIENT_RUN, "A body in gzip is over 8 MiB when unpacked"],
  ["client", "resets", CLIENT, "The server does not answer"],
])("%s does not blame the client for a server that %s", async (command, fault, options, cause) => {
  const { status, stdout } = await brokenRun([command, ...brokenServer(fault), ...options]);
  expect(stdout).toContain(cause);
  expect(status).toBe(3);
});

describe("Ctrl-C", () => {
  test("keeps finished results, writes the report and frees the ports", async () => {
    const [url, smtpPort] = [`http://127.0.0.1:${await freePort()}`, await freePort()];
    const elsewhere = await openElsewhere();
    const options = [url, "--smtp-port", `${smtpPort}`, "--concurrency", "1", "--timeout", "100", ...SOME];
    const run = startBrokenRun(["server", ...options, ...brokenServer("stalls")], { ON_STALL: elsewhere.url });
    await expect.poll(() => elsewhere.connections, { timeout: 60_000 }).toBeGreaterThan(0);
    run.child.kill("SIGINT");
    const { status, report } = await run.ended;
    expect([status, report.interrupted, report.checks[0].status]).toEqual([3, true, "passed"]);
    expect(report.checks.at(-1).message).toBe("The run was interrupted.");
    expect([await isListening(url), await isListening(`http://127.0.0.1:${smtpPort}`)]).toEqual([false, false]);
  });

  test("while the targets are still starting leaves nothing behind", async () => {
    const adapter = brokenAdapter("hangs with a child", "--at-hello");
    const run = startBrokenRun(["system", ...brokenServer("stalls"), ...adapter]);
    await expect.poll(run.pids, { timeout: 60_000 }).toHaveLength(3);
    run.child.kill("SIGINT");
    expect(await run.ended).toMatchObject({ status: 3, report: { interrupted: true } });
  });
});
