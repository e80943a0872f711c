import { describe, expect, test } from "vitest";
import { GROUPS } from "../../../suites/srp/model/formulas/groups.js";
import {
  bytes,
  FORMULAS_ONLY,
  H,
  hasher,
  judgeLibrary as judgeWith,
  libraryOf,
  min,
  number,
  PLAIN,
  withOwn,
} from "../../support/srp-library.js";

const [GROUP] = GROUPS;
/** A search that is bound to fail need not go far. */
const judgeLibrary = (ops, options = {}) => judgeWith(ops, { patience: 20, ...options });
const bothSides = ({ client, server }) => ({ ...client, ...server });
const statusesOf = ({ checks }) => Object.fromEntries(checks.map(({ id, status }) => [id.replace("srp/", ""), status]));
const failuresOf = ({ checks }) =>
  checks.filter(({ status }) => status === "failed").map(({ id }) => id.replace("srp/", ""));
const SAFETY = { only: ["srp/*/refuses-*", "srp/*/fresh-*", "srp/server/reduces-b"] };

describe("a formula that the suite lacks", () => {
  test.each([
    ["k", { x: true, M1: true, M2: true }],
    ["x", { k: true, u: true, K: true, M1: true, M2: true }],
    ["u", { k: true, x: true, K: true, M1: true, M2: true }],
    ["K", { k: true, x: true, M1: true, M2: true }],
    ["M1", { k: true, x: true, u: true, K: true, M2: true }],
    ["M2", { k: true, x: true, u: true, K: true, M1: true }],
  ])("a client's own %s gives no verdict, and what does not depend on it is named", async (step, named) => {
    const report = await judgeLibrary(libraryOf(withOwn(step)).client, {
      only: ["srp/*/known-dialect", ...SAFETY.only],
      patience: 5,
    });
    const [{ known, unexplained, formulas }] = report.dialects;
    expect([known, unexplained, report.verdict.exitCode]).toEqual([false, step, 3]);
    expect(Object.keys(formulas).filter((each) => formulas[each])).toEqual(Object.keys(named));
    expect(report.problems).toEqual({ "srp/client/known-dialect": "error" });
    expect(report.checks[0].message).toContain("no fault of the library");
    expect(statusesOf(report)).toMatchObject({
      "client/refuses-zero-b": "passed",
      "client/fresh-a": "passed",
      "client/refuses-wrong-m2": step === "M2" ? "skipped" : "passed",
    });
  });

  test.each([
    ["k", ["K", "M1", "M2"]],
    ["u", ["k", "K", "M1", "M2"]],
  ])("a server's own %s is told from the rest, and its safety is judged", async (step, named) => {
    const hello = { group: { N: GROUP.N.toString(16), g: "02" } };
    const report = await judgeLibrary(libraryOf(withOwn(step)).server, { hello, patience: 100 });
    const [{ unexplained, formulas }] = report.dialects;
    expect([unexplained, Object.keys(formulas).filter((each) => formulas[each])]).toEqual([step, named]);
    expect(statusesOf(report)).toMatchObject({
      "server/refuses-zero-a": "passed",
      "server/refuses-wrong-m1": "passed",
      "server/reduces-b": "passed",
      "server/leading-zero-in-a": "skipped",
    });
  });

  test("with only x unknown, logins are judged through the library's own verifiers", async () => {
    const report = await judgeLibrary(libraryOf({ ...withOwn("x"), K: ({ S }) => H(min(S)) }).client);
    expect(report.dialects[0].formulas.K).toBe("H(MIN(S))");
    expect(statusesOf(report)).toMatchObject({
      "client/leading-zero-in-secret": "passed",
      "client/negative-base": "passed",
      "client/leading-zero-in-x": "skipped",
      "client/text-is-utf8": "skipped",
      "register/verifier-matches-login": "skipped",
    });
  });

  test("a search that is cut short says so", async () => {
    const { verdict, checks } = await judgeLibrary(libraryOf(PLAIN).server, { ...FORMULAS_ONLY, patience: -1 });
    expect([verdict.exitCode, checks.at(-1).message]).toEqual([3, expect.stringContaining("--patience")]);
  });
});

describe("causes that look alike", () => {
  const registeringWith = (x) => libraryOf({ ...PLAIN, x }).client.register;

  test("an x at login that is not that of `register` is not called a wrong k", async () => {
    const register = registeringWith(({ P, s }) => H(bytes(s), bytes(H(P))));
    const report = await judgeLibrary({ ...libraryOf(PLAIN).client, register }, { patience: 100 });
    expect(report.problems).toEqual({ "srp/register/verifier-matches-login": "failed" });
    expect(report.dialects[0].formulas).toMatchObject({ k: "H(N ‖ PAD(g))", x: 'H(s ‖ H(I ‖ ":" ‖ P))' });
  });

  test("if neither is known, both are listed", async () => {
    const { dialects } = await judgeLibrary(
      { ...libraryOf(withOwn("x")).client, register: registeringWith(PLAIN.x) },
      FORMULAS_ONLY,
    );
    expect(dialects[0].suspects).toEqual(expect.arrayContaining(["k", expect.stringContaining("x at login")]));
  });

  test("a client that refuses the probe leaves u among the suspects, and unnamed", async () => {
    const { client } = libraryOf(withOwn("u"));
    const k = number(PLAIN.k({ N: GROUP.N.toString(16), g: "02".padStart(256, "0") }));
    function clientProve(request) {
      const isSmall = (number(request.B) - k * number(client.register(request).v) - 1n) % GROUP.N === 0n;
      return client.clientProve(isSmall ? { ...request, B: "00" } : request);
    }
    const { dialects } = await judgeLibrary({ ...client, clientProve }, FORMULAS_ONLY);
    expect(dialects[0]).toMatchObject({ suspects: expect.arrayContaining(["k", "u", "K"]), formulas: { u: null } });
  });
});

describe("safety whatever the dialect", () => {
  const onlyZero = { takes: (value) => value !== 0n };
  const prefix = { equal: (got, right) => got.length > 0 && right.startsWith(got) };
  const empty = { equal: (got, right) => got === "" || got === right };

  test("B = N and A = N are found with k, x and u unknown", async () => {
    const hello = { group: { N: GROUP.N.toString(16), g: "02" } };
    const report = await judgeLibrary(bothSides(libraryOf(withOwn("k", "x", "u"), GROUP, onlyZero)), {
      ...SAFETY,
      hello,
    });
    expect(failuresOf(report)).toEqual(["client/refuses-zero-b", "server/refuses-zero-a"]);
  });

  test("A = N is found in a server that refuses A = 1", async () => {
    const report = await judgeLibrary(libraryOf(withOwn("u"), GROUP, { takes: (value) => value > 1n }).server, {
      only: ["srp/server/refuses-zero-a"],
      patience: 5,
    });
    expect(report.checks[0]).toMatchObject({ status: "failed", message: expect.stringContaining("A = N") });
  });

  test("with no proof known, its own other side gives the right ones", async () => {
    const judge = (faults) => judgeLibrary(bothSides(libraryOf(withOwn("M1", "M2"), GROUP, faults)), SAFETY);
    expect(statusesOf(await judge({}))).toMatchObject({
      "client/refuses-wrong-m2": "passed",
      "server/refuses-wrong-m1": "passed",
      "server/refuses-zero-a": "skipped",
    });
    expect(failuresOf(await judge(prefix))).toEqual(["client/refuses-wrong-m2", "server/refuses-wrong-m1"]);
  });

  test("an empty proof needs no dialect and no other side", async () => {
    const report = await judgeLibrary(libraryOf(withOwn("M1"), GROUP, empty).server, { ...SAFETY, patience: 1 });
    expect(failuresOf(report)).toEqual(["server/refuses-wrong-m1"]);
  });

  test.each([
    ["larger", 2n ** 1024n - 105n],
    ["smaller", 2n ** 1023n + 1155n],
  ])("an N that is not declared, and %s than RFC 5054's, leads to no failure", async (_size, N) => {
    const library = libraryOf(PLAIN, { bits: 1024, N, g: 2n }, { takes: (value) => value > 0n && value < N });
    const report = await judgeLibrary(bothSides(library), { patience: 10 });
    expect(failuresOf(report)).toEqual([]);
    expect(statusesOf(report)).toMatchObject({
      "client/refuses-zero-b": "skipped",
      "server/refuses-zero-a": "skipped",
      "server/reduces-b": "skipped",
      "server/refuses-wrong-m1": "passed",
      "server/fresh-b": "passed",
    });
    expect(report.dialects.map(({ group }) => group)).not.toContain(1024);
  });
});

describe("a library against itself", () => {
  const AGREE = { only: ["srp/both/sides-agree"], patience: 200 };

  /** Each side sends its value without leading zeros, and hashes both as they are on the wire. */
  function hashingAsSent() {
    const wire = {};
    const M1 = (own) => (values) =>
      H(...["A", "B"].map((name) => (name === own ? min(values[name]) : bytes(wire[name]))), bytes(values.K));
    const { client } = libraryOf({ ...PLAIN, M1: M1("A") });
    const { server } = libraryOf({ ...PLAIN, M1: M1("B") });
    const short = (op, name) => (request) => {
      Object.assign(wire, request);
      const result = op(request);
      return { ...result, ...(result[name] && { [name]: min(result[name]).toString("hex") }) };
    };
    return {
      ...client,
      clientStart: short(client.clientStart, "A"),
      clientProve: short(client.clientProve, "A"),
      serverStart: short(server.serverStart, "B"),
      serverVerify: short(server.serverVerify, "B"),
    };
  }

  test("hashing A and B as they were sent is a width", async () => {
    const { problems, dialects } = await judgeLibrary(hashingAsSent(), AGREE);
    expect([problems, dialects[0].formulas.M1]).toEqual([{}, "H(SENT(A) ‖ SENT(B) ‖ K)"]);
  });

  describe("proofs that are sent as numbers and compared as text", () => {
    const trimmed = (hex) => hex.replace(/^0+/, "");
    const { client, server } = libraryOf(PLAIN, GROUP, { equal: (got, right) => got === trimmed(right) });
    const sending = (op, name) => (request) => {
      const result = op(request);
      return { ...result, [name]: trimmed(result[name]) };
    };
    const only = ["srp/*/leading-zero-in-m*", ...AGREE.only];

    test("are a dialect if the library sends them so", async () => {
      const ops = {
        ...client,
        ...server,
        clientProve: sending(client.clientProve, "M1"),
        serverVerify: sending(server.serverVerify, "M2"),
      };
      const { problems, dialects } = await judgeLibrary(ops, { ...AGREE, only });
      expect([problems, dialects[0].shortProofs]).toEqual([{}, ["M1", "M2"]]);
    });

    test("are a fault if it sends them in full", async () => {
      const report = await judgeLibrary({ ...client, ...server }, { ...AGREE, only });
      expect(failuresOf(report)).toEqual(["client/leading-zero-in-m2", "server/leading-zero-in-m1"]);
    });
  });

  test("a difference in width is borne out by a login that fails", async () => {
    const { checks } = await judgeLibrary(
      { ...libraryOf(PLAIN).client, ...libraryOf({ ...PLAIN, K: ({ S }) => H(min(S)) }).server },
      AGREE,
    );
    expect(checks).toMatchObject([
      { status: "failed", message: expect.stringMatching(/differ in K\. Login \d+ of its client/) },
    ]);
  });

  test("the same formulas with another hash do not agree", async () => {
    const sha256 = hasher("sha256");
    const hashing =
      (...names) =>
      (values) =>
        sha256(bytes(names.map((name) => values[name]).join("")));
    const formulas = {
      k: hashing("N", "g"),
      u: hashing("A", "B"),
      K: hashing("S"),
      M1: hashing("A", "B", "K"),
      M2: hashing("A", "M1", "K"),
    };
    const { checks } = await judgeLibrary({ ...libraryOf(PLAIN).client, ...libraryOf(formulas).server }, AGREE);
    expect(checks).toMatchObject([{ status: "failed", seen: expect.stringContaining("k = SHA-256(") }]);
  });

  test("in an unknown dialect, its own logins decide", async () => {
    const { client, server } = libraryOf(withOwn("M2"));
    expect((await judgeLibrary({ ...client, ...server }, AGREE)).checks[0].status).toBe("passed");
    expect((await judgeLibrary({ ...client, ...libraryOf(PLAIN).server }, AGREE)).checks[0].status).toBe("failed");
  });
});
