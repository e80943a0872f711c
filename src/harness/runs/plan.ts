import { messageOf } from "../base/outcomes.js";
import type { Check, CheckInfo } from "../checks/check.js";
import type { Finding } from "../checks/findings.js";
import type { Role } from "../checks/requirements.js";
import type { CheckResult } from "../checks/results.js";
import { abandonedOnAbort, type RunOptions, runChecks, type Session } from "../checks/runner.js";

export interface Suite<Context> {
  /** The role whose every MUST this suite sets out to check, if there is one. */
  readonly role?: Role;
  readonly checks: readonly Check<Context>[];
}

/** A suite with its target, which is opened only if one of its checks is selected. */
export interface Plan {
  readonly role?: Role;
  readonly checks: readonly CheckInfo[];
  /** Its `run` may be called while other plans still run: see threads.ts. */
  readonly waitsForItsTurn?: boolean;
  run(selects: (id: string) => boolean, options: RunOptions): Promise<PlanRun>;
}

/** Runs one of the plan's own `checks`. */
export type RunCheck = (check: CheckInfo) => Promise<unknown>;

/** The plan of one suite, which can share its run with another: see together.ts. */
export interface SuitePlan extends Plan {
  open(signal?: AbortSignal): Promise<Session<RunCheck>>;
}

export interface PlanRun {
  readonly target: string;
  readonly results: readonly CheckResult[];
  readonly findings: readonly Finding[];
}

/** A fault after the last check is reported beside the results, and must not lose them. */
async function afterwards(step: () => Promise<readonly Finding[]>): Promise<readonly Finding[]> {
  try {
    return await step();
  } catch (error) {
    return [{ id: "run/late-fault", title: "A fault after the last check", lines: messageOf(error).split("\n") }];
  }
}

/** `open` may use its signal to give up early when the run is interrupted. */
export function plan<Context>(
  { role, checks }: Suite<Context>,
  open: (signal?: AbortSignal) => Promise<Session<Context>>,
): SuitePlan {
  return {
    role,
    checks,
    async open(signal) {
      const session = await open(signal);
      return {
        target: session.target,
        concurrency: session.concurrency,
        contextFor: (scope) => async (check) => (check as Check<Context>).run(await session.contextFor(scope)),
        findings: () => session.findings?.() ?? [],
        close: () => session.close(),
      };
    },
    async run(selects, options) {
      const opening = open(options.signal);
      const session = await abandonedOnAbort(opening, options.signal).catch((error) => {
        opening.then((late) => late.close()).catch(() => {});
        throw error;
      });
      const close = () => afterwards(() => session.close().then(() => []));
      const selected = checks.filter(({ id }) => selects(id));
      const results = await runChecks(selected, session, options).catch(async (error) => {
        await close();
        throw error;
      });
      const findings = await afterwards(async () => (results.length > 0 && session.findings?.()) || []);
      return { target: session.target, results, findings: [...findings, ...(await close())] };
    },
  };
}
