import { KeywrapError } from "../../../src/crypto/errors.js";
import { compute, type Fields, type LibraryOp } from "../../../src/vectors/format.js";
import { MISTAKES } from "./index.js";
import type { Mistake } from "./mistake.js";

const MOST_NAMED = 3;

/** Nothing if the mistake refuses, or breaks down on input that it was not written for. */
export async function resultOf(
  { handlers }: Pick<Mistake, "handlers">,
  op: LibraryOp,
  request: Fields,
): Promise<Fields | undefined> {
  const outcome = await compute(handlers, op, request).catch(() => undefined);
  return outcome instanceof KeywrapError ? undefined : outcome;
}

/** Those that are cheap to try in this op. */
export const mistakesIn = (op: LibraryOp): Mistake[] =>
  MISTAKES.filter(({ handlers, atFullCost }) => op in handlers && !atFullCost);

export async function thoseThat(
  mistakes: readonly Mistake[],
  fits: (mistake: Mistake) => Promise<unknown>,
): Promise<Mistake[]> {
  const found = [];
  for (const mistake of mistakes) if (await fits(mistake)) found.push(mistake);
  return found;
}

/** A diagnosis, unless no mistake fits or so many that none is singled out. */
export function naming(found: readonly Mistake[]): string | undefined {
  const deeds = [...new Set(found.map(({ does }) => does))];
  if (deeds.length === 0 || deeds.length > MOST_NAMED) return undefined;
  return `These are the answers of a library that ${deeds.join("; or of one that ")}.`;
}

/** Names the mistake with which `sealed` is a frame, for one that does not open as it should. */
export async function explainFrame(frame: Fields, sealed: string): Promise<string | undefined> {
  const opens = (mistake: Mistake) => resultOf(mistake, "openFrame", { ...frame, sealed });
  return naming(await thoseThat(mistakesIn("sealFrame"), opens));
}
