import { DoesNotApply, Skip, setUp } from "../../../src/harness/base/outcomes.js";
import { expectIntact, expectNoLogin } from "../cases/owners.js";
import { findProof } from "../cases/proofs.js";
import { shelteredCheck } from "../driver/check.js";
import type { Driver, Owner } from "../driver/driver.js";
import { opaqueIn } from "../driver/shapes/messages.js";
import { endingOf, type Meddler, take } from "../driver/takes.js";

/** The values that prove the password in a login. A change can be seen to repeat one only if it is the same each time. */
async function proofsOf(system: Driver, owner: Owner): Promise<Buffer[]> {
  try {
    return (await findProof(system, owner)).fields.map(({ bytes }) => bytes);
  } catch (error) {
    if (error instanceof Skip) return [];
    throw error;
  }
}

export const oldPasswordChecks = [
  shelteredCheck(
    "system/change/needs-the-old-password",
    { covers: ["SYS-27"], hint: "Have the server check a proof of the old password in the change itself." },
    async (system) => {
      if (!system.traits.asksOldPassword) {
        throw new DoesNotApply(
          "The system does not declare that a change takes the old password (`system.asksOldPassword`).",
        );
      }
      const owner = await system.newOwner();
      const wanted = { ...owner, password: system.newPassword() };
      const change = (oldPassword: string) =>
        endingOf(owner.device.attempt("changePassword", { password: wanted.password, oldPassword }));
      await change(system.newPassword());
      await expectNoLogin(system, wanted, "A change goes through with a wrong old password.");
      await expectIntact(system, owner, "after a change with a wrong old password");

      // A client may refuse by itself, so the server also meets one that has the right password and a spoilt proof.
      const proofs = await proofsOf(system, owner);
      const spoilings = {
        "random bytes for the": (length: number) => system.scope.random.bytes(length),
        no: () => undefined,
      };
      for (const [what, spoil] of Object.entries(spoilings)) {
        let isSpoilt = false;
        const meddle: Meddler = ({ request }, forward) => {
          const proof = opaqueIn(request).find(({ bytes }) => proofs.some((each) => each.equals(bytes)));
          isSpoilt ||= Boolean(proof);
          return forward(proof ? proof.put(spoil(proof.bytes.length)) : request);
        };
        const fresh = await setUp("log in", () => system.login(owner));
        await take(system.line, () => endingOf(fresh.attempt("changePassword", { password: wanted.password })), meddle);
        // With no such proof on the wire, that was an honest change.
        if (!isSpoilt) return void (await setUp("log in after a change", () => system.login(wanted)));
        await expectNoLogin(system, wanted, `A change goes through with ${what} proof of the old password.`);
      }
      await setUp("change with the right old password", async () =>
        system.login(await system.change(await system.login(owner), owner)),
      );
    },
  ),
];
