import { createHmac, hkdfSync, randomBytes } from "node:crypto";
import { afterAll, describe, expect, test } from "vitest";
import { clientAgreement, serverPublic } from "../../src/crypto/srp.js";
import { AdapterProcess } from "../../src/harness/adapters/process.js";
import { clientHandlers, REFERENCE_SRP, serverHandlers } from "../../suites/evidence/selftest/srp-adapter.js";
import { inProcessTransport } from "../../suites/reference/in-process.js";
import { compatibility } from "../../suites/srp/model/dialects/compatibility.js";
import { describeStep } from "../../suites/srp/model/dialects/describe.js";
import { KNOWN_LIBRARIES } from "../../suites/srp/model/dialects/known-libraries.js";
import { sameGroup, widthOf } from "../../suites/srp/model/formulas/groups.js";
import { hashLength } from "../../suites/srp/model/formulas/hashes.js";
import { STEPS } from "../../suites/srp/model/formulas/terms.js";
import { keywrapJson } from "../support/keywrap.js";
import { bytes, digest, hasher, libraryOf, number, signed } from "../support/srp-library.js";

const FOLDER = "examples/srp-libraries";
const node = (file, ...args) => [process.execPath, `${FOLDER}/${file}.js`, ...args];
const python = (...args) => ["/usr/bin/python3", `${FOLDER}/python-srp.py`, ...args];
const JARS = ["bcprov", "gson"].map((name) => `/usr/share/java/${name}.jar`).join(":");
const bouncyCastle = ({ bits }, hash) => ["java", "-cp", JARS, `${FOLDER}/BouncyCastle.java`, `${bits}`, hash];
const wolfSsl = ({ N, g }, hash) => [
  "/usr/bin/python3",
  `${FOLDER}/wolfssl.py`,
  "--prime",
  N.toString(16),
  "--generator",
  `0${g}`,
  "--hash",
  hash,
];
const pythonIn =
  (mode) =>
  ({ bits }, hash) =>
    python(...mode, "--group", `${bits}`, "--hash", hash.replace("-", ""));

const TAKES_SHORT = { "srp/client/takes-short-b": "warned", "srp/server/takes-short-a": "warned" };
const CLIENT_DEPARTS = { "srp/client/follows-rfc5054": "warned" };
const DEPARTS = { ...CLIENT_DEPARTS, "srp/server/follows-rfc5054": "warned" };
const TAKES_N = { "srp/client/refuses-zero-b": "failed" };

/** How to start each known library at a group and hash, and which checks it does not pass. */
const ADAPTERS = {
  "secure-remote-password 0.3.1": [() => node("secure-remote-password"), { ...TAKES_SHORT, ...DEPARTS }],
  "fast-srp-hap 2.0.4, HAP mode": [({ bits }) => node("fast-srp-hap", bits === 2048 ? "2048" : "hap"), TAKES_SHORT],
  "fast-srp-hap 2.0.4, with SHA-1": [() => node("fast-srp-hap", "1024"), TAKES_SHORT],
  "jsrp 0.2.4": [({ bits }) => node("jsrp", `${bits}`), TAKES_SHORT],
  "tssrp6a 3.0.0": [(_group, hash) => node("tssrp6a", hash.replace("-", "")), { ...CLIENT_DEPARTS, ...TAKES_N }],
  "Python srp 1.0.20": [pythonIn([]), { ...DEPARTS, ...TAKES_N }],
  "Python srp 1.0.20, RFC 5054 mode": [pythonIn(["--rfc5054"]), { ...CLIENT_DEPARTS, ...TAKES_N }],
  "BouncyCastle 1.72": [bouncyCastle, {}],
  "wolfSSL 5.5.4": [wolfSsl, TAKES_SHORT],
  "amazon-cognito-identity-js 6.3.22": [() => node("amazon-cognito-identity-js"), CLIENT_DEPARTS],
  "telegram 2.26.22": [() => node("telegram"), CLIENT_DEPARTS],
};

/** The two clients take minutes to meet each leading zero. */
const isTooSlow = ({ clientOnly }) => clientOnly && !process.env.KEYWRAP_ALL_SEARCHES;
const named = (start) => KNOWN_LIBRARIES.find(({ name }) => name.startsWith(start));

const LIBRARIES = KNOWN_LIBRARIES.filter(({ name }) => name in ADAPTERS);
const formulasOf = (rules) => Object.fromEntries(STEPS.map((step) => [step, describeStep(rules, step) ?? null]));
const FORMULAS_ONLY = ["--only", "srp/*/known-dialect"];

async function judged(command, ...options) {
  const { json, stderr } = await keywrapJson(["srp", ...options, "--", ...command]);
  expect(stderr).not.toContain("keywrap:");
  return { ...json, ...digest(json) };
}

describe.each(LIBRARIES)("$name", (known) => {
  const [command, expected] = ADAPTERS[known.name];
  const [usual, ...others] = known.settings;

  test.runIf(isTooSlow(known))("has the formulas on record, and is safe", async () => {
    const quick = ["known-dialect", "refuses-zero-b", "fresh-a"].flatMap((id) => ["--only", `srp/client/${id}`]);
    const { dialects, problems } = await judged(command(), ...quick);
    const unpadded = (formulas) => JSON.parse(JSON.stringify(formulas).replace(/\?|PAD\(([ABS])\)/g, "$1"));
    expect(problems).toEqual({});
    expect(dialects).toMatchObject([{ known: true, N: usual[0].N.toString(16), hash: usual[1] }]);
    expect(unpadded(dialects[0].formulas)).toEqual(unpadded(formulasOf(known)));
  });

  test.skipIf(isTooSlow(known))("has the dialect and the faults on record", { timeout: 900_000 }, async () => {
    const { target, dialects, problems, talks, verdict } = await judged(command(...usual));
    expect(target, "Python srp needs libssl.so, from libssl-dev").not.toContain("pure Python");
    expect(target).toContain(known.name.split(",")[0]);
    expect(dialects).toMatchObject([{ group: usual[0].bits, hash: usual[1], formulas: formulasOf(known) }]);
    expect(problems).toEqual(expected);
    if (!known.clientOnly) expect(verdict.uncheckedMusts).toEqual([]);
    expect(talks[known.name]).toBe("always");
  });

  test.each(others.map(([group, hash]) => [group.bits, hash, group]))(
    "has the same formulas with %i bits and %s",
    async (bits, hash, group) => {
      const { dialects } = await judged(command(group, hash), ...FORMULAS_ONLY);
      expect(dialects).toMatchObject([{ group: bits, hash, formulas: formulasOf({ ...known, widths: {} }) }]);
    },
  );
});

test("pure Python srp refuses B = N, and drops the leading zeros of the password's hash", async () => {
  const { dialects, problems } = await judged(python("--pure", "--rfc5054"));
  expect(problems).toEqual(CLIENT_DEPARTS);
  const x = 'H(MIN(s) ‖ MIN(H(I ‖ ":" ‖ P)))';
  expect(dialects[0].formulas).toEqual({ ...formulasOf(named("Python srp 1.0.20, RFC")), x });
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
  function transport({ name }, [group, hash]) {
    const key = [name, group.N, group.g, hash].join();
    const start = () =>
      name in ADAPTERS
        ? new AdapterProcess(ADAPTERS[name][0](group, hash), { timeoutSeconds: 60 })
        : inMethod(name.split(" ")[1]);
    if (!open.has(key)) open.set(key, start());
    return open.get(key);
  }
  afterAll(() => Promise.all([...open.values()].map((each) => each.close())));

  /** Passes messages between two adapters, padded to their full width unless `asSent`. The suite computes none of them. */
  async function logsIn(
    client,
    server,
    [group, hash],
    { salt = `5a${randomBytes(31).toString("hex")}`, asSent = false } = {},
  ) {
    const call = async (library, op, fields) => {
      const { result, error } = await (library.send ? library : transport(library, [group, hash])).send(op, fields);
      expect(error?.code ?? "refused", error?.message).toBe("refused");
      return result;
    };
    const wide = (hex, length = widthOf(group)) => (asSent ? hex : hex.padStart(2 * length, "0"));
    const user = { I: "ann", P: "open sesame" };
    const { ops } = await call(client, "hello", {});
    const { v, s = salt } = await call(client, "register", { ...user, s: salt });
    if (ops.includes("clientStart")) await call(client, "clientStart", { ...user, s });
    const { B } = await call(server, "serverStart", { I: user.I, s, v: wide(v.replace(/^(00)+/, "")) });
    const { A, M1, K, context } = await call(client, "clientProve", { ...user, s, B: wide(B) });
    const accepted = await call(server, "serverVerify", { A: wide(A), M1: wide(M1, hashLength(hash)), context });
    if (!accepted || !ops.includes("clientVerify")) return Boolean(accepted);
    const verified = await call(client, "clientVerify", { M2: wide(accepted.M2, hashLength(hash)) });
    return Boolean(verified) && (!K || !accepted.K || number(K) === number(accepted.K));
  }

  async function outcomesOf(count, ...login) {
    const outcomes = [];
    while (outcomes.length < count) outcomes.push(await logsIn(...login));
    return outcomes;
  }

  // wolfSSL takes any group, and so can face the clients that have their own.
  const wolf = named("wolfSSL");
  const runsAt = (library, [group, hash]) =>
    library === wolf || library.settings.some(([own, ownHash]) => sameGroup(own, group) && ownHash === hash);
  const pairs = KNOWN_LIBRARIES.flatMap((client) =>
    KNOWN_LIBRARIES.flatMap((server) => {
      const setting = !server.clientOnly && client.settings.find((each) => runsAt(server, each));
      if (!setting) return [];
      const { talks, notes } = compatibility({ ...client, group: setting[0], hash: setting[1] }, server);
      return {
        client,
        server,
        setting,
        talks,
        notes,
        asSent: notes.some((note) => note.includes("as they were sent")),
      };
    }),
  );

  test.each(pairs)(
    "$client.name logs in to $server.name: $talks",
    async ({ client, server, setting, talks, asSent }) => {
      const outcomes = await outcomesOf(5, client, server, setting, { asSent });
      if (talks === "mostly") expect(outcomes).toContain(true);
      else expect(outcomes).toEqual(Array(5).fill({ always: true, never: false }[talks]));
    },
  );

  // Python srp and jsrp draw their own salts, so as clients they cannot be given this one.
  const takesSalt = pairs.filter(({ client, talks }) => talks !== "never" && !/Python|jsrp/.test(client.name));
  test.each(takesSalt)(
    "$client.name and $server.name, with a zero byte first in s",
    async ({ client, server, setting, notes, asSent }) => {
      const outcomes = await outcomesOf(4, client, server, setting, { asSent, salt: `00${"5a".repeat(31)}` });
      expect(outcomes.includes(true)).toBe(!notes.some((note) => /one of.*\bs\b/.test(note)));
    },
  );

  test("wolfSSL logs in to itself whatever starts with a zero", async () => {
    expect(await outcomesOf(600, wolf, wolf, wolf.settings[1], { asSent: true })).not.toContain(false);
  });

  test("wolfSSL and fast-srp-hap, which mostly talk, do not always", async () => {
    let logins = 0;
    while (logins < 2000 && (await logsIn(wolf, named("fast-srp-hap 2.0.4, with"), wolf.settings[1]))) logins++;
    expect(logins).toBeLessThan(2000);
  });

  const H = hasher("sha256");
  let timestamp = "";
  /** No library has these servers, so each is written out here from the formulas that the suite named. */
  const SERVERS = {
    "amazon-cognito": {
      k: ({ N, g }) => H(signed(N), signed(g)),
      u: ({ A, B }) => H(signed(A), signed(B)),
      K: ({ S, u }) => Buffer.from(hkdfSync("sha256", signed(S), signed(u), "Caldera Derived Key", 16)).toString("hex"),
      M1: ({ I, K }) =>
        createHmac("sha256", bytes(K))
          .update(`ExamplePool${I}opaque to the client${bytes(timestamp)}`)
          .digest("hex"),
    },
    telegram: {
      k: ({ N, g }) => H(bytes(N + g)),
      u: ({ A, B }) => H(bytes(A + B)),
      K: ({ S }) => H(bytes(S)),
      M1({ N, g, s, A, B, K }) {
        const group = (number(H(bytes(N))) ^ number(H(bytes(g)))).toString(16).padStart(64, "0");
        return H(bytes(group + H(bytes(s)) + H(bytes("5a5b5c5d5e5f60616263646566676869")) + A + B + K));
      },
    },
  };

  test.each(Object.keys(SERVERS))("%s logs in to a server in its dialect", async (name) => {
    const client = named(name);
    const [setting] = client.settings;
    const { serverStart, serverVerify } = libraryOf({ ...SERVERS[name], M2: () => "00" }, setting[0]).server;
    const server = inProcessTransport({
      serverStart,
      serverVerify(request) {
        timestamp = request.context?.timestamp;
        return serverVerify(request);
      },
    });
    expect(await outcomesOf(8, client, server, setting)).not.toContain(false);
  });
});
