import { checkPrimeSync, createHmac, hkdfSync, pbkdf2Sync } from "node:crypto";
import { SRP } from "fast-srp-hap";
import { describe, expect, test } from "vitest";
import { toHex } from "../../../src/crypto/bytes.js";
import { runPlans } from "../../../src/harness/runs/run.js";
import { srpPlan } from "../../../suites/evidence/selftest/srp-plan.js";
import { compatibility } from "../../../suites/srp/model/dialects/compatibility.js";
import { compute, multiplier } from "../../../suites/srp/model/dialects/dialect.js";
import { KNOWN_LIBRARIES, RFC_5054 } from "../../../suites/srp/model/dialects/known-libraries.js";
import { GROUPS, TELEGRAM_GROUP } from "../../../suites/srp/model/formulas/groups.js";
import { keywrap } from "../../support/keywrap.js";
import {
  bytes,
  digest,
  FORMULAS_ONLY,
  H,
  hasher,
  judgeLibrary,
  libraryOf,
  min,
  number,
  PLAIN,
  signed,
} from "../../support/srp-library.js";

const trim = (hex) => hex.replace(/^0+/, "");
const reversed = (hex) => bytes(hex).reverse();
const bare = (formulas) => JSON.parse(JSON.stringify(formulas).replaceAll("?", ""));
const bothSides = ({ client, server }) => ({ ...client, ...server });

describe("what the suite knows", () => {
  test.each(GROUPS)("the $bits-bit group is that of fast-srp-hap", ({ bits, N, g }) => {
    const theirs = SRP.params[bits === 6144 ? 6244 : bits];
    expect([N, g]).toEqual([number(theirs.N.toString(16)), number(theirs.g.toString(16))]);
    expect(N.toString(2)).toHaveLength(bits);
  });

  test.each([...GROUPS.slice(0, 2), TELEGRAM_GROUP])(
    "the $bits-bit prime, which is written out here, is safe",
    ({ N }) => {
      expect([checkPrimeSync(N), checkPrimeSync(N >> 1n)]).toEqual([true, true]);
    },
  );

  test("k and x are those of RFC 5054, appendix B", () => {
    const dialect = { ...RFC_5054, group: GROUPS[0], hash: "SHA-1" };
    const login = { I: "alice", P: "password123", values: { s: bytes("beb25379d1a8581eb5a727673a2441ee") } };
    expect(multiplier(dialect)).toBe(0x7556aa045aef2cdd07abaf0f665c3e818913186fn);
    expect(toHex(compute(dialect, "x", login, (_slot, value) => value))).toBe(
      "94b7555aabe9127cc58ccf4993db6cf84d16c124",
    );
  });
});

describe("naming a dialect", () => {
  test("the reference passes every check, as srp-rfc5054", async () => {
    const report = await runPlans([srpPlan()], { seed: "reference" });
    const { dialects, talks } = digest(report);
    expect(report.checks.filter(({ status }) => status !== "passed")).toEqual([]);
    expect(report.verdict.uncheckedMusts).toEqual([]);
    expect(dialects).toMatchObject([
      { sides: ["client", "server"], group: 2048, hash: "SHA-256", differsFromRfc5054: [] },
    ]);
    expect(talks).toMatchObject({ "Keywrapping srp-rfc5054": "always", "Keywrapping srp-plain-k": "never" });
  });

  test("hex text with mixed widths, where neither side shows its value early", async () => {
    const { late } = libraryOf({
      ...PLAIN,
      x: ({ I, P, s }) => H((s + trim(H(`${I}:${P}`))).toUpperCase()),
      u: ({ A, B }) => H(trim(A) + B),
      K: ({ S }) => H(min(S).toString("hex")),
      M1: ({ A, B, S }) => H(trim(A) + trim(B) + trim(S)),
      M2: ({ A, M1, S }) => H(A + trim(M1) + trim(S)),
    });
    const { dialects, verdict } = await judgeLibrary(late);
    expect(verdict).toMatchObject({ outcome: "conforms", uncheckedMusts: [] });
    expect(dialects).toMatchObject([{ sides: ["client", "server"], group: 1024, hash: "SHA-1" }]);
    expect(dialects[0].formulas).toEqual({
      k: "H(N ‖ PAD(g))",
      x: 'H(HEX(s ‖ TRIM(H(I ‖ ":" ‖ P))))',
      u: "H(hex(TRIM(A) ‖ PAD(B)))",
      K: "H(hex(MIN(S)))",
      M1: "H(hex(TRIM(A) ‖ TRIM(B) ‖ TRIM(S)))",
      M2: "H(hex(PAD(A) ‖ TRIM(M1) ‖ TRIM(S)))",
    });
  });

  test("a server alone, with k = 3 and the interleaved K of RFC 2945", async () => {
    function K({ S }) {
      const T = min(S).subarray(min(S).length % 2);
      const [even, odd] = [0, 1].map((parity) => H(T.filter((_, i) => i % 2 === parity)).match(/../g));
      return even.map((pair, i) => pair + odd[i]).join("");
    }
    const { dialects, verdict } = await judgeLibrary(libraryOf({ ...PLAIN, k: () => "03", K }).server);
    expect(verdict.outcome).toBe("conforms");
    expect(dialects).toMatchObject([
      { sides: ["server"], hash: "SHA-1", formulas: { k: "3", x: null, K: "INTERLEAVE(MIN(S))" } },
    ]);
  });

  test("a server alone, in upper-case hex of mixed widths and with an unusual hash", async () => {
    const HEX = (...parts) => hasher("sha384")(parts.join("").toUpperCase());
    const formulas = {
      k: ({ N, g }) => HEX(N, g),
      u: ({ A, B }) => HEX(B, A),
      K: ({ S }) => HEX(S),
      M1: ({ A, B, S }) => HEX(A, B, trim(S)),
      M2: ({ A, M1, S }) => HEX(A, M1, S),
    };
    const { dialects } = await judgeLibrary(libraryOf(formulas).server, FORMULAS_ONLY);
    expect(dialects).toMatchObject([
      { known: true, hash: "SHA-384", formulas: { u: "H(HEX(B? ‖ A?))", M1: "H(HEX(A? ‖ B? ‖ S?))" } },
    ]);
  });

  test("what no exchange showed is left open", async () => {
    const proofsOfS = { M1: ({ A, B, S }) => H(bytes(A + B + S)), M2: ({ A, M1, S }) => H(bytes(A + M1 + S)) };
    const { register, clientStart, clientProve } = libraryOf({ ...PLAIN, ...proofsOfS }).client;
    const keyless = { register, clientStart, clientProve: (request) => ({ ...clientProve(request), K: null }) };
    const { dialects, talks } = await judgeLibrary(keyless, FORMULAS_ONLY);
    expect(dialects[0].formulas).toMatchObject({ K: null, M1: "H(A? ‖ B? ‖ S?)", M2: null });
    expect(Object.values(dialects[0].widths)).toEqual(Array(7).fill(null));
    expect(new Set(Object.values(talks))).toEqual(new Set(["never", "undetermined"]));
  });

  test("a client that takes any M2 is given no formula for it", async () => {
    const { dialects } = await judgeLibrary({ ...libraryOf(PLAIN).client, clientVerify() {} }, FORMULAS_ONLY);
    expect(dialects[0].formulas.M2).toBeNull();
  });

  test("a leading zero that did not turn up in time is an error, with the odds", async () => {
    const { checks, verdict } = await judgeLibrary(libraryOf(PLAIN).client, {
      only: ["srp/client/leading-zero-in-a"],
      patience: -1,
    });
    expect(checks).toMatchObject([{ status: "error", message: expect.stringMatching(/not determined.*odds/) }]);
    expect(verdict.exitCode).toBe(3);
  });
});

describe("the grammar", () => {
  const sha256 = hasher("sha256");
  const hmac = (key, ...parts) => createHmac("sha1", key).update(Buffer.concat(parts)).digest("hex");
  const decimal = (...values) => H(values.map(number).join(":"));

  test.each([
    ["another order", { M1: ({ A, B, K }) => H(bytes(K + B + A)) }, { M1: "H(K ‖ B ‖ A)" }],
    ["other terms", { M1: ({ I, s, A, B, K }) => H(I, bytes(s + A + B + K)) }, { M1: "H(I ‖ s ‖ A ‖ B ‖ K)" }],
    ["a MAC", { M1: ({ A, B, K }) => hmac(bytes(K), bytes(A + B)) }, { M1: "HMAC(K, A ‖ B)" }],
    ["a second hash", { K: ({ S }) => sha256(bytes(S)) }, { K: "SHA-256(S)" }],
    ["a short M2", { M2: ({ M1, K }) => H(bytes(M1 + K)) }, { M2: "H(M1 ‖ K)" }],
    [
      "M1 as wide as N",
      { M2: ({ A, M1, S }) => H(bytes(A + M1.padStart(256, "0") + S)) },
      { M2: "H(A ‖ PAD(M1) ‖ S)" },
    ],
    ["the salt as text", { x: ({ I, P, s }) => H(s, bytes(H(`${I}:${P}`))) }, { x: 'H(hex(s) ‖ H(I ‖ ":" ‖ P))' }],
    [
      "a stretched password",
      { x: ({ P, s }) => pbkdf2Sync(P, bytes(s), 1000, 20, "sha1").toString("hex") },
      { x: "PBKDF2(P, s, 1000, 20)" },
    ],
    [
      "a key by HKDF",
      { K: ({ S }) => toHex(new Uint8Array(hkdfSync("sha1", bytes(S), "", "", 32))) },
      { K: 'HKDF(S, "", "", 32)' },
    ],
    [
      "RFC 2945's own k and u",
      { k: () => "01", u: ({ B }) => H(bytes(B)).slice(0, 8) },
      { k: "1", u: "FIRST(H(B), 4)" },
    ],
    [
      "little-endian numbers",
      {
        u: ({ A, B }) => toHex(reversed(H(reversed(A), reversed(B)))),
        K: ({ S }) => H(reversed(S)),
        M1: ({ A, B, K }) => H(reversed(A), reversed(B), bytes(K)),
      },
      { u: "LE(H(LE(A) ‖ LE(B)))", K: "H(LE(S))", M1: "H(LE(A) ‖ LE(B) ‖ K)" },
    ],
    [
      "decimal text with colons",
      {
        k: ({ N, g }) => decimal(N, g),
        u: ({ A, B }) => decimal(A, B),
        K: ({ S }) => decimal(S),
        M1: ({ A, B, K }) => decimal(A, B, K),
      },
      {
        k: 'H(DEC(N) ‖ ":" ‖ DEC(g))',
        u: 'H(DEC(A) ‖ ":" ‖ DEC(B))',
        K: "H(DEC(S))",
        M1: 'H(DEC(A) ‖ ":" ‖ DEC(B) ‖ ":" ‖ DEC(K))',
      },
    ],
  ])("names %s", async (_name, changes, expected) => {
    const { dialects, problems } = await judgeLibrary(bothSides(libraryOf({ ...PLAIN, ...changes })), FORMULAS_ONLY);
    expect(problems).toEqual({});
    expect(dialects).toMatchObject([{ sides: ["client", "server"], known: true, hash: "SHA-1" }]);
    expect(bare(dialects[0].formulas)).toMatchObject(expected);
  });

  const JAVA = {
    ...PLAIN,
    k: ({ N, g }) => H(signed(N), signed(g)),
    u: ({ A, B }) => H(signed(A), signed(B)),
    K: ({ S }) => H(signed(S)),
    M1: ({ A, B, K }) => H(signed(A), signed(B), bytes(K)),
  };

  test.each(["client", "server"])("a %s's sign bytes are named for just the values that get one", async (side) => {
    const { dialects, verdict } = await judgeLibrary(libraryOf(JAVA)[side]);
    expect(verdict.exitCode).toBe(0);
    expect(dialects[0].formulas).toMatchObject({
      k: "H(SIGNED(N) ‖ g)",
      u: "H(SIGNED(A) ‖ SIGNED(B))",
      K: "H(SIGNED(S))",
      M1: "H(SIGNED(A) ‖ SIGNED(B) ‖ K)",
      M2: "H(PAD(A) ‖ M1 ‖ K)",
    });
  });

  test("a sign byte before a padded value is no fault", async () => {
    const { client } = libraryOf({ ...PLAIN, K: ({ S }) => H(bytes(S < "8" ? S : `00${S}`)) });
    const { dialects, problems } = await judgeLibrary(client);
    expect([dialects[0].formulas.K, problems]).toEqual(["H(SIGNPAD(S))", {}]);
  });

  test("a library that normalizes its text is not warned of its encoding", async () => {
    const { client } = libraryOf({
      ...PLAIN,
      x: ({ I, P, s }) => PLAIN.x({ I: I.normalize("NFKD"), P: P.normalize("NFKD"), s }),
    });
    expect((await judgeLibrary(client, { only: ["srp/client/text-is-utf8"] })).checks[0].status).toBe("passed");
  });

  test("a sign byte on one side lets only some logins through", () => {
    const dialect = {
      ...RFC_5054,
      widths: { ...RFC_5054.widths, "K.S": ["SIGNED"] },
      group: GROUPS[2],
      hash: "SHA-256",
    };
    expect(compatibility(dialect, KNOWN_LIBRARIES[0])).toMatchObject({
      talks: "sometimes",
      notes: [expect.stringContaining("top bit")],
    });
  });

  test("further inputs, of `hello` and of each login, are terms too", async () => {
    let nonce = "";
    const { client } = libraryOf({ ...PLAIN, M1: ({ A, B, K }) => H("realm", bytes(nonce + A + B + K)) });
    const clientProve = (request) => {
      nonce = H(request.B);
      return { ...client.clientProve(request), context: { nonce } };
    };
    const hello = { context: { realm: toHex(Buffer.from("realm")), nonce: null } };
    const { dialects, problems } = await judgeLibrary({ ...client, clientProve }, { hello });
    expect([dialects[0].formulas.M1, problems]).toEqual(["H(realm ‖ nonce ‖ PAD(A) ‖ PAD(B) ‖ K)", {}]);
  });
});

describe("what `hello` and the user state", () => {
  const groupOf = (N, g) => [{ bits: N.toString(2).length, N, g }, { group: { N: N.toString(16), g: g.toString(16) } }];

  test.each([
    [1279, 2n ** 1279n - 1n],
    [521, 2n ** 521n - 1n],
  ])("a declared group of %i bits is judged like any other", async (bits, N) => {
    const [group, hello] = groupOf(N, 5n);
    const { dialects, problems, verdict } = await judgeLibrary(bothSides(libraryOf(PLAIN, group)), { hello });
    expect([problems, verdict.uncheckedMusts]).toEqual([{}, []]);
    expect(dialects).toMatchObject([{ group: bits, N: hello.group.N, g: "5", differsFromRfc5054: ["group", "M1"] }]);
  });

  test("a declared group that the verifier contradicts fails", async () => {
    const { checks } = await judgeLibrary(libraryOf(PLAIN).client, {
      ...FORMULAS_ONLY,
      hello: groupOf(GROUPS[0].N, 5n)[1],
    });
    expect(checks[0]).toMatchObject({
      status: "failed",
      message: expect.stringMatching(/declares.*g = 5.*1024-bit group/),
    });
  });

  const labelled = bothSides(libraryOf({ ...PLAIN, K: ({ S }) => H("session", bytes(S)) }));

  test.each([{ formulas: ['K = H("session" | S)'] }, { hello: { formulas: { K: 'H("session", MIN(S))' } } }])(
    "a stated formula is tried, and its widths are measured (%#)",
    async (options) => {
      const { dialects, verdict } = await judgeLibrary(labelled, options);
      expect([verdict.whole, dialects[0].formulas.K]).toEqual([true, 'H("session" ‖ PAD(S))']);
    },
  );

  test("a wrong --formula is no fault of the library, and a wrong one in `hello` is", async () => {
    const { client } = libraryOf(PLAIN);
    const tried = await judgeLibrary(client, { ...FORMULAS_ONLY, formulas: ["u = H(B | A)"] });
    expect([tried.problems, tried.dialects[0].formulas.u]).toEqual([{}, "H(A? ‖ B?)"]);
    expect(tried.findings[0].lines).toContain("No login bore out the --formula for u.");
    const declared = await judgeLibrary(client, { ...FORMULAS_ONLY, hello: { formulas: { u: "H(B | A)" } } });
    expect(declared.checks[0]).toMatchObject({ status: "failed", expected: "u = H(B ‖ A)" });
  });

  test.each([
    [{ group: { N: "10".repeat(64), g: "2" } }, "N is even"],
    [{ group: { N: "17", g: "2" } }, "N has 5 bits"],
    [{ group: { N: "11".repeat(64), g: "1" } }, "g is not between"],
    [{ group: { N: "11".repeat(64) } }, "malformed"],
    [{ context: { S: "00" } }, "named S"],
    [{ formulas: { K: "H(S | realm)" } }, "`realm` is no value"],
  ])("%j is refused", async (hello, cause) => {
    await expect(judgeLibrary(libraryOf(PLAIN).client, { hello })).rejects.toThrow(cause);
  });
});

describe("the command", () => {
  const adapter = (ops) => [
    process.execPath,
    "-e",
    `process.stdin.on("data", () => console.log('${JSON.stringify({ id: 1, result: { name: "n", version: "1", ops } })}'))`,
  ];

  test.each([
    [[], "missing required argument"],
    [adapter([]), "neither `clientProve` nor `serverVerify`"],
    [adapter(["clientProve"]), "`clientProve` without `register`"],
  ])("exits with 2 when there is nothing to judge (%#)", async (command, message) => {
    const { status, stderr } = await keywrap(["srp", "--", ...command]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
