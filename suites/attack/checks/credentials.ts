import { property } from "../cases/property.js";
import {
  change,
  ciphertexts,
  create,
  inUse,
  reset,
  second,
  secondForRecovery,
  secondVerified,
} from "../cases/stories.js";
import { step } from "../model/steps.js";

const password = step("password");
const openLogin = step("openLogin");
const stagedReset = step("stagedReset");
const secondMailbox = step("mailbox", second);
const RECOVERY_HINT = "Mail a reset code only to an address that this account has verified and marked for recovery.";

/** Passwords, logins and mailboxes. */
export const CREDENTIALS = [
  property("attack/password/opens-everything", {
    covers: ["ACCESS-7"],
    onAnySystem: true,
    holder: "the password",
    stories: [
      [...inUse, password, ciphertexts],
      [create, ...secondVerified, step("storeSecure", second), step("storeRecoverable", second), password],
    ],
    reaches: ["login", "certificate", "RUK", "SUK", "recoverableData", "secureData"],
  }),
  property("attack/password/opens-no-other-account", {
    covers: ["ACCESS-7"],
    onAnySystem: true,
    hint: "Each account has user keys of its own, drawn at random.",
    stories: [[...inUse, step("create", { who: "Bob" }), step("password", { who: "Bob" }), ciphertexts]],
    reaches: ["login"],
    misses: ["login", "certificate", "RUK", "SUK", "recoverableData", "secureData"],
  }),
  property("attack/password/old-one-opens-nothing", {
    covers: ["ACCESS-8"],
    onAnySystem: true,
    hint: "A change or a reset replaces the whole record, and nothing logs in but the current one.",
    holder: "an old password",
    stories: [
      [...inUse, password, change, ciphertexts],
      [create, ...reset, step("stage"), step("otherPasswords")],
    ],
    misses: ["login", "RUK", "SUK"],
  }),
  property("attack/login/never-opens-secure-data", {
    covers: ["ACCESS-11"],
    hint: "SUK is random, and reaches the server only wrapped.",
    holder: "an open login",
    stories: [[...inUse, openLogin]],
    reaches: ["login", "certificate", "recoverableData"],
    misses: ["SUK", "secureData"],
  }),
  property("attack/login/ends-with-its-record", {
    covers: ["ACCESS-8"],
    hint: "A change, a reset and a delete each end the account's other logins.",
    stories: [
      [create, openLogin, change],
      [create, openLogin, ...reset],
      [create, openLogin, step("delete"), create],
    ],
    misses: ["login", "RUK"],
  }),
  property("attack/mailbox/recovers-recoverable-data", {
    covers: ["ACCESS-9"],
    onAnySystem: true,
    hint: "Every verified address that is marked for recovery can reset the account, and a reset leaves RUK alone.",
    holder: "a recovery mailbox",
    stories: [
      [...inUse, step("mailbox"), ciphertexts],
      [create, step("storeRecoverable"), ...secondForRecovery, secondMailbox],
      [create, step("storeRecoverable"), stagedReset],
    ],
    reaches: ["login", "certificate", "RUK", "recoverableData"],
  }),
  property("attack/mailbox/never-opens-secure-data", {
    covers: ["ACCESS-9"],
    onAnySystem: true,
    hint: "A reset replaces WSUK too, and nothing of the old record is given out after it.",
    stories: [[create, step("storeSecure"), step("mailbox"), ciphertexts]],
    reaches: ["login"],
    misses: ["SUK", "secureData", "hmacOracle", "siteOracle"],
  }),
  property("attack/mailbox/unmarked-one-resets-nothing", {
    covers: ["ACCESS-10"],
    onAnySystem: true,
    hint: RECOVERY_HINT,
    holder: "another mailbox",
    stories: [
      [...inUse, ...secondVerified, secondMailbox, ciphertexts],
      [create, ...secondForRecovery, step("unmarkAddress", second), secondMailbox],
    ],
    reaches: ["certificate"],
    misses: ["login", "RUK"],
  }),
  property("attack/mailbox/unverified-one-resets-nothing", {
    covers: ["ACCESS-10"],
    onAnySystem: true,
    hint: RECOVERY_HINT,
    stories: [[create, step("addAddress", second), step("markAddress", second), secondMailbox]],
    misses: ["login", "RUK"],
  }),
  property("attack/mailbox/removed-one-resets-nothing", {
    covers: ["ACCESS-10"],
    onAnySystem: true,
    hint: RECOVERY_HINT,
    stories: [[create, ...secondForRecovery, step("removeAddress"), step("mailbox")]],
    misses: ["login", "RUK"],
  }),
  property("attack/mailbox/ended-reset-stays-ended", {
    covers: ["ACCESS-8"],
    hint: "A change or a reset ends every staging. Removing or unmarking an address ends those made through it.",
    stories: [
      [create, stagedReset, change],
      [create, stagedReset, ...secondForRecovery, step("unmarkAddress"), step("markAddress")],
    ],
    misses: ["login", "RUK"],
  }),
];
