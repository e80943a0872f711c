import { Skip, Violation } from "../../../src/harness/base/outcomes.js";
import { logInShort } from "../cases/as-sent.js";
import { type SrpCheck, type SrpContext, sideCheck } from "../cases/context.js";
import type { Gap } from "../cases/identification.js";
import { NEGATIVE_BASE_SAMPLES, Unknowable } from "../cases/study.js";
import { CLIENT, type Side } from "../driver/sides.js";
import { hasNoKey } from "../model/dialects/dialect.js";
import type { Value } from "../model/formulas/terms.js";
import { stepOf } from "../model/formulas/widths.js";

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
async function logInWith(what: string, steps: Promise<void>, diagnosis?: string): Promise<void> {
  try {
    await steps;
  } catch (error) {
    if (!(error instanceof Violation)) throw error;
    throw new Violation(`A login fails ${what}. ${error.message}`, {
      ...error.details,
      ...(diagnosis && { diagnosis }),
    });
  }
}

/** The formulas that each value goes into, or comes from, beyond those that the suite needs to reach M1. */
const BEYOND_M1: Partial<Record<Value, readonly Gap["value"][]>> = {
  x: ["x"],
  A: ["M2"],
  B: ["M2"],
  S: ["K", "M2"],
  K: ["K", "M2"],
  M1: ["M2"],
  M2: ["M2"],
};

/** A login that worked as far as the suite could follow it says nothing of these steps, if they are not known. */
function requireKnown({ study }: SrpContext, side: Side, steps: readonly Gap["value"][] = []): void {
  if (study.resultFor(side).gaps?.some(({ value }) => steps.includes(value))) throw new Unknowable();
}

function leadingZero(side: Side, [own, ...inner]: [Value, ...Value[]]): SrpCheck {
  const hint = `Keep ${own} at one width: a big integer, or hex of odd length, loses it on the way.`;
  const name = `leading-zero-in-${NAMES[own] ?? own.toLowerCase()}`;
  return sideCheck(side, name, { covers: ["SRPLIB-4"], hint }, async (context) => {
    const { library, study } = context;
    const { dialect } = await study.peer(library, side);
    const value = own === "K" && hasNoKey(dialect) ? "S" : own;
    const present = await study.values(library, side);
    if (!present.includes(value)) {
      requireKnown(context, side, BEYOND_M1[own]);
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
    requireKnown(context, side, BEYOND_M1[own]);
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

export const shortPublicValue = (side: Side): SrpCheck =>
  sideCheck(
    side,
    `takes-short-${side.ours.toLowerCase()}`,
    { covers: ["SRPLIB-13"], hint: `Pad ${side.ours} before you hand it to a library that hashes it as it arrived.` },
    async (context) => {
      const { library, study } = context;
      const dialect = await study.withWidths(library, side, [side.ours]);
      const steps = (await study.asArrived(library, side)).map(stepOf).join(", ");
      const diagnosis =
        steps && `It hashes ${side.ours} in ${steps} as it arrived. Pad ${side.ours} before you hand it over.`;
      await logInWith(
        `when ${side.ours} arrives without its leading zero byte`,
        logInShort(library, side, dialect),
        diagnosis,
      );
      requireKnown(context, side, BEYOND_M1[side.ours]);
    },
  );

export const utf8Text = (side: Side): SrpCheck =>
  sideCheck(
    side,
    "text-is-utf8",
    { covers: ["SRPLIB-14"], hint: "Encode text as UTF-8, not Latin-1 or UTF-16, in the library and the adapter." },
    async (context) => {
      const peer = await context.study.peer(context.library, side);
      // No normalization and no SASLprep changes these.
      await logInWith("when I and P are not ASCII", peer.logIn({ ...peer.ordinary, text: "-ø-ж-語" }));
      requireKnown(context, side, ["x"]);
    },
  );
