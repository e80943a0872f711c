import { CouldNotRun, TargetLost, UsageError } from "../../../src/harness/base/outcomes.js";
import { check } from "../../../src/harness/checks/check.js";
import { isListening } from "../../../src/harness/network/endpoint.js";
import type { Driver } from "./driver.js";

export const systemCheck = check<Driver>;

/**
 * A check that gives the client cause to hang or die, or the server cause to lock an account. It has adapter processes
 * of its own, and whatever becomes of them, the other checks go on.
 */
export const shelteredCheck: typeof systemCheck = (id, info, run) =>
  systemCheck(id, info, async (shared) => {
    try {
      return await run(await shared.apart());
    } catch (error) {
      const isItsOwn = error instanceof TargetLost || error instanceof UsageError;
      throw isItsOwn && (await isListening(shared.line.system.deployment.url)) ? new CouldNotRun(error.message) : error;
    }
  });
