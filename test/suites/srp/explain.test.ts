import { exec } from "node:child_process";
import { createHmac, hkdfSync } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { UsageError } from "../../../src/harness/base/outcomes.js";
import { dataOfLogs, findingsOfLogs } from "../../../suites/srp/logs/findings.js";
import { explainLogs } from "../../../suites/srp/logs/index.js";
import { readCases } from "../../../suites/srp/logs/read.js";
import { COGNITO_GROUP, GROUPS, power } from "../../../suites/srp/model/formulas/groups.js";
import { CLI, keywrap, keywrapJson, scratchFolder } from "../../support/keywrap.js";
import { bytes, H, hasher, min, number, PLAIN, signed } from "../../support/srp-library.js";

const [GROUP] = GROUPS;
const RFC_TEXT = "test/suites/srp/logs/rfc5054.txt";
const wide = (value) => value.toString(16).padStart(256, "0");

/** Each side's values for one login, in hex. `client` and `server` change that side's formulas, or the client's inputs. */
function login({ client = {}, server = {}, seed = "" } = {}) {
  const known = {
    N: wide(GROUP.N),
    g: wide(GROUP.g),
    I: "ann",
    P: "open sesame",
    s: H("salt"),
    a: H("a", seed),
    b: H("b", seed),
  };
  const [ours, theirs] = [
    { ...PLAIN, ...client },
    { ...PLAIN, ...server },
  ];
  const raise = (base, exponent) => power(GROUP, base, exponent);
  const v = raise(GROUP.g, number(theirs.x(known)));
  const A = wide(raise(GROUP.g, number(known.a)));
  const B = wide((number(theirs.k(known)) * v + raise(GROUP.g, number(known.b))) % GROUP.N);
  function side(formulas, own, S) {
    const values = { ...known, A, B, ...own, k: formulas.k(known) };
    values.u = formulas.u(values);
    values.S = wide(
      S(Object.fromEntries(["a", "b", "A", "B", "k", "u", "x"].map((name) => [name, number(values[name] ?? "")]))),
    );
    for (const step of ["K", "M1", "M2"]) values[step] = formulas[step](values);
    return values;
  }
  const P = client.P ?? known.P;
  return {
    client: side(ours, { P, x: ours.x({ ...known, P }) }, ({ a, B, k, u, x }) =>
      (client.power ?? raise)(B - ((k * raise(GROUP.g, x)) % GROUP.N), a + u * x),
    ),
    server: side(theirs, { v: wide(v) }, ({ A, b, u }) => raise(A * raise(v, u), b)),
  };
}

function loginWhere(holds, changes = {}) {
  for (let seed = 0; ; seed++) {
    const found = login({ ...changes, seed: `${seed}` });
    if (holds(found)) return found;
  }
}

const lines = (values, names, line = (name, value) => `${name}: ${value}`) =>
  names
    .split(" ")
    .map((name) => line(name, values[name]))
    .join("\n");
const [CLIENT, SERVER] = ["I P s k x a A B u S K M1", "I s k v b A B u S K M1"];

async function explained(files, formulas = []) {
  const sources = Object.entries(typeof files === "string" ? { log: files } : files).map(([name, text]) => ({
    name,
    text,
  }));
  const result = await explainLogs(sources, formulas);
  const { cases, ...rest } = dataOfLogs(result);
  const statuses = Object.fromEntries(
    Object.entries(cases[0].logs[0].values).map(([name, { status }]) => [name, status]),
  );
  return { ...rest, ...cases[0], ...cases[0].logs[0], statuses, findings: findingsOfLogs(result) };
}

const all = (names, status = "explained") => Object.fromEntries(names.split(" ").map((name) => [name, status]));
const { client, server } = login();
const whole = { ...client, ...server };

describe("the command", () => {
  test("explains RFC 5054's vector as it is pasted, and calls no width known", async () => {
    const { status, json } = await keywrapJson(["srp", "explain"], { input: readFileSync(RFC_TEXT, "utf8") });
    const [log] = json.cases[0].logs;
    expect([status, log.group, log.hash]).toEqual([0, 1024, "SHA-1"]);
    expect(Object.fromEntries(Object.entries(log.values).map(([name, { formula }]) => [name, formula]))).toEqual({
      k: "H(N ‖ PAD(g))",
      x: 'H(s? ‖ H(I ‖ ":" ‖ P)?)',
      v: "g^x",
      A: "g^a",
      B: "k·v + g^b",
      u: "H(A? ‖ B?)",
      S: "(A·v^u)^b",
    });
    expect(new Set(Object.values(log.widths))).toEqual(new Set([null]));
  });

  test("reads two files, one in UTF-16, and shows neither a password nor a log's escapes", async () => {
    const folder = scratchFolder();
    const sides = login();
    writeFileSync(
      join(folder, "client.log"),
      `\ufeff${lines({ ...sides.client, I: '"A\\u001b[2Jnn"' }, "I P s A B K")}`,
      "utf16le",
    );
    writeFileSync(join(folder, "server.log"), lines(sides.server, "I s A B K"));
    const { status, stdout } = await keywrap(["srp", "explain", "client.log", "server.log"], { cwd: folder });
    expect([status, stdout]).toEqual([1, expect.stringContaining("first part at I")]);
    expect(stdout).not.toContain("\u001b");
    expect(stdout).not.toContain("sesame");
  });

  test("waits for a log that comes slowly", async () => {
    const script = `(sleep 1; cat ${RFC_TEXT}) | "${process.execPath}" "${CLI}" srp explain`;
    expect((await promisify(exec)(script)).stdout).toContain("H(N ‖ PAD(g))");
  });

  test.each([
    [["missing.log"], "", "there is no such file"],
    [["-"], "nothing to see", "has no value of SRP"],
    [["--formula", "K = H(", "-"], `A: ${client.A}`, "In the formula for K"],
  ])("%j exits with 2", async (args, input, cause) => {
    const { status, stderr } = await keywrap(["srp", "explain", ...args], { input });
    expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  });
});

describe("the forms of a log", () => {
  const NAMES = "I P s k x v a b A B u S K M1 M2";
  const encoded = (encode) => (name, value) => `${name} = ${/^[IP]$/.test(name) ? value : encode(value)}`;
  const pairs = (value) => value.match(/../g);
  const OTHER_NAMES = {
    ...{ I: "username", P: "password", s: "salt", k: "multiplier", x: "privateKey", v: "verifier", u: "scrambler" },
    ...{
      a: "clientSecretEphemeral",
      b: "server_private_key",
      A: "SRP_A",
      B: "Server public key",
      S: "premaster secret",
    },
    ...{ K: "sessionKey", M1: "client proof", M2: "H_AMK" },
  };

  test.each([
    ["plain lines", lines(whole, NAMES)],
    ["Windows line ends", lines(whole, NAMES).replaceAll("\n", "\r\n")],
    [
      "spaced upper-case hex",
      lines(
        whole,
        NAMES,
        encoded((value) => value.toUpperCase().replace(/.{8}/g, "$& ")),
      ),
    ],
    [
      "hex with colons",
      lines(
        whole,
        NAMES,
        encoded((value) => pairs(value).join(":")),
      ),
    ],
    [
      "hex with dashes",
      lines(
        whole,
        NAMES,
        encoded((value) => pairs(value).join("-").toUpperCase()),
      ),
    ],
    [
      "0x and n",
      lines(
        whole,
        NAMES,
        encoded((value) => `0x${value}n`),
      ),
    ],
    [
      "wrapped hex",
      lines(
        whole,
        NAMES,
        encoded((value) => value.replace(/.{64}(?=.)/g, "$&\n    ")),
      ),
    ],
    ["decimal", lines(whole, NAMES, encoded(number))],
    [
      "base64",
      lines(
        whole,
        NAMES,
        encoded((value) => bytes(value).toString("base64")),
      ),
    ],
    [
      "wrapped base64",
      lines(
        whole,
        NAMES,
        encoded((value) =>
          bytes(value)
            .toString("base64")
            .replace(/.{64}(?=.)/g, "$&\n"),
        ),
      ),
    ],
    [
      "base64url",
      lines(
        whole,
        NAMES,
        encoded((value) => bytes(value).toString("base64url")),
      ),
    ],
    [
      "Java's bytes",
      lines(
        whole,
        NAMES,
        encoded((value) => `[${new Int8Array(bytes(value)).join(", ")}]`),
      ),
    ],
    [
      "Node's buffers",
      lines(
        whole,
        NAMES,
        encoded((value) => `<Buffer ${pairs(value).join(" ")}>`),
      ),
    ],
    [
      "Python's bytes",
      lines(
        whole,
        NAMES,
        encoded((value) => `b'\\x${pairs(value).join("\\x")}'`),
      ),
    ],
    ["JSON on one line", JSON.stringify(whole)],
    ["JSON inside JSON", JSON.stringify({ level: "debug", message: JSON.stringify(whole) })],
    ["near-JSON", `{\n${lines(whole, NAMES, (name, value) => `  ${name}: '${value}', // logged`)}\n}`],
    [
      "pairs on one line",
      lines({ ...whole, P: '"open sesame"' }, NAMES, (name, value) => `${name}=${value}`).replaceAll("\n", " "),
    ],
    [
      "a logger's prefix",
      lines(
        whole,
        NAMES,
        (name, value) => `2026-01-02 10:11:12,345 I/SrpLogin(77): [main] timestamp=${value.length} ${name}: ${value}`,
      ),
    ],
    [
      "no separator",
      lines({ ...whole, P: undefined }, NAMES, (name, value) => (value ? `${name} ${value}` : "P: open sesame")),
    ],
    ["a table", lines(whole, NAMES, (name, value) => `| ${name} | ${value} |`)],
    [
      "the formula before the value",
      lines(whole, NAMES, (name, value) => `${name} = ${name === "x" ? 'H(s | H(I | ":" | P)) = ' : ""}${value}`),
    ],
    [
      "hashes of values beside them",
      `H(N) = ${H("1")}\nH(I) = ${H("2")}\ng^b = ${client.A}\n${lines(whole, NAMES)}\nA length: 128\ncache key=abc`,
    ],
    ["other names", lines(whole, NAMES, (name, value) => `${OTHER_NAMES[name]}: ${value}`)],
    [
      "a dump with a prefix on each line",
      lines(whole, NAMES, (name, value) =>
        /^[IP]$/.test(name)
          ? `I (12) srp: ${OTHER_NAMES[name]}: ${value}`
          : [`${name} (${value.length / 2} bytes):`, ...value.match(/.{1,32}/g).map((row) => pairs(row).join(" "))]
              .map((row, i) => `I (${i}) srp: ${row}`)
              .join("\n"),
      ),
    ],
  ])("%s", async (_form, text) => {
    const { statuses, faults, exitCode } = await explained(text);
    expect([statuses, faults, exitCode]).toEqual([all("k x v A B u S K M1 M2"), [], 0]);
  });

  test("a vector file is told once for each dialect", async () => {
    const sha256 = hasher("sha256");
    const vector = (changes) => ({ H: "sha1", size: 1024, ...login(changes).client, ...login(changes).server });
    const other = { K: ({ S }) => sha256(bytes(S)) };
    const testVectors = [vector({ seed: "1" }), vector({ seed: "2" }), vector({ client: other, server: other })];
    const { findings, exitCode } = await explained(
      `\`\`\`json\n${JSON.stringify({ comments: "A: none", testVectors })}\n\`\`\``,
    );
    expect([exitCode, ...findings.map(({ title }) => title)]).toEqual([
      0,
      "log, vector 1 and 1 more: every value is explained",
      "log, vector 3: every value is explained",
    ]);
  });

  test("any text is read or refused, and never breaks the reader", () => {
    const piece = fc.constantFrom(
      ..."A|s|N|g|M1|P|: | = |\n|\"|'|{|}|[|]|<|(|,|00|7f|12|0x|==|…|client |got |\\| ".split("|"),
      client.A,
      `${"ab ".repeat(900)}!`,
    );
    const reads = (pieces) => {
      try {
        return readCases([{ name: "log", text: pieces.join("") }], []).cases.length > 0;
      } catch (error) {
        return error instanceof UsageError;
      }
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 40, size: "max" }), reads), { seed: 14, numRuns: 1500 });
  });
});

describe("one log", () => {
  test("what lies between the password and the proof is inferred", async () => {
    const { statuses, values } = await explained(lines(client, "I P s a A B M1"));
    expect(statuses).toEqual({ ...all("k x u S K", "inferred"), ...all("A M1"), B: "unchecked" });
    expect(values.k.formula).toBe("H(N ‖ PAD(g))");
  });

  test("a log of Cognito's own fields is explained with its further inputs", async () => {
    const { N, g } = COGNITO_GROUP;
    const sha256 = hasher("sha256");
    const hexOf = (value) => value.toString(16).padStart(768, "0");
    const [a, s, B, block] = [sha256("a"), "c1".repeat(16), "9a".repeat(384), Buffer.from(sha256("block"), "hex")];
    const A = hexOf(power(COGNITO_GROUP, g, number(a)));
    const [k, u] = [sha256(signed(hexOf(N)), bytes("02")), sha256(signed(A), signed(B))];
    const x = number(sha256(signed(s), bytes(sha256("Pool1ann:pw"))));
    const S = power(COGNITO_GROUP, number(B) - number(k) * power(COGNITO_GROUP, g, x), number(a) + number(u) * x);
    const K = Buffer.from(hkdfSync("sha256", signed(hexOf(S)), signed(u), "Caldera Derived Key", 16));
    const TIMESTAMP = "Fri Jan 2 13:00:01 UTC 2026";
    const signature = createHmac("sha256", K).update("Pool1ann").update(block).update(TIMESTAMP).digest("base64");
    const wire = { USERNAME: "ann", SRP_A: A, SRP_B: B, SALT: s, SECRET_BLOCK: block.toString("base64"), TIMESTAMP };
    const text = `poolName: Pool1\npassword: pw\nsmallAValue: ${a}\n${JSON.stringify({ ...wire, PASSWORD_CLAIM_SIGNATURE: signature })}`;
    const { values, exitCode } = await explained(text);
    expect([exitCode, values.M1.formula]).toEqual([0, "HMAC(K?, pool ‖ I ‖ secretBlock ‖ timestamp)"]);
  });

  test("wire values alone name nothing, and ask for K", async () => {
    const { statuses, logNext, group, hash, exitCode } = await explained(lines(client, "I s A B M1 M2"));
    expect([statuses, logNext, group, hash, exitCode]).toEqual([all("A B M1 M2", "unchecked"), ["K"], null, null, 3]);
  });

  test("it goes on past a value that is unknown, which a stated formula explains", async () => {
    const own = { K: ({ S }) => H("session", bytes(S)) };
    const text = lines(login({ client: own }).client, "I s A B S K M1 M2");
    expect(await explained(text)).toMatchObject({ exitCode: 3, statuses: { K: "unexplained", ...all("M1 M2") } });
    expect(await explained(`${text}\nlabel: session`, ["K = H(label | S)"])).toMatchObject({
      exitCode: 0,
      statuses: all("K M1 M2"),
    });
  });

  test("only a leading zero shows a width, whether or not the log keeps it", async () => {
    const zero = loginWhere(({ client }) => client.A.startsWith("00"), {
      client: { u: ({ A, B }) => H(min(A), bytes(B)) },
    }).client;
    for (const A of [zero.A, zero.A.slice(2)]) {
      const { widths } = await explained(lines({ ...zero, A }, "I s A B u K M1"));
      expect(widths).toMatchObject({ "u.A": "MIN", "M1.A": "PAD", "u.B": null, "M1.K": null });
    }
  });

  test("a slip in the arithmetic is named", async () => {
    const unsigned = { power: (base, exponent) => power(GROUP, base < 0n ? -base : base, exponent) };
    const slipped = loginWhere((sides) => sides.client.S !== sides.server.S, { client: unsigned }).client;
    const { values, exitCode } = await explained(lines(slipped, CLIENT));
    expect([exitCode, values.S.mistake]).toEqual([1, expect.stringContaining("negative base")]);
  });
});

describe("two logs", () => {
  const sha256 = hasher("sha256");
  const bothOf = (sides, [ours, theirs] = [CLIENT, SERVER]) => ({
    "one.log": lines(sides.client, ours),
    "two.log": lines(sides.server, theirs),
  });
  const PLAIN_K = { client: { k: ({ N }) => H(bytes(`${N}02`)) } };

  test.each([
    ["k", PLAIN_K, "Have the client compute k = H(N ‖ PAD(g))."],
    ["k", { server: PLAIN_K.client }, "Have the server compute k = H(N ‖ PAD(g))."],
    ["k", { client: { k: ({ N, g }) => sha256(bytes(N + g)) } }, expect.stringContaining("the client")],
    [
      "x",
      { client: { x: ({ I, P, s }) => H(s, bytes(H(`${I}:${P}`))) } },
      'Have the client compute x = H(s ‖ H(I ‖ ":" ‖ P)).',
    ],
    ["u", { server: { u: ({ A, B }) => H(bytes(B + A)) } }, "Have the server compute u = H(A ‖ B)."],
    ["K", { client: { K: ({ S }) => H(S) } }, "Have the client compute K = H(S)."],
    ["v", { client: { P: "open sesame " } }, expect.stringContaining("Prepare the password")],
  ])("part at %s (%#)", async (value, changes, change) => {
    const sides = login(changes);
    const { parting, exitCode } = await explained(
      bothOf({ ...sides, client: { ...sides.client, P: JSON.stringify(sides.client.P) } }),
    );
    expect([exitCode, parting]).toMatchObject([1, { value, change }]);
  });

  test("part at a width, where a zero shows it", async () => {
    const sides = loginWhere(({ server }) => server.S.startsWith("00"), { server: { K: ({ S }) => H(min(S)) } });
    expect((await explained(bothOf(sides))).parting).toMatchObject({
      value: "K",
      change: "Have the server hash S at full width in K.",
    });
  });

  test("part at a k that neither logged", async () => {
    const { parting } = await explained(bothOf(login(PLAIN_K), ["I P s a A B M1", "I s v b A B"]));
    expect(parting).toMatchObject({ value: "k", why: expect.stringContaining("H(N ‖ g)") });
  });

  test("a wrong password is listed with what looks the same", async () => {
    const { parting } = await explained(bothOf(login({ client: { P: "open barley" } })));
    expect(parting).toMatchObject({ value: "v", suspects: expect.arrayContaining(["a wrong password"]) });
    expect(parting.change).toBeUndefined();
  });

  test("keys that differ for no reason that is logged ask for the values before them", async () => {
    const { parting } = await explained({
      client: lines(login(PLAIN_K).client, "I s A B S K"),
      server: lines(server, "I s A B S K"),
    });
    expect(parting).toMatchObject({
      value: "S",
      suspects: expect.arrayContaining(["k", "u"]),
      logNext: expect.stringContaining("k, x, u at the client"),
    });
  });

  test.each([
    ["cut short", { A: client.A.slice(0, 200) }],
    ["in reverse", { A: bytes(client.A).reverse().toString("hex") }],
    ["two logins", { A: login({ seed: "2" }).server.A, B: login({ seed: "2" }).server.B }],
  ])("an A that arrives changed: %s", async (why, changes) => {
    const { parting } = await explained({
      client: lines(client, "s A B"),
      server: lines({ ...server, ...changes }, "s A B"),
    });
    expect(parting).toMatchObject({ value: "A", why: expect.stringContaining(why) });
  });

  test("that agree do not part", async () => {
    expect(await explained(bothOf(login()))).toMatchObject({ parting: null, exitCode: 0 });
  });

  test.each([
    [
      "under headings",
      ({ client, server }) => `## Client\n${lines(client, CLIENT)}\n\n## Server\n${lines(server, SERVER)}`,
    ],
    [
      "by prefix",
      (sides) =>
        Object.entries(sides)
          .map(([side, values]) => lines(values, "I s A B S K M1", (name, value) => `[${side}] ${name}=${value}`))
          .join("\n"),
    ],
    [
      "as nested JSON",
      ({ client: { b: _b, ...client }, server: { a: _a, ...server } }) => JSON.stringify({ client, server }, null, 2),
    ],
    [
      "as a proof that came and one that was expected",
      ({ client, server }) => `${lines(server, "I s v b A B S")}\nexpected M1: ${server.M1}\nreceived M1: ${client.M1}`,
    ],
  ])("in one file, %s", async (_form, write) => {
    const { parting } = await explained(write(login({ client: { K: ({ S }) => H(S) } })));
    expect(parting).toMatchObject({ value: "K", change: "Have the client compute K = H(S)." });
  });
});

describe("input that is ambiguous or damaged", () => {
  test("two logins in one file are refused, with both lines", async () => {
    const text = `${lines(client, "s A B")}\n${lines(login({ seed: "2" }).client, "s A B")}`;
    await expect(explained(text)).rejects.toThrow("log, line 5: A has another value than in log, line 2.");
  });

  test.each([
    ["S is left out, because it is cut short", `${client.S.slice(0, 40)}...`],
    [
      "S is left out, because it is cut short",
      `<Buffer ${client.S.slice(0, 40).match(/../g).join(" ")} ... 108 more bytes>`,
    ],
    [
      'S is left out, because it looks like hex, but has "O" after 7 digits',
      `${client.S.slice(0, 7)}O${client.S.slice(8)}`,
    ],
  ])("%s, and the rest is explained (%#)", async (cause, S) => {
    const { faults, statuses, exitCode } = await explained(lines({ ...client, S }, "I s A B S K M1"));
    expect([faults, statuses.M1, exitCode]).toEqual([
      [expect.stringContaining(`log, line 5: ${cause}`)],
      "explained",
      2,
    ]);
  });

  test.each([
    ["hex", bytes("1234567890123456")],
    ["decimal", bytes("0462d53c8abac0")],
  ])("a salt of digits is read as %s if x shows that", async (_form, s) => {
    const x = PLAIN.x({ ...client, s: s.toString("hex") });
    expect(await explained(lines({ ...client, s: "1234567890123456", x }, "I P s x"))).toMatchObject({
      statuses: all("x"),
      faults: [],
    });
  });

  test("and is called ambiguous if nothing does", async () => {
    const { faults } = await explained(lines({ ...client, s: "1234567890123456" }, "I s A B M1"));
    expect(faults).toEqual([expect.stringMatching(/line 2: this may be s as hex, or s as decimal/)]);
  });
});
