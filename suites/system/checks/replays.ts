import { Skip, setUp } from "../../../src/harness/base/outcomes.js";
import { isSocketMessage } from "../../../src/harness/network/wire.js";
import { expectIntact, expectNoLogin } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";
import type { Account, Driver, Owner } from "../driver/driver.js";
import type { SystemOp } from "../driver/ops.js";
import { take } from "../driver/takes.js";

/** Sends the requests of `op` once more, as they were. That may do the same again, but must undo nothing later. */
async function expectNoReplay(system: Driver, op: SystemOp, what: string, steps: (owner: Owner) => Promise<Account>) {
  const owner = await system.newOwner();
  const { result: set, turns } = await take(system.line, () => setUp(`go through a ${what}`, () => steps(owner)));
  const requests = turns.flatMap(({ op: sentIn, request }) =>
    sentIn === op && !request.headers.upgrade && !isSocketMessage(request) ? request : [],
  );
  if (requests.length === 0) throw new Skip("feature", `The client under test sends no HTTP request in \`${op}\`.`);
  const replay = async () => {
    for (const request of requests) await system.line.proxy.forward(request).catch(() => {});
  };
  const items = await setUp("store new data", async () => system.storeAll(await system.login(set), set));
  await replay();
  const device = await expectIntact(
    system,
    { ...owner, ...set, items },
    `once the requests of a ${what} are sent again`,
  );
  if (!system.can("change")) return;
  await setUp("change the password", () => system.change(device, set));
  await replay();
  await expectNoLogin(system, set, `The requests of a ${what}, sent again, undo a later change.`);
}

const hint = "End the token of a change or a reset when it is used.";

export const replayChecks = [
  systemCheck("system/change/cannot-be-replayed", { covers: ["SYS-28"], hint }, (system) =>
    expectNoReplay(system, "changePassword", "change", (owner) => system.change(owner.device, owner)),
  ),
  systemCheck("system/reset/cannot-be-replayed", { covers: ["SYS-18"], hint }, (system) => {
    system.needReset();
    return expectNoReplay(system, "commitReset", "reset", (owner) => system.reset(owner));
  }),
];
