import { property } from "../cases/property.js";
import { ciphertexts, create, inUse, second, secondVerified, storeBoth } from "../cases/stories.js";
import { ORIGINS, step } from "../model/steps.js";

const storeElsewhere = ORIGINS.slice(1).flatMap((origin) => storeBoth.map((store) => ({ ...store, origin })));
const runSite = [ciphertexts, step("siteKeys")];

/** Those who hold nothing of the owner's but the account ID, and sites. */
export const STRANGERS = [
  property("attack/stranger/account-id-gives-nothing", {
    covers: ["ACCESS-17"],
    onAnySystem: true,
    hint: "Refuse an A that is 0 mod N, and answer a wrong proof with nothing that is derived from S.",
    holder: "the account ID",
    stories: [[...inUse, step("accountId"), ciphertexts]],
    misses: ["login", "otherOracle"],
  }),
  property("attack/stranger/staged-reset-gives-nothing", {
    covers: ["ACCESS-4"],
    onAnySystem: true,
    hint: "A commit needs the code and the secret of one and the same staging.",
    stories: [
      [create, step("strangersStaging"), step("answerStranger")],
      [...inUse, step("strangersStaging")],
    ],
    misses: ["login", "RUK"],
  }),
  property("attack/stranger/pending-account-gives-nothing", {
    covers: ["ACCESS-6"],
    hint: "A create replaces a pending account whole, and ends its logins.",
    stories: [[step("pendingAccount"), create]],
    misses: ["login", "RUK"],
  }),
  property("attack/stranger/own-account-opens-no-other", {
    covers: ["ACCESS-17"],
    onAnySystem: true,
    hint: "A login acts on its own account alone, and gets certificates only for addresses that it has verified.",
    holder: "an account of their own",
    stories: [[...inUse, step("ownAccount"), ciphertexts]],
    misses: ["login", "certificate", "RUK", "SUK", "recoverableData", "secureData"],
  }),
  property("attack/site/keys-open-that-site-alone", {
    covers: ["ACCESS-16"],
    onAnySystem: true,
    hint: "A domain key depends on the whole origin and on the address.",
    holder: "one site's keys",
    stories: [
      [...inUse, ...storeElsewhere, ...runSite],
      [...inUse, ...secondVerified, step("storeSecure", second), step("storeRecoverable", second), ...runSite],
      [create, step("siteKeys"), ...storeBoth, ...storeElsewhere, ciphertexts],
    ],
    reaches: ["recoverableData", "secureData"],
    misses: ["RUK", "SUK", "recoverableData", "secureData"],
  }),
  property("attack/site/known-plaintext-opens-no-more", {
    covers: ["ACCESS-16"],
    onAnySystem: true,
    hint: "Each encryption has a fresh nonce, and a ciphertext holds neither its key nor its plaintext.",
    holder: "a plaintext and its ciphertext",
    stories: [[...inUse, step("storeSecure"), step("pair"), ciphertexts]],
    misses: ["RUK", "SUK", "recoverableData", "secureData"],
  }),
];
