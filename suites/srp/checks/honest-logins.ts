import { Skip, Violation } from "../../../src/harness/outcomes.js";
import { S_ITSELF, type Value } from "../formulas.js";
import { Peer } from "../handshakes.js";
import { Library, type SrpOps } from "../library.js";
import { CLIENT, type Side } from "../sides.js";
import { NEGATIVE_BASE_SAMPLES } from "../study.js";
import { type SrpCheck, sideCheck } from "./context.js";

/** Each check's own value, and the hashes inside its formula, if the dialect has them. */
const ZERO_CHECKS: [Value, ...Value[]][] = [
  ["s"],
  ["x", "inner"],
  ["v"],
  ["A"],
  ["B"],
  ["u"],
  ["S"],
  ["K"],
  ["M1", "H(I)"],
  ["M2"],
];

/** An id that differs from another by case alone would clash as a file name or an anchor. */
const NAMES: Partial<Record<Value, string>> = { s: "salt", S: "secret", K: "key" };

/** Says in which kind of login the library failed. */
async function logInWith(what: string, steps: Promise<void>): Promise<void> {
  try {
    await steps;
  } catch (error) {
    if (error instanceof Violation) throw new Violation(`A login fails ${what}. ${error.message}`, error.details);
    throw error;
  }
}

function leadingZero(side: Side, [own, ...inner]: [Value, ...Value[]]): SrpCheck {
  const hint = `Keep ${own} at one width: a big integer, or hex of odd length, loses it on the way.`;
  const name = `leading-zero-in-${NAMES[own] ?? own.toLowerCase()}`;
  return sideCheck(side, name, { covers: ["SRPLIB-4"], hint }, async ({ library, study }) => {
    const { dialect } = await study.peer(library, side);
    const value = own === "K" && dialect.formulas.K === S_ITSELF ? "S" : own;
    const present = await study.values(library, side);
    if (!present.includes(value)) {
      throw new Skip(
        "feature",
        `The ${side.name}'s ${value} was not determined. The adapter has to give it, or check it.`,
      );
    }
    let how = "";
    for (const each of [...inner.filter((each) => present.includes(each)), value]) {
      await study.settle(library, side, { value: each, depth: "digit" });
      how = await study.settle(library, side, { value: each, depth: "byte" });
    }
    return how;
  });
}

export const leadingZeros = (side: Side): SrpCheck[] =>
  ZERO_CHECKS.filter(([value]) => side === CLIENT || value !== "x").map((values) => leadingZero(side, values));

export const negativeBase: SrpCheck = sideCheck(
  CLIENT,
  "negative-base",
  { covers: ["SRPLIB-5"], hint: "Reduce B − k·v mod N before it is raised to a power: it can be negative." },
  async ({ library, study }) => {
    await logInWith("when B is less than k·v mod N", study.negativeBase(library));
    return `${NEGATIVE_BASE_SAMPLES} logins: the odds that no exponent was odd are 1 in 2^${NEGATIVE_BASE_SAMPLES}`;
  },
);

/** Sends A and B as a library that writes big integers does. */
class UnpaddedWire extends Library {
  override call<Name extends keyof SrpOps>(op: Name, fields: SrpOps[Name]["request"]) {
    const short = Object.entries(fields).map(([name, hex]) => [
      name,
      /^[AB]$/.test(name) ? hex.replace(/^(00)+/, "") : hex,
    ]);
    return super.call(op, Object.fromEntries(short) as SrpOps[Name]["request"]);
  }
}

export const shortPublicValue = (side: Side): SrpCheck =>
  sideCheck(
    side,
    `takes-short-${side.ours.toLowerCase()}`,
    { covers: ["SRPLIB-13"], hint: `Pad ${side.ours} before you hand it to a library that hashes it as it arrived.` },
    async ({ library, study }) => {
      const dialect = await study.withWidths(library, side, [side.ours]);
      const peer = new Peer(new UnpaddedWire(library.adapter, library.scope), side, dialect);
      const login = peer.logIn({ zero: { value: side.ours, depth: "byte" } });
      await logInWith(`when ${side.ours} arrives without its leading zero byte`, login);
    },
  );

export const utf8Text = (side: Side): SrpCheck =>
  sideCheck(
    side,
    "text-is-utf8",
    { covers: ["SRPLIB-14"], hint: "Encode text as UTF-8, not Latin-1 or UTF-16, in the library and the adapter." },
    async ({ library, study }) => {
      const peer = await study.peer(library, side);
      // No normalization and no SASLprep changes these.
      await logInWith("when I and P are not ASCII", peer.logIn({ ...peer.ordinary, text: "-é-ж-語" }));
    },
  );
