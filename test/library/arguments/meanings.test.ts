// Arguments of the right type and the wrong meaning, and odd ones that the types allow.
import { once } from "node:events";
import { createServer } from "node:http";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { createClient } from "../../../src/client/index.js";
import * as core from "../../../src/crypto/index.js";
import { testClient, testServer, testVectors } from "../../../suites/vitest.js";
import vectors from "../../../vectors/verify-assertion.json" with { type: "json" };
import { embedded } from "../../support/embedded.js";
import { quickClient, signUp } from "../../support/serve.js";

const ADDRESS = "owner@example.org";
const ORIGIN = "https://example.com";
const URL_ = "https://127.0.0.1";
const key = { category: "secure", userKey: new Uint8Array(32) };
const [{ assertion, audience, issuer, issuerKey, now }] = vectors.testGroups[0].tests;
const trust = { issuer, issuerKey, now };
const command = ["node"];

async function expectRefusal(call, message) {
  const error = await (async () => call())().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(core.KeywrapError);
  expect(error.message).toMatch(message);
  return error;
}

test.each([
  ["an unparsed address", () => core.deriveDomainKey(key, "Ann@example.org", ORIGIN), /email .*parseIdentity/],
  ["an empty address", () => core.deriveDomainKey(key, "", ORIGIN), /^email: /],
  ["an empty origin", () => core.deriveDomainKey(key, ADDRESS, ""), /^origin: /],
  ["a URL as an origin", () => core.deriveDomainKey(key, ADDRESS, `${ORIGIN}/`), /^origin: /],
  ["an unparsed account ID", () => core.stretch(" ann", "a", "test"), /accountId .*parseIdentity/],
  ["an unparsed password", () => core.stretch("ann", "e\u0301", "test"), /password .*parsePassword/],
  ["an empty password", () => core.stretch("ann", "", "test"), /^password: /],
  ["an empty audience", () => core.verifyAssertion(assertion, "", trust), /^audience: /],
  ["an empty issuer", () => core.verifyAssertion(assertion, audience, { ...trust, issuer: "" }), /trust.issuer/],
  ["a clock in seconds", () => core.verifyAssertion(assertion, audience, { ...trust, now: now / 1000 }), /seconds/],
  ["the flag's name for pins", () => createClient({ url: URL_, pin: [] }), /Did you mean "pins"/],
  ["an inherited slip", () => createClient(Object.create({ url: URL_, flor: "strong" })), /Did you mean "floor"/],
  ["a KDF for one account", () => createClient({ url: URL_ }).login({ accountId: "a", kdf: "strong" }), /account.kdf/],
  ["no server", () => testServer({}), /url or options.start/],
  ["no depth", () => testServer({ url: URL_, depth: 0 }), /depth/],
  ["no check at a time", () => testServer({ url: URL_, concurrency: 0 }), /concurrency/],
  ["no time for a mail", () => testServer({ url: URL_, mailTimeout: 0 }), /mailTimeout/],
  ["a pin that is cut short", () => testServer({ url: URL_, pin: ["ab"] }), /pin\[0\]/],
  ["a wait that overflows a timer", () => testClient({ command, timeout: 2 ** 31 }), /timeout/],
  ["no program", () => testClient({ command: [] }), /command/],
  ["an unknown check", () => testVectors({ command, only: ["vectors/wrp"] }), /options.only.*vectors\/wrap/],
  ["an unknown check to skip", () => testVectors({ command, skip: ["nothing"] }), /options.skip/],
])("%s is refused", (_name, call, message) => expectRefusal(call, message));

test.each([
  ["a number", () => core.parsePassword(271828)],
  ["a list", () => core.stretch("ann", ["271828"], "test")],
  ["in the place of the KDF", () => core.stretch("ann", "test", "271828")],
  ["in the place of the account", () => createClient({ url: URL_ }).login("271828")],
])("a password that is %s is not quoted", (_name, call) => expectRefusal(call, /^(?!.*271828)/));

describe("what a callback gives", () => {
  test.each([undefined, null, "ab".repeat(16), { C: new Uint8Array(32) }, new Uint8Array(31)])("%o is no C", (C) => {
    const client = createClient({ url: URL_, stretch: () => C });
    return expectRefusal(() => client.create({ accountId: "a", address: ADDRESS, password: "a" }), /options.stretch/);
  });

  test("only true and false answer for the user", async () => {
    const old = createServer((_request, response) => response.end(JSON.stringify({ version: 1, movedTo: ORIGIN })));
    await once(old.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void old.close().closeAllConnections());
    const { login } = await signUp(await embedded(), ADDRESS);
    const move = (answer) =>
      login
        .site(ADDRESS, ORIGIN, { askConsent: async () => answer })
        .movedFrom(`http://127.0.0.1:${old.address().port}`);
    expect(await move(true)).toHaveProperty("decrypt");
    await expect(move(false)).rejects.toMatchObject({ code: "move-refused" });
    for (const answer of ["no", 1, {}, new Boolean(true), undefined])
      await expectRefusal(() => move(answer), /askConsent/);
  });
});

describe("what the types allow still works", () => {
  test("whatever a parser gives", () => {
    const cased = fc.string({ unit: fc.constantFrom(..."aAİıẞΣςᾼǅΩÅ \u0301\u0307\u0323\u0345\u2000"), minLength: 1 });
    const typed = fc.oneof(cased, fc.string({ unit: "grapheme", minLength: 1 })).filter((text) => text.trim());
    const derives = (text) => core.deriveDomainKey(key, core.parseIdentity(text), ORIGIN).domainKey.length === 32;
    fc.assert(fc.property(typed, derives), { seed: 13, numRuns: 2000 });
  });

  test("a parser as the callback of map", () => {
    expect(["Ann", "Bob"].map(core.parseIdentity)).toEqual(["ann", "bob"]);
  });

  test("a trust with more fields, a getter, and a clock with a fraction", async () => {
    class Trusted {
      versions = [1];
      issuer = issuer;
      issuerKey = { ...issuerKey, version: "2012.08.15" };
      get now() {
        return now + 0.5;
      }
    }
    expect(await core.verifyAssertion(assertion, audience, new Trusted())).toBe("ann@example.org");
  });

  test("options that are undefined, a wider account, both secrets, and an entry as flags", async () => {
    const server = await embedded();
    const client = quickClient(server.url, { pins: undefined, stretch: undefined });
    const secret = { password: "a", password2: "a", C: new Uint8Array(32), kdf: "test" };
    const { login } = await signUp({ ...server, client }, ADDRESS, secret);
    const [entry] = await login.listAddresses();
    await login.markAddress(entry.address, entry);
    expect(await (await client.login({ accountId: ADDRESS, password: "a" })).keys()).toEqual(await login.keys());
  });

  test("the bare form with no use for a MAC", async () => {
    const keys = { PWK: key.userKey, MAC: new Uint8Array(0) };
    const WSUK = await core.wrap(keys, Buffer.alloc(16), key.userKey, "bare");
    expect(await core.unwrap({ PWK: keys.PWK }, WSUK, "bare")).toEqual(key.userKey);
  });
});
