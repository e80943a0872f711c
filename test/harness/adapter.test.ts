import { describe, expect, test } from "vitest";
import { KeywrapError } from "../../src/crypto/errors.js";
import { Adapter } from "../../src/harness/adapters/adapter.js";
import { AdapterPool } from "../../src/harness/adapters/pool.js";
import { AdapterProcess } from "../../src/harness/adapters/process.js";
import { CouldNotRun, UsageError } from "../../src/harness/base/outcomes.js";
import { inProcessTransport } from "../../suites/reference/in-process.js";

function newScope() {
  const trace = [];
  return { trace, signal: new AbortController().signal, record: (sent) => trace[trace.push({ sent }) - 1] };
}
const open = (handlers, declarations = {}, options = {}) =>
  Adapter.open(inProcessTransport(handlers, declarations), options);
const failing = (error) => () => {
  throw error;
};

describe("hello", () => {
  test("fills in the defaults, also for nulls", async () => {
    const { declared } = await open({ origin() {} }, { wraps: null, features: ["move"] });
    expect(declared).toMatchObject({ ops: ["origin"], wraps: ["hmac"], features: ["move"], loneSurrogates: false });
    expect(declared.methods).toEqual(["srp-rfc5054", "srp-plain-k"]);
  });

  test.each([
    ["a malformed result", () => inProcessTransport({}, { version: 1 }), /version must be string/],
    ["an error", () => inProcessTransport({ hello: failing(new Error("no")) }), /"internal": no/],
    ["no program", () => new AdapterProcess(["./no-such-adapter"], { timeoutSeconds: 5 }), /could not be started/],
  ])("%s is a usage error", async (_name, connect, message) => {
    const error = await Adapter.open(connect()).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(message);
  });
});

describe("a call", () => {
  test("is traced, and lower-cases hex but not text", async () => {
    const adapter = await open({ unwrap: () => ({ SUK: "AB" }), identity: () => ({ identity: "AB" }) });
    const scope = newScope();
    expect(await adapter.call(scope, "unwrap", { WSUK: "01" })).toEqual({ result: { SUK: "ab" } });
    expect(await adapter.call(scope, "identity", {})).toEqual({ result: { identity: "AB" } });
    expect(scope.trace[0]).toEqual({ sent: '{"op":"unwrap","WSUK":"01"}', received: '{"result":{"SUK":"AB"}}' });
  });

  test("gives a refusal with its reason", async () => {
    const adapter = await open({ unwrap: failing(new KeywrapError("invalid-wrap", "no")) });
    expect(await adapter.call(newScope(), "unwrap", {})).toEqual({
      refusal: { reason: "invalid-wrap", message: "no" },
    });
  });

  test.each([
    ["another error", failing(new TypeError("oops"))],
    ["an empty result", () => ({})],
    ["a result that is not hex", () => ({ SUK: "0x12" })],
  ])("has no verdict after %s", async (_name, unwrap) => {
    await expect((await open({ unwrap })).call(newScope(), "unwrap", {})).rejects.toBeInstanceOf(CouldNotRun);
  });

  test("skips for a missing op, and says whether it is required", async () => {
    const adapter = await open({}, {}, { requiredOps: ["login"] });
    await expect(adapter.call(newScope(), "login", {})).rejects.toMatchObject({ lacks: "required-op" });
    await expect(adapter.call(newScope(), "assert", {})).rejects.toMatchObject({ lacks: "feature" });
  });

  test("takes a suite's own schema in place of the common one", async () => {
    const properties = { proof: { $ref: "adapter.schema.json#/$defs/Bytes" } };
    const schema = { $defs: { keysResult: { type: "object", required: ["proof"], properties } } };
    const adapter = await open({ keys: () => ({ proof: "FF" }) }, {}, { schema });
    expect(await adapter.call(newScope(), "keys", {})).toEqual({ result: { proof: "ff" } });
  });
});

test("a pool leases the process with the fewest users", async () => {
  const pool = await AdapterPool.open(() => inProcessTransport({}), 2);
  const [one, two] = [new AbortController(), new AbortController()];
  const [first, second] = [pool.lease(one.signal), pool.lease(two.signal)];
  expect(second).not.toBe(first);
  two.abort();
  expect(pool.lease(one.signal)).toBe(second);
});
