import { onCall, onRefusal, withOps } from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

/** Faults in what an op does, and in what a device keeps. */
export const deviceMutants: readonly Mutant[] = [
  mutant("address/always-for-recovery", "ADDR-12", "It marks each new address for recovery.", (parts) =>
    onCall(parts, "addAddress", (request, send) => send({ ...request, recovery: true })),
  ),
  mutant("address/list-is-cached", "ADDR-12", "It shows the first list that it got.", (parts) => {
    let list: Promise<unknown> | undefined;
    onCall(parts, "listAddresses", (request, send) => {
      list ??= send(request);
      return list;
    });
  }),

  mutant("device/logout-is-local", "DEVICE-1", "A logout only forgets the login.", (parts) =>
    onCall(parts, "logout", async () => ({})),
  ),
  mutant("device/delete-is-local", "DEVICE-1", "A deletion only forgets the login.", (parts) =>
    onCall(parts, "deleteAccount", async () => ({})),
  ),
  mutant("device/ignores-a-refused-remove", "DEVICE-1", "It does not look at the answer to a remove.", (parts) =>
    onCall(parts, "removeAddress", (request, send) => send(request).catch(onRefusal(() => ({})))),
  ),
  mutant(
    "device/keys-outlive-the-login",
    "DEVICE-2",
    "Without a login, it gives the keys that it had last.",
    withOps((ops) => {
      const last = new Map<string, { SUK: string; RUK: string }>();
      return {
        async keys(request) {
          const keys = await Promise.resolve(ops.keys(request)).catch(
            (error) => last.get(request.device) ?? Promise.reject(error),
          );
          last.set(request.device, keys);
          return keys;
        },
      };
    }),
  ),
];
