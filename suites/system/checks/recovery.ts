import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import type { WireResponse } from "../../../src/harness/network/wire.js";
import { findEncoded } from "../../../src/harness/search/encodings.js";
import { cutEverywhere } from "../cases/cut-everywhere.js";
import { findWeakText, strengthOf, UNGUESSABLE_BITS } from "../cases/guesses/strength.js";
import { lastPlaceIn, misspelt } from "../cases/guesses/wrong-codes.js";
import { expectIntact, expectNoLogin, expectPowerless, provenOwner } from "../cases/owners.js";
import { findLeaks, type Sought, withHalves } from "../cases/secrets.js";
import { expectNoReach, expectNothingUnderWay, expectRequestsRefused, type Turnover } from "../cases/turnovers.js";
import { shelteredCheck, systemCheck } from "../driver/check.js";
import type { Account, Driver, Owner } from "../driver/driver.js";
import { requireTrace } from "../driver/dumps.js";
import { decodeOpaque } from "../driver/shapes/encodings.js";
import { answersOf, decodedBytes, opaqueIn, requestsOf, withOpaque } from "../driver/shapes/messages.js";
import { endingOf, take } from "../driver/takes.js";

const SAMPLES = 12;
/** No list of words in use is longer than Diceware's 7,776. */
const BITS_PER_WORD = 13;

const makeKey = ({ device }: Pick<Owner, "device">): Promise<string> =>
  setUp("make a recovery key", () => device.makeRecoveryKey());

async function ownerWithKey(system: Driver): Promise<[Owner, string]> {
  system.needRecoveryKey();
  const owner = await provenOwner(system);
  return [owner, await makeKey(owner)];
}

const RECOVERY: Turnover = {
  name: "recovery",
  need: (system) => system.needRecoveryKey(),
  bringAbout: async (system, account) =>
    system.recover(account, await makeKey({ device: await system.login(account) })),
};

/** An old key may have been ended. If it has not, it still has to keep all. */
async function expectAllOrNothing(system: Driver, owner: Owner, key: string, after: string): Promise<void> {
  const wanted = { ...owner, password: system.newPassword() };
  const { refusal } = await endingOf(system.tryRecover(wanted, key));
  await expectIntact(system, refusal ? owner : wanted, `after a recovery with a key from before ${after}`);
}

/** A client fails on a wrong key before it asks for the new password, so the server also meets one that goes on. */
async function expectProofChecked(system: Driver): Promise<void> {
  const { line, scope } = system;
  const owner = await system.newOwner();
  const sentBefore = decodedBytes(requestsOf(line.proxy.exchanges));
  const making = await take(line, () => makeKey(owner));
  const [made, told] = [decodedBytes(requestsOf(making.turns)), decodedBytes(answersOf(line.proxy.exchanges))];
  const isProof = ({ bytes }: { bytes: Buffer }) =>
    bytes.length >= 16 && made.includes(bytes) && !told.includes(bytes) && !sentBefore.includes(bytes);
  const wanted = { ...owner, password: system.newPassword() };
  const answers: WireResponse[] = [];
  let isSpoilt = false;
  await take(
    line,
    () => endingOf(system.tryRecover(wanted, making.result)),
    async ({ request }, forward) => {
      // The first request may only fetch the wrap, and a later one may rest on a token that the proof has earned.
      const isLater =
        answers.length > 0 && !opaqueIn(request).some(({ bytes }) => decodedBytes(answers).includes(bytes));
      const sent = isLater
        ? withOpaque(request, (field) => (isProof(field) ? scope.random.bytes(field.bytes.length) : undefined))
        : request;
      isSpoilt ||= sent !== request;
      const answer = await forward(sent);
      answers.push(answer);
      return answer;
    },
  );
  if (isSpoilt)
    await expectNoLogin(system, wanted, "A recovery goes through with random bytes for the proof of the key.");
}

async function expectCodeChecked(system: Driver): Promise<void> {
  const [owner, key] = await ownerWithKey(system);
  const wanted = { ...owner, password: system.newPassword() };
  const staging = await setUp("ask for a reset", () => system.stageReset(wanted));
  await endingOf(staging.commit(misspelt(await setUp("get its code", staging.code)), key));
  await expectNoLogin(system, wanted, "A recovery goes through with a wrong code.");
}

function formsOf(key: string): Sought {
  const bare = key.replace(/[\s-]/g, "");
  const bytes = decodeOpaque(bare)?.bytes;
  return [Buffer.from(key), Buffer.from(bare), ...(bytes ? [bytes] : [])].flatMap((form) =>
    withHalves("The recovery key", form),
  );
}

export const recoveryChecks = [
  systemCheck(
    "system/recovery/keeps-all-data",
    {
      covers: ["SYS-39"],
      hint: "Wrap SUK under the recovery key, and in a recovery wrap that same SUK under the new password.",
    },
    async (system) => {
      const [owner, key] = await ownerWithKey(system);
      await expectIntact(system, owner, "once a recovery key is made");
      await expectIntact(system, await system.recover(owner, key), "after a recovery");
      await expectNoLogin(system, owner, "The old password logs in after a recovery.");
      // A key that a device makes after its own change has to wrap the same SUK.
      const other = await system.newOwner();
      if (!system.can("change")) return;
      const changed = { ...other, ...(await setUp("change the password", () => system.change(other.device, other))) };
      const { result } = await endingOf(other.device.attempt("makeRecoveryKey", {}));
      if (result)
        await expectIntact(system, await system.recover(changed, result.recoveryKey), "after a change and a recovery");
    },
  ),

  systemCheck(
    "system/recovery/old-key-loses-nothing",
    { covers: ["SYS-39"], hint: "End the recovery key whenever SUK is replaced." },
    async (system) => {
      const [owner, key] = await ownerWithKey(system);
      const changed = await setUp("change the password", () => system.change(owner.device, owner));
      await expectAllOrNothing(system, { ...owner, ...changed }, key, "a change");
      if (!system.can("reset")) return;
      const [other, otherKey] = await ownerWithKey(system);
      const reset = await setUp("reset", () => system.reset(other));
      const items = await setUp("store after the reset", async () => system.storeAll(await system.login(reset), reset));
      await expectAllOrNothing(system, { ...other, ...reset, items }, otherKey, "a reset");
    },
  ),

  shelteredCheck(
    "system/recovery/other-keys-are-refused",
    { covers: ["SYS-40"], hint: "Have the server check a proof of the account's own recovery key." },
    async (system) => {
      const [[owner, key], [, theirs]] = [await ownerWithKey(system), await ownerWithKey(system)];
      const wrong = {
        "with a wrong character in its middle": misspelt(key),
        "with a wrong character at its end": misspelt(key, lastPlaceIn(key)),
        "of another account": theirs,
      };
      for (const [which, given] of Object.entries(wrong)) {
        const wanted = { ...owner, password: system.newPassword() };
        await endingOf(system.tryRecover(wanted, given));
        await expectNoLogin(system, wanted, `A recovery key ${which} sets a new password.`);
      }
      await expectIntact(system, owner, "after recoveries with wrong keys");
      await setUp("recover with the right key", async () => system.login(await system.recover(owner, key)));
      if (system.traits.recoveryKey === "alone") await expectProofChecked(system);
      else await expectCodeChecked(system);
    },
  ),

  systemCheck(
    "system/recovery/key-cannot-be-guessed",
    {
      covers: ["SYS-41"],
      hint: "Draw the key from a cryptographic generator. The server can guess at it without limit.",
    },
    async (system) => {
      system.needRecoveryKey();
      const drawn = [];
      while (drawn.length < SAMPLES) {
        const [owner, from] = [await system.newOwner(), Date.now()];
        const known = { "the account ID": owner.accountId, "the password": owner.password };
        drawn.push({ text: await makeKey(owner), known, window: [from, Date.now()] as const });
      }
      const keys = drawn.map(({ text }) => text);
      const words =
        keys.every((key) => /^\p{L}{2,}([\s-]\p{L}{2,})+$/u.test(key)) &&
        new Set(keys.map(({ length }) => length)).size > 1;
      const count = Math.max(...keys.map((key) => key.split(/[\s-]/).length));
      const { bits, why } = words ? { bits: BITS_PER_WORD * count, why: `has ${count} words` } : strengthOf(keys);
      ensure(bits >= UNGUESSABLE_BITS, `The recovery key ${why}, so at most ${Math.ceil(bits)} random bits.`, {
        seen: keys[0],
      });
      const weak = await findWeakText(drawn);
      ensure(!weak, `The recovery key ${weak?.how}.`, { seen: weak?.seen });
    },
  ),

  systemCheck(
    "system/recovery/key-stays-on-the-client",
    {
      covers: ["SYS-41"],
      hint: "Derive a proof and a wrapping key from it under two labels, and send only the proof.",
    },
    async (system) => {
      system.needRecoveryKey();
      const before = await system.hooks.dump?.();
      const [owner, key] = await ownerWithKey(system);
      const keys: Sought = system.line.clients.offers("keys")
        ? [["SUK", Buffer.from(await owner.device.userKey("secure"), "hex")]]
        : [];
      const stored = await system.hooks.dump?.();
      const { password } = await setUp("recover", () => system.recover(owner, key));
      const [leak] = findLeaks(system.line.wire(), [...formsOf(key), ...keys, ["The new password", password]]);
      ensure(!leak, `${leak?.what} crosses the wire, as ${leak?.encoding}, in ${leak?.where}.`);
      ensure(
        !stored || !formsOf(key).some(([, form]) => findEncoded(stored, form)),
        "The recovery key is in the server's database.",
      );
      if (stored && before) requireTrace(system, stored, owner, before);
    },
  ),

  shelteredCheck(
    "system/recovery/ends-logins",
    { covers: ["SYS-28"], hint: "End all the account's sessions, tokens and codes in a recovery." },
    async (system) => {
      const [owner, key] = await ownerWithKey(system);
      await owner.device.twin();
      await expectPowerless(
        system,
        owner.device,
        await setUp("recover", () => system.recover(owner, key)),
        "a recovery",
      );
      await expectNoReach(system, RECOVERY);
      await expectNothingUnderWay(system, RECOVERY);
      return expectRequestsRefused(system, RECOVERY);
    },
  ),

  shelteredCheck(
    "system/recovery/outlasts-a-cut-connection",
    { covers: ["SYS-33"], searches: true, hint: "Send the new proof and the new wraps in one request." },
    (system) => {
      system.needRecoveryKey();
      const prepare = async (_system: Driver, owner: Owner, wanted: Account) => {
        const key = await makeKey(owner);
        return () => system.tryRecover(wanted, key);
      };
      return cutEverywhere(system, "recovery", prepare, true);
    },
  ),
];
