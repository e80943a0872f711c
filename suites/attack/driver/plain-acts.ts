import type { OwnerAct } from "../model/steps.js";

type PlainOp = "logout" | "verifyAddress" | "markAddress" | "removeAddress" | "deleteAccount";

/** The acts that are one op on a device that is logged in, the same under any protocol. */
export function plainActs(
  inLogin: () => Promise<{ must(op: PlainOp, fields: object): Promise<unknown> }>,
  address: string,
  code = "",
) {
  const act = (op: PlainOp, fields: object) => async (): Promise<unknown> => (await inLogin()).must(op, fields);
  return {
    logOut: act("logout", {}),
    verifyAddress: act("verifyAddress", { address, code }),
    markAddress: act("markAddress", { address, recovery: true }),
    unmarkAddress: act("markAddress", { address, recovery: false }),
    removeAddress: act("removeAddress", { address }),
    delete: act("deleteAccount", {}),
  } satisfies Partial<Record<OwnerAct, unknown>>;
}
