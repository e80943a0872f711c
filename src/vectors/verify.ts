import { isDeepStrictEqual } from "node:util";
import { isObject } from "../crypto/bytes.js";
import { KeywrapError } from "../crypto/errors.js";
import { messageOf } from "../harness/base/outcomes.js";
import { LIBRARY_OPS } from "./files.js";
import { casesOf, compute, type Fields, type LibraryOp, type VectorCase, type VectorFile } from "./format.js";
import { generateFile } from "./generate.js";
import { reference } from "./reference.js";
import { OPINIONS, type Opinion } from "./second/index.js";
import { bookkeepingFaults, schemaFaults } from "./structure.js";

export interface FileResult {
  readonly cases: number;
  /** Who recomputed how many cases, besides the reference. */
  readonly secondOpinions: readonly { readonly name: string; readonly cases: number }[];
  readonly faults: readonly string[];
}

const REFERENCE: Opinion = { name: "the reference", route: reference };

const named = ({ tcId, comment }: VectorCase): string => `case ${tcId} (${comment})`;

const differingFields = (one: Fields, other: Fields, names: readonly string[]): string[] =>
  [...new Set(names)].filter((name) => !isDeepStrictEqual(one[name], other[name]));

async function objection({ route }: Opinion, op: LibraryOp, vector: VectorCase): Promise<string | undefined> {
  const outcome = await compute(route, op, vector);
  if (outcome instanceof KeywrapError) {
    if (vector.result === "valid") return "refuses it";
    return vector.reason === undefined || vector.reason === outcome.code
      ? undefined
      : `gives the reason ${outcome.code}`;
  }
  if (vector.result === "invalid") return "accepts it";
  const stated = Object.keys(outcome).filter((name) => name in vector);
  const wrong = differingFields(outcome, vector, stated);
  return wrong.length > 0 ? `computes other values for ${wrong.join(", ")}` : undefined;
}

async function objections(opinion: Opinion, op: LibraryOp, cases: readonly VectorCase[]): Promise<string[]> {
  const faults = [];
  for (const vector of cases) {
    const text = await objection(opinion, op, vector).catch((error) => `cannot compute it: ${messageOf(error)}`);
    if (text) faults.push(`${named(vector)}: ${opinion.name} ${text}`);
  }
  return faults;
}

/** Recomputing cannot notice a case that is gone, or an invalid one that was swapped for another. */
function departures(file: VectorFile, generated: VectorFile): string[] {
  const present = new Map(casesOf(file).map((vector) => [vector.tcId, vector]));
  const faults = casesOf(generated).flatMap((original) => {
    const vector = present.get(original.tcId);
    present.delete(original.tcId);
    if (!vector) return `${named(original)} is missing`;
    const altered = differingFields(vector, original, [...Object.keys(original), ...Object.keys(vector)]);
    return altered.length > 0 ? `${named(original)} differs from the generated case in ${altered.join(", ")}` : [];
  });
  for (const extra of present.values())
    faults.push(`${named(extra)} is not a generated case; --custom allows your own`);
  const same = isDeepStrictEqual([file.notes, file.testGroups], [generated.notes, generated.testGroups]);
  return same || faults.length > 0 ? faults : ["its notes or groups differ from the generated ones"];
}

export interface VerifyOptions {
  /** The op that the file's name promises. */
  readonly op?: LibraryOp;
  /** The cases are someone's own, and need not be the generated ones. */
  readonly custom?: boolean;
}

/** Judges the parsed content of one vector file. */
export async function verifyFile(content: unknown, options: VerifyOptions = {}): Promise<FileResult> {
  const op = options.op ?? LIBRARY_OPS.find((name) => isObject(content) && content.algorithm === name);
  const malformed = op ? schemaFaults(op, content) : ["it is not a vector file: `algorithm` names no library op"];
  if (!op || malformed.length > 0) return { cases: 0, secondOpinions: [], faults: malformed };

  const file = content as VectorFile;
  const cases = casesOf(file);
  const generated = options.custom ? undefined : await generateFile(op);
  // The reference has just computed the generated cases.
  const originals = generated ? casesOf(generated) : [];
  const others = cases.filter((vector) => !isDeepStrictEqual(vector, originals[vector.tcId - 1]));
  const faults = [...bookkeepingFaults(file), ...(await objections(REFERENCE, op, others))];
  const secondOpinions = [];
  for (const opinion of OPINIONS.filter(({ route }) => op in route)) {
    const judged = cases.filter((vector) => opinion.judges?.(vector) ?? true);
    faults.push(...(await objections(opinion, op, judged)));
    if (judged.length > 0) secondOpinions.push({ name: opinion.name, cases: judged.length });
  }
  return {
    cases: cases.length,
    secondOpinions,
    faults: [...faults, ...(generated ? departures(file, generated) : [])],
  };
}
