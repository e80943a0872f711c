import { EFFORT } from "../model/dialects/search.js";
import { contextIn, parseStatements } from "../model/formulas/parse.js";
import type { Formulas } from "../model/formulas/terms.js";
import { type Explanation, explainLog, likeliestFields } from "./explain-log.js";
import type { Case } from "./log.js";
import { firstParting, type Parting } from "./parting.js";
import { readCases, type Source } from "./read.js";

export interface ExplainedCase {
  readonly logs: readonly [Explanation] | readonly [Explanation, Explanation];
  readonly parting?: Parting;
}

export interface ExplainedLogs {
  readonly cases: readonly ExplainedCase[];
  /** Input that is damaged or ambiguous, each with its place. */
  readonly faults: readonly string[];
  readonly exitCode: number;
}

/** Each of many vectors gets a shorter search, or a file in an unknown dialect would take minutes. */
const FEW_CASES = 3;

async function explainCase([one, other]: Case, stated: Formulas, effort: number): Promise<ExplainedCase> {
  if (!other) return { logs: [await explainLog(one, stated, undefined, effort)] };
  // Each is first read with no more than the public values of the other, and then with all that the other has shown.
  const [alone, otherAlone] = [
    await explainLog(one, stated, { fields: likeliestFields(other) }, EFFORT.quick),
    await explainLog(other, stated, { fields: likeliestFields(one) }, EFFORT.quick),
  ];
  const logs = [
    await explainLog(one, stated, otherAlone, effort),
    await explainLog(other, stated, alone, effort),
  ] as const;
  return { logs, parting: firstParting(logs) };
}

function exitCodeOf(cases: readonly ExplainedCase[], faults: readonly string[]): number {
  const resultsOf = ({ logs }: ExplainedCase) => logs.flatMap(({ results }) => Object.values(results));
  if (faults.length > 0) return 2;
  if (cases.some((each) => each.parting || resultsOf(each).some(({ mistake }) => mistake))) return 1;
  const isOpen = (each: ExplainedCase) =>
    resultsOf(each).some(({ status }) => status === "unexplained") ||
    !resultsOf(each).some(({ status }) => status === "explained");
  return cases.some(isOpen) ? 3 : 0;
}

/** `statements` are formulas such as `K = H(S)`, to be tried first. */
export async function explainLogs(
  sources: readonly Source[],
  statements: readonly string[] = [],
): Promise<ExplainedLogs> {
  const stated = parseStatements(statements);
  const read = readCases(sources, Object.values(stated).flatMap(contextIn));
  const cases = [];
  for (const each of read.cases)
    cases.push(await explainCase(each, stated, read.cases.length > FEW_CASES ? EFFORT.quick : EFFORT.thorough));
  const ambiguities = cases.flatMap(({ logs }) => logs.flatMap((log) => log.ambiguities));
  const faults = [...new Set([...read.faults, ...ambiguities])];
  return { cases, faults, exitCode: exitCodeOf(cases, faults) };
}
