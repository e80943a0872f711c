import { CouldNotRun, ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { type Challenge, challenge } from "../cases/guesses/challenges.js";
import { findWeakText, type Strength, strengthOf, UNGUESSABLE_BITS } from "../cases/guesses/strength.js";
import { guessAt, partlyRight, unlike } from "../cases/guesses/wrong-codes.js";
import { shelteredCheck } from "../driver/check.js";
import type { Driver } from "../driver/driver.js";
import { PutOff } from "../driver/line.js";
import type { CodePurpose } from "../driver/ops.js";
import { endingOf } from "../driver/takes.js";

/** So many rise by chance once in 479 million runs. */
const SAMPLES = 12;
const MOST_GUESSES = 100;
const LEAST_ODDS = 10_000;

async function isMetBy(mailed: Challenge, code: string): Promise<boolean> {
  await endingOf(mailed.answer(code));
  return mailed.isMet();
}

/** Each try has a code of its own, since a server may allow only one. */
async function expectAllCounts(drawn: Challenge[], guess: (code: string) => string, strength: Strength): Promise<void> {
  const { bits, bitsPerCharacter } = strength;
  const kept = Math.max(1, Math.floor(Math.min(bits - bitsPerCharacter, 0.75 * UNGUESSABLE_BITS) / bitsPerCharacter));
  for (const [what, make] of Object.entries(partlyRight(kept))) {
    const mailed = drawn.pop();
    const wrong = mailed && make(mailed.text, guess(mailed.text));
    if (wrong === undefined || !mailed || wrong.toLowerCase() === mailed.text.toLowerCase()) continue;
    const seen = `${JSON.stringify(wrong)} for ${mailed.text}`;
    ensure(!(await isMetBy(mailed, wrong)), `${what} is taken.`, { seen, hint: "Compare all of the code." });
  }
}

async function expectLimit(system: Driver, mailed: Challenge, guess: () => string, { bits, why }: Strength) {
  const allowed = Math.min(MOST_GUESSES, Math.floor(Math.round(2 ** bits) / LEAST_ODDS));
  let made = 0;
  try {
    await system.line.impatiently(async () => {
      for (; made < allowed; made++) await endingOf(mailed.answer(guess()));
      await endingOf(mailed.answer(mailed.text));
    });
  } catch (error) {
    if (error instanceof PutOff && made > 0) return `A rate limit stopped guess ${made + 1}.`;
    throw error;
  }
  const after = allowed > 0 ? `, and still works at guess ${allowed + 1}` : "";
  ensure(!(await mailed.isMet()), `The code ${why}, so at most ${Math.ceil(bits)} random bits${after}.`, {
    expected: `${UNGUESSABLE_BITS} random bits; or at most ${MOST_GUESSES} guesses, and odds of 1 in ${LEAST_ODDS} or less`,
    seen: mailed.text,
  });
  return `It no longer works after ${allowed} wrong guesses.`;
}

async function judgeCodes(system: Driver, purpose: CodePurpose): Promise<string> {
  const draw = () => setUp(`have a ${purpose} code mailed`, () => challenge(system, purpose));
  const drawn: Challenge[] = [];
  while (drawn.length < SAMPLES) drawn.push(await draw());
  const codes = drawn.map(({ text }) => text);
  const strength = strengthOf(codes);
  // A generator gives itself away by values in a row, and the account's own first code may have come between.
  const inARow = drawn.flatMap((each) => [...each.earlier.map((text) => ({ ...each, text })), each]);
  const isOneKind = inARow.length > drawn.length && new Set(inARow.map(({ text }) => text.length)).size === 1;
  const weak = (await findWeakText(drawn)) ?? (isOneKind ? await findWeakText(inARow) : undefined);
  ensure(!weak, `The code ${weak?.how}.`, { seen: weak?.seen });

  const guess = (code: string) => guessAt(code, codes, system.scope.random);
  const control = drawn.pop();
  if (!control || !(await isMetBy(control, control.text)))
    throw new CouldNotRun(`The right ${purpose} code does not work.`);
  const spied = drawn.pop();
  const how = spied && (await spied.derive(unlike(spied.text)));
  ensure(!how, `The code ${how}.`, { hint: "Send the code by mail alone." });
  await expectAllCounts(drawn, guess, strength);
  const form = `The code ${strength.why}.`;
  if (strength.bits >= UNGUESSABLE_BITS) return form;
  const last = await draw();
  return `${form} ${await expectLimit(system, last, () => guess(last.text), strength)}`;
}

/** They run alone, since a server may answer many wrong codes with a rate limit for all. */
export const codeChecks = (["reset", "verify", "login"] as const).map((purpose) =>
  shelteredCheck(
    `system/codes/${purpose}-code-cannot-be-guessed`,
    {
      covers: ["SYS-32"],
      exclusive: true,
      hint: "Draw the code from a cryptographic generator, and end a short one after a few wrong guesses.",
    },
    (system) => judgeCodes(system, purpose),
  ),
);
