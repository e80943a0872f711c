import { DoesNotApply, ensure, Skip, setUp } from "../../../src/harness/base/outcomes.js";
import type { Account, Driver } from "../driver/driver.js";
import { expectReads, expectShut } from "../driver/expectations.js";
import { endingOf, endingOfMust } from "../driver/takes.js";
import { privilegedRequests, withLastWordHeld } from "./held-requests.js";
import { expectNoLogin } from "./owners.js";

/** A way to a new password, which is to end all that the old one gave. */
export interface Turnover {
  readonly name: "change" | "reset" | "recovery";
  need(system: Driver): void;
  bringAbout(system: Driver, account: Account): Promise<Account>;
}

export const CHANGE: Turnover = {
  name: "change",
  need: (system) => system.line.clients.need("changePassword"),
  bringAbout: async (system, account) => system.change(await system.login(account), account),
};

export const RESET: Turnover = {
  name: "reset",
  need: (system) => system.needReset(),
  bringAbout: (system, account) => system.reset(account),
};

export const bringAbout = (system: Driver, account: Account, ending: Turnover): Promise<Account> =>
  setUp(`go through a ${ending.name}`, async () => {
    const current = await ending.bringAbout(system, account);
    await system.login(current);
    return current;
  });

/** A device keeps the keys that it has, so only what it would have to get from the server counts. */
export async function expectNoReach(system: Driver, ending: Turnover): Promise<void> {
  ending.need(system);
  const { traits, line } = system;
  const drawsNewSuk = ending.name === "reset" && traits.categories.includes("secure");
  const asks = (["makeRecoveryKey", "listAddresses"] as const).filter((op) => line.clients.own.offers(op));
  if (traits.data !== "store" && !drawsNewSuk && asks.length === 0) {
    throw new DoesNotApply("The client keeps no data on its server: the adapter has no `store` and `read`.");
  }
  const owner = await system.newOwner();
  // One device reads and another writes, since a client may give up its login at the first refusal.
  const [reader, writer] = [owner.device, await setUp("log in twice", () => system.login(owner))];
  await setUp("store on the second device", () => system.storeAll(writer, owner));
  const current = await bringAbout(system, owner, ending);
  const device = await setUp("log in", () => system.login(current));
  const items = await setUp("store new data", () => system.storeAll(device, current));
  await setUp("read it", () => expectReads(device, items, "on the device that stored it"));

  const old = `a login from before a ${ending.name}`;
  const outOfReach = items.filter(({ category }) => traits.data === "store" || (drawsNewSuk && category === "secure"));
  await expectShut(reader, outOfReach, `by ${old}, though it was stored after it`);
  if (traits.data === "store") {
    const { result: planted = [] } = await endingOfMust(system.storeAll(writer, owner));
    await expectShut(device, planted, `that ${old} has stored after it`);
  }
  for (const op of asks) ensure((await endingOf(writer.attempt(op, {}))).refusal, `\`${op}\` still works for ${old}.`);
}

export async function expectRequestsRefused(system: Driver, ending: Turnover): Promise<string> {
  ending.need(system);
  const owner = await system.newOwner();
  const held = await privilegedRequests(system, owner);
  if (held.length === 0) throw new Skip("feature", "No request of a login can be held back and sent later.");
  await bringAbout(system, owner, ending);
  for (const { route, request, isYes } of held) {
    const answer = await system.line.sendLate(request);
    ensure(
      !isYes(answer),
      `After a ${ending.name}, the server still takes ${route} with a token or a proof from before it.`,
      {
        expected: "a refusal",
        seen: `status ${answer.status}, as before`,
      },
    );
  }
  return `Held back ${held.map(({ route }) => route).join(", ")}.`;
}

/** Someone else is about to set a password when the owner does. */
export async function expectNothingUnderWay(system: Driver, ending: Turnover): Promise<void> {
  ending.need(system);
  const rivals = [CHANGE, RESET].filter(({ name }) => system.can(name === "change" ? "change" : "reset"));
  for (const rival of rivals) {
    const held = await withLastWordHeld(system, rival.name === "change" ? "changePassword" : "commitReset");
    if (!held) continue;
    await bringAbout(system, held.owner, ending);
    await system.line.sendLate(held.request);
    await expectNoLogin(
      system,
      held.wanted,
      `A ${rival.name} that was under way before a ${ending.name} can be finished after it.`,
    );
  }
  if (!system.can("reset")) return;
  const owner = await system.newOwner();
  const wanted = { ...owner, password: system.newPassword() };
  const staging = await setUp("ask for a reset", () => system.stageReset(wanted));
  const code = await setUp("get its code", staging.code);
  await bringAbout(system, owner, ending);
  await endingOf(staging.commit(code));
  await expectNoLogin(system, wanted, `A reset code that was mailed before a ${ending.name} still works after it.`);
}
