import { setUp } from "../../../src/harness/base/outcomes.js";
import { needHook } from "../../../src/harness/processes/hooks.js";
import { findEncoded } from "../../../src/harness/search/encodings.js";
import { showsAny, tracelessDump, tracesOfNames } from "../../../src/harness/search/traces.js";
import type { Account, Driver } from "./driver.js";
import { answersOf, opaqueIn, requestsOf } from "./shapes/messages.js";

type Names = Pick<Account, "accountId" | "address">;

const showsName = (dump: Buffer, { accountId, address }: Names): boolean =>
  showsAny(dump, tracesOfNames([accountId, address]));

/** A server that hides the names of its accounts still keeps a salt, a wrapped key or an ID that crossed the wire. */
function showsNewValue({ line: { proxy } }: Driver, dump: Buffer, before: Buffer): boolean {
  const fields = [...requestsOf(proxy.exchanges), ...answersOf(proxy.exchanges)].flatMap((each) => opaqueIn(each));
  return fields
    .flatMap(({ bytes, text }) => (new Set(bytes).size >= 12 ? [bytes, text ?? []].flat() : []))
    .some((value) => findEncoded(dump, value) && !findEncoded(before, value));
}

/** Leaves the check without a verdict unless `dump` shows the account. `before` is older than the account. */
export function requireTrace(system: Driver, dump: Buffer, account: Names, before: Buffer): Buffer {
  if (showsName(dump, account) || showsNewValue(system, dump, before)) return dump;
  throw tracelessDump(dump);
}

export const dumpWith = async (system: Driver, account: Names, before: Buffer): Promise<Buffer> =>
  requireTrace(system, await needHook(system.hooks, "dump")(), account, before);

/** For when the accounts may rightly have left no trace. If they have not, a new one has to show that the dump is live. */
export async function liveDump(system: Driver, accounts: readonly Names[]): Promise<Buffer> {
  const dump = await needHook(system.hooks, "dump")();
  if (accounts.some((account) => showsName(dump, account))) return dump;
  const witness = system.newNames();
  await setUp("create an account", () => system.create(witness));
  return dumpWith(system, witness, dump);
}
