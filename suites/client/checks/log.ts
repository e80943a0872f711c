import { CouldNotRun, ensure, messageOf } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { LOST_ANSWER } from "../cases/stories/mishaps.js";
import { errandsOf } from "../cases/stories/plan/errands.js";
import { Teller } from "../cases/stories/tell.js";
import type { ClientCheck } from "../driver/context.js";

const HINT = "Log no request, result or key, also in a debug line or an error.";

export const logChecks: readonly ClientCheck[] = [
  // It comes last, and speaks for the log of every check. Its own also holds what a process writes only as it ends.
  check("client/log/no-secret", { covers: ["DEVICE-3"], hint: HINT, exclusive: true }, async (usual) => {
    const { watch, run, scope } = usual;
    const adapter = await run.startAdapter().catch((error) => {
      throw new CouldNotRun(`The adapter could not be started once more. ${messageOf(error)}`);
    });
    adapter.followLog((text) => watch.leaks.seeLog(text), scope.signal);
    const tour = usual.using({}, adapter).eachMethod((context) =>
      new Teller(context).tell(async (story) => {
        const isFirst = context.setup.method === usual.setup.method;
        for (const errand of errandsOf(context).filter(({ isCostly }) => isFirst || !isCostly)) {
          await story.take({ ...(await errand.prepare(story)), meets: [{ twist: LOST_ANSWER }] });
          await story.take({ ...(await errand.prepare(story)), isSpoiled: true });
          await story.take(await errand.prepare(story));
        }
      }),
    );
    await tour.finally(() => adapter.close());
    const leak = (await watch.leaks.findInLogs()) ?? run.leakInLog;
    ensure(!leak, `The client writes ${leak}.`);
    return watch.leaks.isLogCut ? "Only the first 16 MiB of standard error were searched." : "";
  }),
];
