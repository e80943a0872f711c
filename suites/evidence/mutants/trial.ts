import { messageOf } from "../../../src/harness/base/outcomes.js";
import type { CheckInfo } from "../../../src/harness/checks/check.js";
import type { CheckResult } from "../../../src/harness/checks/results.js";
import { among } from "../../../src/harness/checks/selection.js";
import { releaseRequestLocals } from "../alterations/request-local.js";
import type { Mutant } from "./mutant.js";

/** The checks with which the suites show that a target works at all. */
const HONEST_PATH = /\/(life\/ordinary-use|ordinary|known-dialect)$/;

export interface Trial extends Pick<Mutant, "id" | "fault" | "breaks"> {
  /** `unfit`: its ordinary use fails, though that is not meant to be its fault, so no kill counts. */
  readonly status: "killed" | "survived" | "unfit";
  readonly killedBy: readonly string[];
  /** What the first killing check said, or what went wrong. */
  readonly message: string;
}

const kills = ({ status }: CheckResult): boolean => status === "failed" || status === "warned";
const describe = ({ id, status, message }: CheckResult): string => `${id} (${status})${message && `: ${message}`}`;

/** A client's watchers fail even a check of ordinary use, once that use has worked. */
const isWatchers = ({ id, requirements, violated = "" }: CheckResult, { breaks }: Mutant): boolean =>
  id.startsWith("client/") && breaks.includes(violated) && !requirements.includes(violated);

function honestPathFault(results: readonly CheckResult[]): string | undefined {
  const honest = results.filter(({ id }) => HONEST_PATH.test(id));
  const fault = honest.find(({ status }) => status === "failed" || status === "error");
  if (fault) return describe(fault);
  return honest.some(({ status }) => status === "passed") ? undefined : "No check of ordinary use ran.";
}

function outcomeOf(mutant: Mutant, all: readonly CheckResult[]): Pick<Trial, "status" | "killedBy" | "message"> {
  const results = all.map(
    (result): CheckResult =>
      HONEST_PATH.test(result.id) && isWatchers(result, mutant) ? { ...result, status: "passed" } : result,
  );
  const fault = !mutant.breaksHonestPath && honestPathFault(results);
  if (fault) return { status: "unfit", killedBy: [], message: fault };
  const killers = results.filter(kills);
  const [first] = killers;
  if (first) return { status: "killed", killedBy: killers.map(({ id }) => id), message: first.message };
  return { status: "survived", killedBy: [], message: results.map(describe).join("\n") };
}

async function runAmong(mutant: Mutant, seed: string, isAimed: (check: CheckInfo) => boolean) {
  const plan = mutant.plan();
  const ids = plan.checks.filter(isAimed).map(({ id }) => id);
  return ids.length > 0 ? (await plan.run(among(ids), { seed })).results : [];
}

/** Runs the checks of ordinary use and those that cite what the mutant breaks: the searches only if they are needed. */
export async function tryMutant(mutant: Mutant, seed: string): Promise<Trial> {
  const { id, fault, breaks } = mutant;
  try {
    const cites = (requirements: readonly string[], { covers }: CheckInfo) =>
      covers.some((each) => requirements.includes(each));
    const quick = await runAmong(
      mutant,
      seed,
      (check) => HONEST_PATH.test(check.id) || (!check.searches && cites(breaks, check)),
    );
    const uncaught = breaks.filter(
      (each) => !quick.some((result) => kills(result) && result.requirements.includes(each)),
    );
    const searched = await runAmong(mutant, seed, (check) => Boolean(check.searches) && cites(uncaught, check));
    return { id, fault, breaks, ...outcomeOf(mutant, [...quick, ...searched]) };
  } catch (error) {
    return { id, fault, breaks, status: "unfit", killedBy: [], message: `It did not start: ${messageOf(error)}` };
  } finally {
    releaseRequestLocals();
  }
}
