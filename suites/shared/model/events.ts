import { end, hasExpired, KINDS } from "./grants.js";
import type { Keeps } from "./rule.js";
import { grantsOf, type ServerState, type Span } from "./state.js";

/** Notes which requirement is to blame if something is later found to be lost or changed. */
export function promise(state: ServerState, keeps: Keeps, accountId?: string): void {
  for (const grant of Object.values(state.grants)) {
    const own = keeps[grant.kind] ?? keeps.grants;
    grant.owedBy = (grant.accountId === accountId ? own : keeps.others) ?? grant.owedBy;
  }
  for (const { id, owedBy } of Object.values(state.accounts)) {
    for (const part of ["record", "rest"] as const) {
      owedBy[part] = (id === accountId ? keeps[part] : keeps.others) ?? owedBy[part];
    }
  }
}

export function restart(state: ServerState): void {
  for (const grant of Object.values(state.grants)) grant.restarted = true;
  for (const { owedBy } of Object.values(state.accounts)) Object.assign(owedBy, { record: "STORE-3", rest: "STORE-3" });
}

/** Ages follow from the time of each request, so only the blame moves. */
export function passTime(state: ServerState): void {
  for (const grant of Object.values(state.grants)) grant.owedBy = KINDS[grant.kind].lastsBy;
}

/** The state, and those in which the server has deleted pending accounts whose code has expired. */
export function withPendingDeleted(state: ServerState, at: Span): ServerState[] {
  const { codeSeconds } = state.terms.lifetimes;
  const lapsed = Object.values(state.accounts).filter(
    ({ active, made }) => !active && hasExpired(made, at, codeSeconds) !== "no",
  );
  const without = (id: string, before: ServerState): ServerState => {
    const after = structuredClone(before);
    delete after.accounts[id];
    end(grantsOf(after, id), "DELETE-2", "belongs to a pending account that the server deleted");
    return after;
  };
  return lapsed.reduce((states, { id }) => states.flatMap((each) => [each, without(id, each)]), [state]);
}
