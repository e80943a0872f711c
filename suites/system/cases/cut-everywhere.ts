import type { Reply } from "../../../src/harness/adapters/adapter.js";
import { CouldNotRun, ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { SOCKET_METHODS } from "../../../src/harness/network/wire.js";
import { passwordAndHashes } from "../../shared/secrets/fast-hashes.js";
import type { Account, Driver, Owner } from "../driver/driver.js";
import { expectReads } from "../driver/expectations.js";
import { endingOf, type Meddler, take } from "../driver/takes.js";
import { cutting } from "./cutting.js";
import { ofCategory } from "./owners.js";
import { findLeaks, type Sought } from "./secrets.js";

/** Does all that comes before the op which installs `wanted.password`, and gives that op. */
export type Prepare = (system: Driver, owner: Owner, wanted: Account) => Promise<() => Promise<Reply<object>>>;

async function expectWhole(
  system: Driver,
  owner: Owner,
  wanted: Account,
  done: boolean,
  when: string,
  keepsSecure: boolean,
) {
  // The password that should work comes first, since the other counts as a wrong guess.
  const first = await endingOf(system.tryLogin(done ? wanted : owner));
  ensure(first.result || !done, `The client reports success ${when}, but the new password does not log in.`);
  const isNew = done || !first.result;
  const device = first.result ?? (await endingOf(system.tryLogin(wanted))).result;
  ensure(device, `Neither password logs in ${when}.`);
  const kept = isNew && !keepsSecure ? ofCategory(owner, "recoverable") : owner.items;
  await expectReads(device, kept, `under the ${isNew ? "new" : "old"} password, ${when}`);
  if (isNew && !keepsSecure)
    await expectReads(device, await system.storeAll(device, wanted), `if it is stored ${when}`);
}

const secretsOf = (...accounts: Account[]): Sought => accounts.flatMap(passwordAndHashes);

export async function cutEverywhere(
  system: Driver,
  what: string,
  prepare: Prepare,
  keepsSecure: boolean,
): Promise<string> {
  const play = async (meddle?: Meddler) => {
    const owner = await system.newOwner();
    const wanted = { ...owner, password: system.newPassword() };
    const step = await setUp(`get ready for a ${what}`, () => prepare(system, owner, wanted));
    return { owner, wanted, ...(await take(system.line, () => endingOf(step()), meddle)) };
  };
  const honest = await play();
  await setUp(`go through a ${what}`, async () => {
    ensure(honest.result.result, `It was refused: ${honest.result.refusal?.message}`);
    await expectWhole(system, honest.owner, honest.wanted, true, `after a ${what}`, keepsSecure);
  });
  if (honest.turns.length === 0)
    throw new CouldNotRun(`The client under test sent nothing through the proxy in a ${what}.`);

  const openSecrets = findLeaks(honest.turns, secretsOf(honest.owner, honest.wanted)).map(({ what }) => what);
  let cuts = 0;
  for (const turn of honest.turns) {
    const sides = turn.request.method === SOCKET_METHODS.received ? [false] : [false, true];
    for (const isLate of sides) {
      for (const lasts of [false, true]) {
        const { owner, wanted, result, turns } = await play(cutting({ turn, isLate, lasts }));
        const lost = `${isLate ? "the answer to " : ""}${turn.route}${lasts ? ", and all that followed" : ""}`;
        await expectWhole(system, owner, wanted, !result.refusal, `after a ${what} that lost ${lost}`, keepsSecure);
        const [leak] = findLeaks(turns, secretsOf(owner, wanted)).filter(({ what }) => !openSecrets.includes(what));
        ensure(!leak, `After losing ${lost}, the client sent ${leak?.what}, as ${leak?.encoding}, in ${leak?.where}.`, {
          requirement: "SYS-37",
        });
        cuts++;
        // A client that sends nothing more cannot tell a short outage from a long one.
        if (turns.at(-1)?.key === turn.key) break;
      }
    }
  }
  return `Cut ${honest.turns.length} requests in ${cuts} ways.`;
}
