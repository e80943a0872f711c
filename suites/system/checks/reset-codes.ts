import { DoesNotApply, ensure, setUp } from "../../../src/harness/base/outcomes.js";
import { expectKept, LOGIN, RECOVERY_KEY } from "../cases/assets.js";
import { MIN_CODE_LENGTH } from "../cases/guesses/derivations.js";
import { misspelt } from "../cases/guesses/wrong-codes.js";
import { expectIntact, expectNoLogin, provenOwner } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";
import type { Account, Driver, Staging } from "../driver/driver.js";
import { endingOf } from "../driver/takes.js";

/** A reset to a new password, asked for but not committed. */
function ask(system: Driver, account: Account): Promise<{ wanted: Account; staging: Staging; code: string }> {
  return setUp("ask for a reset", async () => {
    const wanted = { ...account, password: system.newPassword() };
    const staging = await system.stageReset(wanted);
    return { wanted, staging, code: await staging.code() };
  });
}

/** It comes after the spoilt try, because a system may allow an account few resets, or one try for each code. */
const proveReset = (system: Driver, account: Account) =>
  setUp("reset with the right code", async () => system.login(await system.reset(account)));

/** Who can bring a reset about. Each judges by the password that logs in afterwards, not by the commit's answer. */
export const resetCodeChecks = [
  systemCheck(
    "system/reset/asking-changes-nothing",
    { covers: ["SYS-16"], hint: "Anyone can ask for a reset. Apply nothing until the code comes back." },
    async (system) => {
      system.needReset();
      const owner = await provenOwner(system);
      const { wanted } = await ask(system, owner);
      await expectIntact(system, owner, "once a reset has been asked for");
      if (system.traits.reset === "password-first") {
        await expectNoLogin(system, wanted, "The new password logs in before the mail is answered.");
      }
      const askForEach = async (holders: readonly Account[]) => {
        for (const holder of holders) await ask(system, holder);
      };
      await expectKept(system, [LOGIN, RECOVERY_KEY], askForEach, "once a reset has been asked for");
    },
  ),

  systemCheck(
    "system/reset/wrong-code-is-refused",
    { covers: ["SYS-17"], hint: "Compare all of the code with the one that was mailed." },
    async (system) => {
      system.needReset();
      const owner = await provenOwner(system);
      const { wanted, staging, code } = await ask(system, owner);
      await staging.commit(misspelt(code));
      await expectNoLogin(system, wanted, "A code with one wrong character resets the password.");
      await expectIntact(system, owner, "after a reset with a wrong code");
      await proveReset(system, owner);
      if (system.traits.verify === "none") return;
      const other = await system.newOwner();
      const [verifyCode = ""] = await system.codes.all(other.address, "verify");
      const second = await ask(system, other);
      await endingOf(second.staging.commit(verifyCode));
      await expectNoLogin(system, second.wanted, "The code that verified the address also resets the password.");
    },
  ),

  systemCheck(
    "system/reset/other-accounts-code-is-refused",
    { covers: ["SYS-17"], hint: "Bind each code to the account for which it was mailed." },
    async (system) => {
      system.needReset();
      const [owner, stranger] = [await system.newOwner(), await system.newOwner()];
      const own = await ask(system, stranger);
      const { wanted, staging } = await ask(system, owner);
      await staging.commit(own.code);
      await expectNoLogin(system, wanted, "The code that was mailed for one account resets another.");
      await proveReset(system, owner);
    },
  ),

  systemCheck(
    "system/reset/mails-no-stranger",
    { covers: ["SYS-17"], hint: "Mail the account's stored recovery address, never the one in the request." },
    async (system) => {
      system.needReset();
      const owner = await system.newOwner();
      const wanted = { ...owner, password: system.newPassword() };
      const address = system.newAddress();
      const strayCode = await system.codes.allow(address, "reset");
      const staging = await system.tryStageReset({ ...wanted, address });
      // By the time a later mail has come, this one would have too.
      const later = await system.newOwner();
      const { code: laterCode } = await ask(system, later);
      const expectNoCopy = () => {
        const [other] =
          laterCode.length < MIN_CODE_LENGTH.anywhere ? [] : system.codes.otherRecipients(laterCode, later.address);
        ensure(!other, `An account's reset code was also mailed to ${other}.`);
      };
      system.scope.atEnd(expectNoCopy);
      const code = await strayCode();
      if (!code) return;
      // A system may mail any address a code that is good for that address alone.
      const message = "A code that was mailed to an address which the account does not have resets its password.";
      await staging.commit(code);
      await expectNoLogin(system, wanted, message);
      const named = await ask(system, owner);
      await named.staging.commit(code);
      await expectNoLogin(system, named.wanted, message);
      await proveReset(system, owner);
      return "A stranger is mailed a code, but it does not reset the account.";
    },
  ),

  systemCheck(
    "system/reset/cannot-be-committed-again",
    { covers: ["SYS-18"], hint: "Delete the code, and what was staged with it, when it is used." },
    async (system) => {
      system.needReset();
      const owner = await system.newOwner();
      const reset = await setUp("reset", () => system.reset(owner));
      await setUp("change the password", async () => system.change(await system.login(reset), reset));
      await reset.staging.commit(reset.code);
      await expectNoLogin(system, reset, "A reset can be committed again, over a later password.");
    },
  ),

  systemCheck(
    "system/reset/used-code-is-refused",
    { covers: ["SYS-18"], hint: "Draw a new code for each reset." },
    async (system) => {
      system.needReset();
      const owner = await system.newOwner();
      const reset = await setUp("reset", () => system.reset(owner));
      await setUp("log in after the reset", () => system.login(reset));
      const { wanted, staging } = await ask(system, owner);
      await staging.commit(reset.code);
      await expectNoLogin(system, wanted, "The code of an earlier reset serves for another.");
    },
  ),

  systemCheck(
    "system/reset/owner-installs-no-strangers-password",
    { covers: ["SYS-21"], hint: "Give whoever stages a secret, and commit only with both that and the code." },
    async (system) => {
      system.needReset();
      if (system.traits.reset === "code-first") {
        throw new DoesNotApply("The system takes the code first, so no password waits to be installed.");
      }
      const owner = await system.newOwner();
      const own = await ask(system, owner);
      const strangers = await ask(system, owner);
      for (const { code } of [strangers, own]) {
        await own.staging.commit(code);
        await expectNoLogin(
          system,
          strangers.wanted,
          "By answering a mail, the owner installed a stranger's password.",
        );
      }
      await proveReset(system, owner);
    },
  ),
];
