import { COGNITO_GROUP, GROUPS, type Group, TELEGRAM_GROUP } from "../formulas/groups.js";
import type { Hash } from "../formulas/hashes.js";
import { parseFormula } from "../formulas/parse.js";
import { STEPS, type Step, type Term } from "../formulas/terms.js";
import type { Widths } from "../formulas/widths.js";
import { type Rules, slotsOf } from "./dialect.js";

export interface KnownLibrary extends Rules {
  readonly name: string;
  /** The groups and hashes at which its formulas were measured. */
  readonly settings: readonly (readonly [group: Group, hash: Hash])[];
  /** It has no server, and checks no M2. */
  readonly clientOnly?: boolean;
}

type Texts = Partial<Record<Step, string>>;

const RFC_FORMULAS: Texts = {
  k: "H(N ‖ PAD(g))",
  x: 'H(s ‖ H(I ‖ ":" ‖ P))',
  u: "H(A ‖ B)",
  K: "H(S)",
  M1: "H((H(N) xor H(g)) ‖ H(I) ‖ s ‖ A ‖ B ‖ K)",
  M2: "H(A ‖ M1 ‖ K)",
};

/** The formulas of `srp-rfc5054` but for these changes. A value with no width named has its full one. */
function rulesWith(changes: Texts = {}): Rules {
  const texts = { ...RFC_FORMULAS, ...changes };
  const formulas: Partial<Record<Step, Term>> = {};
  let widths: Widths = {};
  for (const step of STEPS) {
    const parsed = texts[step] && parseFormula(step, texts[step]);
    if (!parsed) continue;
    formulas[step] = parsed.formula;
    widths = { ...widths, ...parsed.widths };
  }
  const full = [...slotsOf({ formulas, widths }).keys()].map((slot) => [slot, widths[slot] ?? ["PAD"]]);
  return { formulas, widths: Object.fromEntries(full) };
}

/** RFC 5054 has k, x and u. It leaves the rest to TLS, so K, M1 and M2 are those of spec/srp.md. */
export const RFC_5054 = rulesWith();

const setTo = (...settings: (readonly [bits: number, hash: Hash])[]): KnownLibrary["settings"] =>
  settings.flatMap(([size, hash]) => GROUPS.filter(({ bits }) => bits === size).map((group) => [group, hash] as const));

const USUAL = [2048, "SHA-256"] as const;
const PLAIN_K = { k: "H(N ‖ g)" };
const PYTHON_SETTINGS = setTo(USUAL, [2048, "SHA-1"], [4096, "SHA-512"]);
const python = (generator: string): Texts => ({
  x: 'H(MIN(s) ‖ H(I ‖ ":" ‖ P))',
  K: "H(MIN(S))",
  M1: `H((H(N) xor H(${generator})) ‖ H(I) ‖ MIN(s) ‖ MIN(A) ‖ MIN(B) ‖ K)`,
  M2: "H(MIN(A) ‖ M1 ‖ K)",
});

/** test/interop/srp-libraries.test.ts measures each entry again. */
export const KNOWN_LIBRARIES: readonly KnownLibrary[] = [
  { name: "Keywrapping srp-rfc5054", settings: setTo(USUAL), ...RFC_5054 },
  { name: "Keywrapping srp-plain-k", settings: setTo(USUAL), ...rulesWith(PLAIN_K) },
  { name: "secure-remote-password 0.3.1", settings: setTo(USUAL), ...rulesWith(PLAIN_K) },
  { name: "fast-srp-hap 2.0.4, HAP mode", settings: setTo(USUAL, [3072, "SHA-512"]), ...RFC_5054 },
  { name: "fast-srp-hap 2.0.4, with SHA-1", settings: setTo([1024, "SHA-1"]), ...rulesWith({ K: "MGF1(S)" }) },
  { name: "jsrp 0.2.4", settings: setTo(USUAL, [4096, "SHA-256"]), ...rulesWith({ M1: "H(A ‖ B ‖ K)" }) },
  {
    name: "tssrp6a 3.0.0",
    settings: setTo(USUAL, [2048, "SHA-512"]),
    ...rulesWith({
      x: "H(MIN(s) ‖ H(P))",
      K: "S",
      M1: "H(MIN(A) ‖ MIN(B) ‖ MIN(S))",
      M2: "H(MIN(A) ‖ MIN(M1) ‖ MIN(S))",
    }),
  },
  {
    name: "Python srp 1.0.20",
    settings: PYTHON_SETTINGS,
    ...rulesWith({ ...python("g"), ...PLAIN_K, u: "H(MIN(A) ‖ MIN(B))" }),
  },
  { name: "Python srp 1.0.20, RFC 5054 mode", settings: PYTHON_SETTINGS, ...rulesWith(python("PAD(g)")) },
  {
    name: "BouncyCastle 1.72",
    settings: setTo(USUAL, [1024, "SHA-1"]),
    ...rulesWith({ M1: "H(A ‖ B ‖ S)", M2: "H(A ‖ PAD(M1) ‖ S)" }),
  },
  {
    name: "wolfSSL 5.5.4",
    settings: setTo(USUAL, [1024, "SHA-1"]),
    ...rulesWith({
      K: "MGF1(MIN(S))",
      M1: "H((H(N) xor H(g)) ‖ H(I) ‖ s ‖ SENT(A) ‖ SENT(B) ‖ K)",
      M2: "H(SENT(A) ‖ M1 ‖ K)",
    }),
  },
  {
    name: "amazon-cognito-identity-js 6.3.22",
    settings: [[COGNITO_GROUP, "SHA-256"]],
    clientOnly: true,
    ...rulesWith({
      k: "H(SIGNED(N) ‖ g)",
      x: 'H(SIGNED(s) ‖ H(pool ‖ I ‖ ":" ‖ P))',
      u: "H(SIGNED(A) ‖ SIGNED(B))",
      K: 'HKDF(SIGNED(S), SIGNED(u), "Caldera Derived Key", 16)',
      M1: "HMAC(K, pool ‖ I ‖ secretBlock ‖ timestamp)",
      M2: undefined,
    }),
  },
  {
    name: "telegram 2.26.22",
    settings: [[TELEGRAM_GROUP, "SHA-256"]],
    clientOnly: true,
    ...rulesWith({
      x: "H(salt2 ‖ PBKDF2-SHA-512(H(salt2 ‖ H(s ‖ P ‖ s) ‖ salt2), s, 100000, 64) ‖ salt2)",
      M1: "H((H(N) xor H(PAD(g))) ‖ H(s) ‖ H(salt2) ‖ A ‖ B ‖ K)",
      M2: undefined,
    }),
  },
];
