import { isDeepStrictEqual } from "node:util";
import { KeywrapError } from "../crypto/errors.js";
import { SeededRandom } from "../harness/base/seeded-random.js";
import type { Draft, DraftGroup } from "./cases/draft.js";
import { FLAGS } from "./cases/flags.js";
import { CASES } from "./cases/index.js";
import { compute, type Fields, type LibraryOp, requestIn, resultIn, slugOf, type VectorFile } from "./format.js";
import { reference } from "./reference.js";

/** The case's own fields. Its author says whether it is valid, and the reference has to agree. */
async function complete(op: LibraryOp, draft: Draft<object>): Promise<Fields> {
  const { comment, request, valid, gives, loneSurrogates } = draft;
  const inputs = { ...requestIn(op, { ...request }), ...(loneSurrogates && { loneSurrogates }) };
  const outcome = await compute(reference, op, inputs);
  const disagreement = (what: string) => new Error(`The reference ${what} the ${op} case "${comment}"`);
  if (outcome instanceof KeywrapError) {
    if (valid) throw disagreement(`refuses (${outcome.message})`);
    // Only spec/site-data.md gives names to a library's refusals.
    return { ...inputs, ...(op === "decryptSiteData" && { reason: outcome.code }) };
  }
  if (!valid) throw disagreement("accepts");
  if (gives && !isDeepStrictEqual(resultIn(op, outcome), gives)) throw disagreement("has another result for");
  return { ...inputs, ...outcome };
}

/** The same on every machine and in every run. */
export async function generateFile(op: LibraryOp): Promise<VectorFile> {
  const groups: readonly DraftGroup<object>[] = await CASES[op](new SeededRandom("vectors", op));
  const testGroups = [];
  let tcId = 0;
  for (const { name, requirements, flag, drafts } of groups) {
    const tests = drafts.map(async (draft) => ({
      tcId: ++tcId,
      comment: draft.comment,
      flags: [flag],
      ...(await complete(op, draft)),
      result: draft.valid ? ("valid" as const) : ("invalid" as const),
    }));
    testGroups.push({ name, requirements, tests: await Promise.all(tests) });
  }
  return {
    formatVersion: 1,
    algorithm: op,
    schema: `${slugOf(op)}.schema.json`,
    numberOfTests: tcId,
    notes: Object.fromEntries(groups.map(({ flag }) => [flag, { description: FLAGS[flag] }])),
    testGroups,
  };
}
