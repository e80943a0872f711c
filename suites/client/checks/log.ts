import { check } from "../../../src/harness/check.js";
import { CouldNotRun, messageOf } from "../../../src/harness/outcomes.js";
import type { ClientCheck } from "../context.js";
import { LOST_ANSWER } from "../stories/mishaps.js";
import { errandsOf } from "../stories/plan/errands.js";
import { Teller } from "../stories/tell.js";

export const logChecks: readonly ClientCheck[] = [
  // The watchers search the log of every check. This one's also holds what a process writes only as it ends.
  check("client/log/no-secret", { covers: ["DEVICE-3"] }, async (usual) => {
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
    return watch.leaks.isLogCut ? "Only the first 16 MiB of standard error were searched." : "";
  }),
];
