import { isDeepStrictEqual } from "node:util";
import { KeywrapError } from "../../../src/crypto/errors.js";
import { toAsciiJson } from "../../../src/harness/adapters/process.js";
import { TargetLost } from "../../../src/harness/base/outcomes.js";
import { compute, type LibraryOp, resultIn, type VectorCase } from "../../../src/vectors/format.js";
import { MISTAKES } from "../../shared/mistakes/index.js";
import type { Mistake } from "../../shared/mistakes/mistake.js";
import { naming, thoseThat } from "../../shared/mistakes/naming.js";
import { type Answer, type Attempt, attempt } from "../driver/attempt.js";
import type { LibraryContext } from "../driver/session.js";

/** The fields that differ, in ASCII: two forms of one text look alike otherwise. */
export function differences(expected: Answer, seen: Answer): { expected: string; seen: string } {
  const show = (answer: Answer, other: Answer): string => {
    if (answer === "refused") return "a refusal";
    const differing = Object.entries(answer).filter(([name, value]) => other === "refused" || other[name] !== value);
    return toAsciiJson(Object.fromEntries(differing));
  };
  return { expected: show(expected, seen), seen: show(seen, expected) };
}

const worked = new WeakMap<VectorCase, Map<Mistake, Answer | undefined>>();

/** Remembered, because each of the mutants asks for the same cases. */
async function answerOf(mistake: Mistake, op: LibraryOp, vector: VectorCase): Promise<Answer | undefined> {
  const answers = worked.get(vector) ?? new Map<Mistake, Answer | undefined>();
  worked.set(vector, answers);
  if (!answers.has(mistake)) {
    // A mistake may break down on input that it was not written for; then it is not the adapter's.
    const outcome = await compute(mistake.handlers, op, vector).catch(() => undefined);
    answers.set(mistake, outcome instanceof KeywrapError ? "refused" : outcome && resultIn(op, outcome));
  }
  return answers.get(mistake);
}

async function reproduces(mistake: Mistake, op: LibraryOp, attempts: readonly Attempt[]): Promise<boolean> {
  for (const { vector, answer } of attempts) {
    if (!isDeepStrictEqual(await answerOf(mistake, op, vector), answer)) return false;
  }
  return true;
}

const fitting = (op: LibraryOp, candidates: readonly Mistake[], attempts: readonly Attempt[]): Promise<Mistake[]> =>
  thoseThat(candidates, (mistake) => reproduces(mistake, op, attempts));

/** Many faults end in refusing everything, so this asks the adapter whether it accepts what each mistake would. */
async function probed(
  context: LibraryContext,
  op: LibraryOp,
  candidates: readonly Mistake[],
  vector: VectorCase,
): Promise<Mistake[]> {
  return thoseThat(candidates, async (mistake) => {
    if (mistake.probe?.op !== op) return false;
    const probe = await attempt(context, op, { ...vector, ...(await mistake.probe.changes(vector)) });
    return probe.answer !== "refused" && reproduces(mistake, op, [probe]);
  });
}

async function suspects(
  context: LibraryContext,
  op: LibraryOp,
  attempts: readonly Attempt[],
  firstWrong: Attempt,
): Promise<Mistake[]> {
  const { vector, answer } = firstWrong;
  const fullCost = vector.flags.includes("FullCost");
  const known = MISTAKES.filter(({ handlers, atFullCost = false }) => op in handlers && atFullCost === fullCost);
  const candidates = await fitting(op, known, [firstWrong]);
  if (attempts.every((each) => each.answer === "refused")) return probed(context, op, candidates, vector);
  const throughout = await fitting(op, candidates, attempts);
  if (vector.result === "valid" && answer === "refused") {
    const confirmed = await probed(context, op, throughout, vector);
    return throughout.filter((mistake) => mistake.probe?.op !== op || confirmed.includes(mistake));
  }
  // One wrong result is evidence enough for an adapter with several faults. One refusal or acceptance is not.
  return throughout.length === 0 && vector.result === "valid" ? candidates : throughout;
}

/** Names the known mistakes that give the adapter's answers. It only words a hint: the vectors have judged already. */
export async function diagnose(...failure: Parameters<typeof suspects>): Promise<string | undefined> {
  const found = await suspects(...failure).catch((error) => {
    // The failure stands even if a probe loses the adapter; the next check reports that.
    if (error instanceof TargetLost) return [];
    throw error;
  });
  return naming(found);
}
