import { randomBytes } from "node:crypto";
import { afterAll, describe, expect, test } from "vitest";
import { clientAgreement, serverPublic } from "../../src/crypto/srp.js";
import { AdapterProcess } from "../../src/harness/adapter-process.js";
import { inProcessTransport } from "../../suites/reference/in-process.js";
import { clientHandlers, REFERENCE_SRP, serverHandlers } from "../../suites/reference/srp-adapter.js";
import { describeStep } from "../../suites/srp/dialect.js";
import { STEPS } from "../../suites/srp/formulas.js";
import { GROUPS } from "../../suites/srp/groups.js";
import { compatibility, KNOWN_LIBRARIES } from "../../suites/srp/known-libraries.js";
import { keywrapJson } from "../support/keywrap.js";
import { digest, number } from "../support/srp-library.js";

const FOLDER = "examples/srp-libraries";
const node = (file, ...args) => [process.execPath, `${FOLDER}/${file}.js`, ...args];
const python = (...args) => ["/usr/bin/python3", `${FOLDER}/python-srp.py`, ...args];
const pythonIn = (mode) => (bits, hash) => python(...mode, "--group", `${bits}`, "--hash", hash.replace("-", ""));

const TAKES_SHORT = { "srp/client/takes-short-b": "warned", "srp/server/takes-short-a": "warned" };
const CLIENT_DEPARTS = { "srp/client/follows-rfc5054": "warned" };
const DEPARTS = { ...CLIENT_DEPARTS, "srp/server/follows-rfc5054": "warned" };
const TAKES_N = { "srp/client/refuses-zero-b": "failed" };

/** How to start each known library at a group and hash, and which checks it does not pass. */
const ADAPTERS = {
  "secure-remote-password 0.3.1": [() => node("secure-remote-password"), { ...TAKES_SHORT, ...DEPARTS }],
  "fast-srp-hap 2.0.4, HAP mode": [(bits) => node("fast-srp-hap", bits === 2048 ? "2048" : "hap"), TAKES_SHORT],
  "jsrp 0.2.4": [(bits) => node("jsrp", `${bits}`), TAKES_SHORT],
  "tssrp6a 3.0.0": [(_bits, hash) => node("tssrp6a", hash.replace("-", "")), { ...CLIENT_DEPARTS, ...TAKES_N }],
  "Python srp 1.0.20": [pythonIn([]), { ...DEPARTS, ...TAKES_N }],
  "Python srp 1.0.20, RFC 5054 mode": [pythonIn(["--rfc5054"]), { ...CLIENT_DEPARTS, ...TAKES_N }],
};

const LIBRARIES = KNOWN_LIBRARIES.filter(({ name }) => name in ADAPTERS);
const formulasOf = (rules) => Object.fromEntries(STEPS.map((step) => [step, describeStep(rules, step)]));
const FORMULAS_ONLY = ["--only", "srp/*/known-dialect"];

async function judged(command, ...options) {
  const { json, stderr } = await keywrapJson(["srp", ...options, "--", ...command]);
  expect(stderr).not.toContain("keywrap:");
  return { ...json, ...digest(json) };
}

describe.each(LIBRARIES)("$name", (known) => {
  const [command, expected] = ADAPTERS[known.name];
  const [usual, ...others] = known.settings;

  test("has the dialect and the faults on record", async () => {
    const { target, dialects, problems, talks, verdict } = await judged(command(...usual));
    expect(target, "Python srp needs libssl.so, from libssl-dev").not.toContain("pure Python");
    expect(target).toContain(known.name.split(",")[0]);
    expect(dialects).toMatchObject([{ group: usual[0], hash: usual[1], formulas: formulasOf(known) }]);
    expect(problems).toEqual(expected);
    expect(verdict.uncheckedMusts).toEqual([]);
    expect(talks[known.name]).toBe("always");
  });

  test.each(others)("has the same formulas with %i bits and %s", async (group, hash) => {
    const { dialects } = await judged(command(group, hash), ...FORMULAS_ONLY);
    expect(dialects).toMatchObject([{ group, hash, formulas: formulasOf({ ...known, widths: {} }) }]);
  });
});

test("pure Python srp refuses B = N, and drops the leading zeros of the password's hash", async () => {
  const { dialects, problems } = await judged(python("--pure", "--rfc5054"));
  expect(problems).toEqual(CLIENT_DEPARTS);
  const x = 'H(MIN(s) ‖ MIN(H(I ‖ ":" ‖ P)))';
  expect(dialects[0].formulas).toEqual({ ...formulasOf(KNOWN_LIBRARIES.at(-1)), x });
});

test("fast-srp-hap stretches K with MGF1 when its hash is SHA-1", async () => {
  const { dialects } = await judged(node("fast-srp-hap", "1024"), ...FORMULAS_ONLY);
  expect(dialects).toMatchObject([{ group: 1024, hash: "SHA-1", formulas: { K: "MGF1(S?)" } }]);
});

describe("real handshakes between the libraries", () => {
  const inMethod = (method) => {
    const parts = {
      ...REFERENCE_SRP,
      serverPublic: (v, b) => serverPublic(method, v, b),
      client: (transcript, secrets) => clientAgreement(method, transcript, secrets),
    };
    return inProcessTransport({ ...clientHandlers(parts), ...serverHandlers(parts) });
  };
  const open = new Map();
  function transport({ name }) {
    const start = () =>
      name in ADAPTERS
        ? new AdapterProcess(ADAPTERS[name][0](2048, "SHA-256"), { timeoutSeconds: 60 })
        : inMethod(name.split(" ")[1]);
    if (!open.has(name)) open.set(name, start());
    return open.get(name);
  }
  afterAll(() => Promise.all([...open.values()].map((each) => each.close())));

  /** Passes messages between two adapters, padded to their full width. The suite computes none of them. */
  async function logsIn(client, server, salt = `5a${randomBytes(31).toString("hex")}`) {
    const call = async (library, op, fields) => {
      const { result, error } = await transport(library).send(op, fields);
      expect(error?.code ?? "refused", error?.message).toBe("refused");
      return result;
    };
    const wide = (hex, bytes) => hex.padStart(2 * bytes, "0");
    const user = { I: "ann", P: "open sesame" };
    const { v, s = salt } = await call(client, "register", { ...user, s: salt });
    if ((await call(client, "hello", {})).ops.includes("clientStart"))
      await call(client, "clientStart", { ...user, s });
    const { B } = await call(server, "serverStart", { I: user.I, s, v: wide(v, 256) });
    const { A, M1, K } = await call(client, "clientProve", { ...user, s, B: wide(B, 256) });
    const accepted = await call(server, "serverVerify", { A: wide(A, 256), M1: wide(M1, 32) });
    const verified = accepted && (await call(client, "clientVerify", { M2: wide(accepted.M2, 32) }));
    return Boolean(verified) && number(K) === number(accepted.K);
  }

  const pairs = KNOWN_LIBRARIES.flatMap((client) =>
    KNOWN_LIBRARIES.map((server) => {
      const { talks } = compatibility({ ...client, group: GROUPS[2], hash: "SHA-256" }, server);
      return { client, server, talks };
    }),
  );

  test.each(pairs)("$client.name logs in to $server.name: $talks", async ({ client, server, talks }) => {
    const outcomes = [];
    for (let round = 0; round < 5; round++) outcomes.push(await logsIn(client, server));
    if (talks === "mostly") expect(outcomes).toContain(true);
    else expect(outcomes).toEqual(Array(5).fill({ always: true, never: false }[talks]));
  });

  // Python srp and jsrp draw their own salts, so as clients they cannot be given this one.
  const takesSalt = pairs.filter(({ client, talks }) => talks !== "never" && !/Python|jsrp/.test(client.name));
  test.each(takesSalt)(
    "$client.name and $server.name, with a zero byte first in s",
    async ({ client, server, talks }) => {
      expect(await logsIn(client, server, `00${"5a".repeat(31)}`)).toBe(talks === "always");
    },
  );
});
