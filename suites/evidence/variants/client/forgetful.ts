import { ClientError, ServerError } from "../../../../src/client/errors.js";
import { KeywrapError } from "../../../../src/crypto/errors.js";
import { aroundOps, onRefusal, refuse } from "../../alterations/client-surgery.js";
import type { ClientChanges } from "../../selftest/client-plan.js";

const OUTSIDE_A_LOGIN = ["open", "create", "login", "stageReset", "commitReset"];

/** See the table in spec/adapters.md#devices. */
function keepsTheLogin(error: unknown): boolean {
  if (error instanceof ServerError) return error.sealed && error.status < 500;
  if (error instanceof ClientError) return error.code === "move-refused";
  return error instanceof KeywrapError && error.code !== "invalid-wrap";
}

export const forgetful: ClientChanges = {
  adapt(ops) {
    const [loggedIn, staged] = [new Set<string>(), new Set<string>()];
    return aroundOps(ops, async (op, { device }, run) => {
      if (!device) return run();
      const hadLogin = loggedIn.delete(device);
      const hadStaged = staged.delete(device);
      if (op === "commitReset" && !hadStaged) refuse("Nothing is staged");
      if (!OUTSIDE_A_LOGIN.includes(op) && !hadLogin) refuse("The device is not logged in");
      const isInLogin = !OUTSIDE_A_LOGIN.includes(op) && op !== "deleteAccount";
      try {
        const result = await run();
        if (op === "login") await Promise.resolve(ops.keys({ device })).catch(onRefusal(() => {}, "account-pending"));
        if (op === "login" || isInLogin) loggedIn.add(device);
        if (op === "stageReset") staged.add(device);
        return result;
      } catch (error) {
        if (isInLogin && keepsTheLogin(error)) loggedIn.add(device);
        if (op === "commitReset") staged.add(device);
        throw error;
      }
    });
  },
};
