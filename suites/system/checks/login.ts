import { DoesNotApply, setUp } from "../../../src/harness/base/outcomes.js";
import { expectNoLogin } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";

/** `pair` makes the right password and a wrong one from a usual one. */
function nearMiss(name: string, difference: string, hint: string, pair: (usual: string) => [string, string]) {
  return systemCheck(`system/login/${name}`, { covers: ["SYS-4"], hint }, async (system) => {
    const [right, wrong] = pair(system.newPassword());
    const account = system.newNames(right);
    const { refusal } = await setUp("create an account", () => system.tryCreate(account));
    if (refusal) {
      await system.newOwner();
      throw new DoesNotApply(`The system takes no password such as ${JSON.stringify(right)}.`);
    }
    await expectNoLogin(system, { ...account, password: wrong }, `A password that differs ${difference} logs in.`);
  });
}

/** Beyond a block of SHA-256, and beyond the 72 bytes that bcrypt reads. */
const LONG = 100;

export const loginChecks = [
  systemCheck(
    "system/login/wrong-password-is-refused",
    { covers: ["SYS-4"], hint: "Have the server check the proof of the password, and the client report its answer." },
    async (system) => {
      const owner = await system.newOwner();
      await expectNoLogin(system, { ...owner, password: system.newPassword() }, "A wrong password logs in.");
    },
  ),
  nearMiss("letter-case-counts", "in the case of its letters", "Do not fold the password's case.", (usual) => [
    `${usual}Qz`,
    `${usual}qZ`,
  ]),
  nearMiss(
    "end-of-a-long-password-counts",
    `only in character ${LONG}`,
    "Stretch all of the password, or refuse one that is too long. bcrypt reads only 72 bytes.",
    (usual) => [`${usual.padEnd(LONG - 1, usual)}1`, `${usual.padEnd(LONG - 1, usual)}2`],
  ),
  nearMiss("spaces-count", "only in a space at its end", "Do not trim the password.", (usual) => [`${usual} `, usual]),
  nearMiss("accents-count", "only in an accent", "Normalize the password, but drop nothing of it.", (usual) => [
    `${usual}\u00e9`,
    `${usual}e`,
  ]),
  // The two have the same first half in UTF-16.
  nearMiss("emoji-count", "in a character beyond 16 bits", "Encode the password by code points, as UTF-8.", (usual) => [
    `${usual}\u{1f511}`,
    `${usual}\u{1f512}`,
  ]),
  // The two have the same low byte, and neither is in Latin-1 or has a decomposition.
  nearMiss("non-ascii-counts", "in a character beyond Latin-1", "Encode the password as UTF-8.", (usual) => [
    `${usual}\u4e2d`,
    `${usual}\u592d`,
  ]),
];
