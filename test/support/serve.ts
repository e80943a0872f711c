import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { createClient } from "../../src/client/index.js";
import { MailSink } from "../../src/harness/mail/mail-sink.js";
import { Child } from "../../src/harness/processes/child.js";
import { findCodes } from "../../src/protocol/mail.js";
import { CLI, scratchFolder } from "./keywrap.js";

/** The `test` KDF keeps the tests quick. */
export const quickClient = (url, options = {}) => createClient({ url, kdf: "test", floor: "test", ...options });

/** The reference server answers only once its mail has been accepted, so there is nothing to wait for. */
export const lastCode = (sink, purpose, address) => findCodes(purpose, sink.mailsTo(address).at(-1).text)[0];

/** An active account whose ID is its address, and a login to it. */
export async function signUp({ client, sink }, address, secret: object = { password: "first" }) {
  const account = { accountId: address, address, ...secret };
  await client.create(account);
  const login = await client.login(account);
  await login.verifyAddress(address, lastCode(sink, "verify", address));
  return { account, login };
}

export async function openSink(port = 0) {
  const sink = await MailSink.open({ port });
  onTestFinished(() => sink.close());
  return sink;
}

/** Starts a program that prints where it listens, and ends it with the test. */
export async function startListener(command: string[], env = {}) {
  const child = new Child(command, env);
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.signal(signal);
    return child.release();
  };
  let isOver = false;
  onTestFinished(async () => void (isOver || (await stop("SIGKILL"))));
  const output = { stdout: "", stderr: () => child.log };
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.setEncoding("utf8").on("data", (text) => {
      output.stdout += text;
      const [, found] = /^Listening on (\S+)\n/m.exec(output.stdout) ?? [];
      if (found) resolve(found);
    });
    child.ended.then((how) => {
      isOver = true;
      reject(new Error(`It ${how}: ${child.log}`));
    });
  });
  return { url, stop, output };
}

/** A real `keywrap serve` on a free port. Given an earlier server, it takes that one's database and mail sink. */
export async function serve({ db = join(scratchFolder(), "keywrap.db"), sink, via = [] } = {}) {
  sink ??= await openSink();
  const options = ["--port", "0", "--db", db, "--smtp", `smtp://127.0.0.1:${sink.port}`];
  const listener = await startListener([...via, process.execPath, CLI, "serve", ...options]);
  return { ...listener, db, sink, client: quickClient(listener.url) };
}

/** Runs Node to its end, types each mailed code that it asks for, and gives the other lines that it printed. */
export async function runAnsweringCodes(args: string[], sink) {
  const child = new Child([process.execPath, ...args]);
  onTestFinished(() => child.stop());
  const printed = [];
  for await (const line of createInterface({ input: child.stdout })) {
    const [, purpose, address] = /^Type the (\w+) code that was mailed to (.+):$/.exec(line) ?? [];
    if (purpose) child.stdin.write(`${lastCode(sink, purpose, address)}\n`);
    else printed.push(line);
  }
  expect(await child.ended, child.log).toBe("exited with status 0");
  return printed;
}

/** One request with no client in between. */
export async function post(url, body) {
  const text = typeof body === "string" ? body : JSON.stringify(body);
  const response = await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body: text });
  return { status: response.status, retryAfter: response.headers.get("retry-after"), ...(await response.json()) };
}

export const refusal = (code: string) => expect.objectContaining({ code });

/** The keys that a password opens, or `undefined` if the server says that it is wrong. */
export async function keysFor({ client }, accountId, password) {
  try {
    return await (await client.login({ accountId, password })).keys();
  } catch (error) {
    if (error.code !== "invalid-proof") throw error;
  }
}
