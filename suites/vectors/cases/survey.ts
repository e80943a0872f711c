import { CouldNotRun } from "../../../src/harness/base/outcomes.js";
import { casesOf, type VectorCase, type VectorFile } from "../../../src/vectors/format.js";
import { type Attempt, attempt } from "../driver/attempt.js";
import type { LibraryContext } from "../driver/session.js";

/** With fewer cases on either side, some trait would part them by chance. */
const LEAST_ON_A_SIDE = 6;

const HEX = /^(?:[0-9a-f]{2})+$/;

const TRAITS: readonly { has(value: string): boolean; says(name: string): string }[] = [
  {
    has: (value) => HEX.test(value) && /^[89a-f]/.test(value),
    says: (name) => `${name} starts with a byte of 0x80 or more: it is read as a signed number, or gains a sign byte`,
  },
  {
    has: (value) => HEX.test(value) && value.startsWith("0"),
    says: (name) => `${name} starts with a zero digit: it passes through a number, and loses its width`,
  },
  {
    has: (value) => /\P{ASCII}/u.test(value),
    says: (name) => `${name} is not ASCII: it is not normalized as the spec says, or not encoded as UTF-8`,
  },
];

const surveys = new WeakMap<object, Map<VectorFile, Promise<Attempt[]>>>();

/** The adapter's answers to all valid cases of a file that cost little. It is asked once in a run, after a failure. */
export function survey(context: LibraryContext, file: VectorFile): Promise<Attempt[]> {
  const byFile = surveys.get(context.adapter) ?? new Map<VectorFile, Promise<Attempt[]>>();
  surveys.set(context.adapter, byFile);
  const ask = async (): Promise<Attempt[]> => {
    const { adapter } = context;
    const isAsked = ({ result, flags, method }: VectorCase) =>
      result === "valid" &&
      !flags.includes("FullCost") &&
      (!String(method).startsWith("srp-") || adapter.declared.methods.includes(String(method)));
    const attempts = [];
    for (const vector of casesOf(file).filter(isAsked)) attempts.push(await attempt(context, file.algorithm, vector));
    return attempts.filter(({ answer }) => !(answer instanceof CouldNotRun));
  };
  // The failure stands even if this loses the adapter; the next check reports that.
  const attempts = byFile.get(file) ?? ask().catch(() => []);
  byFile.set(file, attempts);
  return attempts;
}

const valuesOf = ({ vector }: Attempt): Record<string, unknown> => ({ ...vector.intermediates, ...vector });

/** Names what all wrong cases have and no right one has, for a mistake that is on no list. */
export function partingTrait(attempts: readonly Attempt[]): string | undefined {
  const wrong = attempts.filter(({ right }) => !right);
  const [first] = wrong;
  if (!first || Math.min(wrong.length, attempts.length - wrong.length) < LEAST_ON_A_SIDE) return undefined;
  const names = Object.keys(valuesOf(first)).filter((name) => name !== "comment");
  const fitting = names.flatMap((name) =>
    TRAITS.filter(({ has }) => attempts.every((each) => has(String(valuesOf(each)[name])) !== each.right)).map(
      ({ says }) => says(name),
    ),
  );
  return fitting.length === 1 ? `It is wrong exactly when ${fitting[0]}.` : undefined;
}
