import { CouldNotRun, UsageError } from "../base/outcomes.js";
import type { CheckInfo, CheckScope } from "../checks/check.js";
import { type Plan, plan, type RunCheck, type SuitePlan } from "./plan.js";

/** Opens on the first call, and gives every later caller the same. */
export function openedOnce<Target>(open: () => Promise<Target>): () => Promise<Target> {
  let opening: Promise<Target> | undefined;
  return () => {
    opening ??= open();
    return opening;
  };
}

/**
 * Two suites in one run on one target. So an exclusive check of either runs alone, and a target that is lost ends both.
 * `guest` is opened when its first check starts and closed before `host`, so it may borrow what `host` owns.
 */
export function together(host: SuitePlan, guest: SuitePlan): Plan {
  const checks = [...host.checks, ...guest.checks].map((info) => ({ ...info, run: (run: RunCheck) => run(info) }));

  return plan({ role: host.role, checks }, async (signal) => {
    const hosts = await host.open(signal);
    const sessions = [hosts];
    const guests = openedOnce(async () => {
      const session = await guest.open(signal).catch((error: unknown) => {
        throw error instanceof UsageError ? new CouldNotRun(error.message) : error;
      });
      sessions.push(session);
      return session;
    });
    const run = async (check: CheckInfo, scope: CheckScope) =>
      (await (guest.checks.includes(check) ? await guests() : hosts).contextFor(scope))(check);
    return {
      target: hosts.target,
      concurrency: hosts.concurrency,
      contextFor: (scope) => (check) => run(check, scope),
      findings: () => sessions.flatMap((session) => session.findings?.() ?? []),
      close: () => Promise.resolve(sessions[1]?.close()).finally(() => hosts.close()),
    };
  });
}
