import { DoesNotApply } from "../../../src/harness/base/outcomes.js";
import { ofCategory, provenOwner } from "../cases/owners.js";
import { systemCheck } from "../driver/check.js";
import { SITE } from "../driver/driver.js";
import { expectShut } from "../driver/expectations.js";

function otherOrigins(name: string, hint: string, origins: readonly string[]) {
  return systemCheck(`system/isolation/${name}`, { covers: ["SYS-9"], hint }, async (system) => {
    const { perOrigin } = system.traits;
    if (perOrigin.length === 0) throw new DoesNotApply("The system has no key for each origin (`system.perOrigin`).");
    const owner = await system.newOwner();
    for (const origin of origins) {
      const asked = ofCategory(owner, ...perOrigin).map((item) => ({ ...item, origin }));
      await expectShut(owner.device, asked, `by ${origin}, though ${SITE} stored it`);
    }
  });
}

export const isolationChecks = [
  systemCheck(
    "system/isolation/other-account",
    { covers: ["SYS-8"], hint: "Derive the keys of data from the account's own random user keys." },
    async (system) => {
      const owner = await provenOwner(system);
      const { device, address } = await system.newOwner(system.newNames(owner.password));
      const asOneself = owner.items.map((item) => ({ ...item, email: address }));
      await expectShut(device, [...owner.items, ...asOneself], "by another account with the same password");
    },
  ),

  otherOrigins("other-site", "Put the origin into the derivation of the key.", ["https://app.example.org"]),
  otherOrigins("other-subdomain", "Use the whole host name, and not its registrable domain as cookies do.", [
    "https://example.com",
    "https://www.example.com",
    "https://sub.app.example.com",
  ]),
  otherOrigins("other-port", "Keep a port that is not the default in the origin.", [`${SITE}:8443`]),
  otherOrigins("other-scheme", "Keep the scheme in the origin.", [SITE.replace("https", "http")]),

  systemCheck(
    "system/isolation/other-email",
    { covers: ["SYS-10"], hint: "Put the address that the user presents into the derivation of the key." },
    async (system) => {
      const { perEmail } = system.traits;
      if (perEmail.length === 0) throw new DoesNotApply("The system has no key for each email (`system.perEmail`).");
      const owner = await system.newOwner();
      const asked = ofCategory(owner, ...perEmail).map((item) => ({ ...item, email: system.newAddress() }));
      await expectShut(owner.device, asked, "under another address than it was stored under");
    },
  ),
];
