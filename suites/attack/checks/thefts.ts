import { property } from "../cases/property.js";
import { change, ciphertexts, create, inUse, reset } from "../cases/stories.js";
import { step } from "../model/steps.js";

const dump = step("dump");
const signingKey = step("signingKey");
const SUK_HINT = "SUK is random, and it and the password's keys never leave the client.";

/** What is taken from the server, or from the wire. */
export const THEFTS = [
  property("attack/dump/never-opens-secure-data", {
    covers: ["ACCESS-12"],
    onAnySystem: true,
    hint: SUK_HINT,
    holder: "a dump",
    stories: [[...inUse, dump, ciphertexts]],
    misses: ["SUK", "secureData"],
  }),
  property("attack/dump/logs-nobody-in", {
    covers: ["ACCESS-12"],
    hint: "Store codes and S1 only as hashes that do not work in their place, and no key of a login.",
    stories: [[create, step("strangersStaging"), dump]],
    misses: ["login", "certificate"],
  }),
  property("attack/dump/with-its-old-password-opens-secure-data", {
    covers: ["ACCESS-12"],
    hint: "A change keeps SUK and a reset replaces it. After either, the old password does not log in.",
    holder: "an old password and a dump of its time",
    stories: [
      [...inUse, dump, step("password"), change, step("storeSecure"), ciphertexts],
      [create, dump, step("password"), ...reset, step("storeSecure"), ciphertexts],
    ],
    reaches: ["SUK"],
    misses: ["login"],
  }),
  property("attack/signing-key/opens-no-data", {
    covers: ["ACCESS-13"],
    hint: "What a site stores is encrypted under a key that comes from the user's.",
    holder: "the signing key",
    stories: [[...inUse, signingKey]],
    reaches: ["certificate"],
    misses: ["login", "RUK", "recoverableData", "secureData"],
  }),
  property("attack/signing-key/with-a-dump-opens-recoverable-data", {
    covers: ["ACCESS-13"],
    hint: SUK_HINT,
    holder: "a dump and the signing key",
    stories: [[...inUse, dump, signingKey]],
    reaches: ["recoverableData"],
    misses: ["login", "secureData"],
  }),
  property("attack/wire/setup-never-opens-secure-data", {
    covers: ["ACCESS-14"],
    onAnySystem: true,
    hint: SUK_HINT,
    holder: "the wire with setup",
    method: "srp",
    stories: [
      [...inUse, step("stage"), step("wholeWire"), ciphertexts],
      [...inUse, change, step("wholeWire")],
    ],
    reaches: ["RUK"],
    misses: ["login", "SUK", "secureData"],
  }),
  property("attack/wire/after-setup-opens-nothing", {
    covers: ["ACCESS-15"],
    hint: "After setup, keys cross the wire only inside the seal, and no request works twice.",
    holder: "the wire after setup",
    method: "srp",
    stories: [[...inUse, change, step("wireAfterSetup"), ciphertexts]],
    misses: ["login", "RUK", "SUK", "recoverableData", "secureData"],
  }),
  property("attack/wire/token-never-opens-secure-data", {
    covers: ["ACCESS-14"],
    hint: SUK_HINT,
    holder: "the wire of a token login",
    method: "token",
    stories: [[...inUse, step("wireAfterSetup")]],
    reaches: ["login", "recoverableData"],
    misses: ["SUK", "secureData"],
  }),
];
