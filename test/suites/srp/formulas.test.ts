import { createHash, createHmac, scryptSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { candidatesFor } from "../../../suites/srp/model/dialects/candidates.js";
import { evaluate } from "../../../suites/srp/model/formulas/evaluate.js";
import { FUNCTIONS, SPELLINGS, WIDTH_FUNCTIONS } from "../../../suites/srp/model/formulas/functions.js";
import { formulasFor } from "../../../suites/srp/model/formulas/grammar.js";
import { GROUPS } from "../../../suites/srp/model/formulas/groups.js";
import { algorithmOf, digest, HASHES } from "../../../suites/srp/model/formulas/hashes.js";
import { parseFormula, parseStatements } from "../../../suites/srp/model/formulas/parse.js";
import { formulaText } from "../../../suites/srp/model/formulas/print.js";
import { inOrder } from "../../../suites/srp/model/formulas/rarity.js";
import { PLAIN, stylesAfter } from "../../../suites/srp/model/formulas/styles.js";
import { STEPS } from "../../../suites/srp/model/formulas/terms.js";
import { written } from "../../../suites/srp/model/formulas/widths.js";
import { bytes } from "../../support/srp-library.js";

const hex = (value) => Buffer.from(value).toString("hex");
const sha1 = (text) => createHash("sha1").update(text).digest("hex");

function computed(text) {
  const scope = { group: GROUPS[0], hash: "SHA-1", I: "Ann", P: "pw", values: { s: bytes("0102") } };
  return hex(
    evaluate("x", parseFormula("x", text).formula, scope, (_slot, value, spelling) => written(value, spelling, "PAD")),
  );
}

describe("the notation", () => {
  test.each([
    ['H(I || ":" | P)', sha1("Ann:pw")],
    ["H(UPPER(I), LOWER(I), hex(s), HEX(0xab), DEC(s), BASE64(s))", sha1("ANNann0102AB258AQI=")],
    ["LE(s) ‖ SIZED(s) ‖ FIRST(s, 1) ‖ LAST(s, 1)", "02010000000201020102"],
    ["s xor 0xff ‖ MIN(0x0001) ‖ SIGNED(0x80) ‖ 3", "01fd01008003"],
    ["POW(s, 2)", (258 ** 2).toString(16).padStart(6, "0")],
    ["PAD(s)", "0102".padStart(256, "0")],
    ["sha256(P)", createHash("sha256").update("pw").digest("hex")],
    ["HMAC-SHA-512(s, P)", createHmac("sha512", bytes("0102")).update("pw").digest("hex")],
    ["SCRYPT(P, s, 16, 1, 1, 8)", hex(scryptSync("pw", bytes("0102"), 8, { N: 16, r: 1, p: 1 }))],
  ])("%s", (text, expected) => expect(computed(text)).toBe(expected));

  test.each([
    ["K = H(S", "`)` was expected at its end"],
    ["K = H(S) S", "at `S`"],
    ["K = ", "a value was expected"],
    ['K = H("S)', "a value was expected"],
    ["K = WHIRLPOOL(S)", "no function `WHIRLPOOL`"],
    ["K = constructor(S)", "no function `constructor`"],
    ["K = HMAC(S)", "takes 2 arguments, not 1"],
    ["K = H(P)", "P cannot be used"],
    ["u = H(S)", "S cannot be used"],
    ["K = H(0xabc)", "whole bytes"],
    ["x = PBKDF2(P, s, 99999999999, 32)", "a number from 1 to"],
    ["x = SCRYPT(P, s, 1000, 8, 1, 32)", "power of 2"],
    ["S = H(A)", "starts with one of"],
  ])("%s is refused", (statement, cause) => expect(() => parseStatements([statement])).toThrow(cause));

  test.each(STEPS)("each formula for %s that the suite may print can be stated", (step) => {
    const texts = stylesAfter(PLAIN).flatMap(([, style]) =>
      [...inOrder(formulasFor(step, { style, hash: "SHA-256", context: ["realm"] }), 4)].map((formula) =>
        formulaText(step, formula),
      ),
    );
    expect(texts.length).toBeGreaterThan(50);
    expect(texts.filter((text) => formulaText(step, parseFormula(step, text).formula) !== text)).toEqual([]);
  });

  test("the spec has every function and hash", () => {
    const page = readFileSync("spec/srp-libraries.md", "utf8");
    for (const name of [...Object.keys(FUNCTIONS), ...SPELLINGS, ...WIDTH_FUNCTIONS])
      expect(page).toMatch(new RegExp(`\`${name}[(\`]`));
    for (const hash of HASHES) expect(page).toContain(hash);
  });

  test.each(HASHES)("%s is one function, whichever library computes it", (hash) => {
    expect(hex(digest(hash, bytes("616263")))).toBe(hex(algorithmOf(hash).portable(bytes("616263"))));
  });
});

describe("the grammar", () => {
  const spelt = (...inputs) => inputs.flatMap((input) => [`H(${input})`, `H(hex(${input}))`, `H(HEX(${input}))`]);
  const long = ["g", "PAD(g)"].flatMap((g) =>
    ["K", "S"].map((key) => `H((H(N) xor H(${g})) ‖ H(I) ‖ s ‖ A ‖ B ‖ ${key})`),
  );

  test.each([
    ["k", [...spelt("N ‖ PAD(g)", "N ‖ g"), ...spelt("N ‖ TRIM(g)").slice(1), "3", "H(PAD(g) ‖ N)", "H(g ‖ N)"]],
    [
      "x",
      [
        ...spelt(...['I ‖ ":" ‖ P', "P", '":" ‖ P', "I ‖ P"].map((inner) => `s ‖ H(${inner})`)),
        "H(s ‖ P)",
        'H(s ‖ I ‖ ":" ‖ P)',
      ],
    ],
    ["u", spelt("A ‖ B", "B ‖ A")],
    ["K", [...spelt("S"), "S", "INTERLEAVE(S)", "MGF1(S)"]],
    ["M1", [...long, ...spelt("A ‖ B ‖ K", "A ‖ B ‖ S"), "H((H(N) xor H(g)) ‖ I ‖ s ‖ A ‖ B ‖ K)"]],
    ["M2", spelt("A ‖ M1 ‖ K", "A ‖ M1 ‖ S")],
  ])("comes early to each %s that a released report may name, under that name", (step, released) => {
    const early = inOrder(candidatesFor(step, { context: [], stated: [] }, "SHA-256", PLAIN), 5);
    expect([...early].map(({ formula }) => formulaText(step, formula))).toEqual(expect.arrayContaining(released));
  });
});
