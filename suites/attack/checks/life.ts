import { property } from "../cases/property.js";
import { change, create, inUse, reset } from "../cases/stories.js";
import { step } from "../model/steps.js";

/** No attacker: after each history, a new device with the password has to read all that was kept, and nothing else. */
export const LIFE = [
  property("attack/life/ordinary-use", {
    covers: ["ACCESS-1"],
    onAnySystem: true,
    stories: [inUse],
    noise: ["create", "logIn", "logOut", "storeSecure", "storeRecoverable", "addAddress", "verifyAddress"],
  }),
  property("attack/life/change-keeps-all-data", {
    covers: ["ACCESS-2"],
    onAnySystem: true,
    hint: "A change wraps the same SUK under the new password, and leaves RUK alone.",
    stories: [[...inUse, change]],
  }),
  property("attack/life/reset-keeps-recoverable-data", {
    covers: ["ACCESS-3"],
    onAnySystem: true,
    hint: "A reset replaces the credential record, and leaves RUK alone.",
    stories: [[create, step("storeRecoverable"), ...reset]],
  }),
  property("attack/life/reset-loses-secure-data", {
    covers: ["ACCESS-3"],
    onAnySystem: true,
    hint: "A reset wraps a fresh SUK, and leaves RUK alone.",
    stories: [[create, step("storeSecure"), ...reset, step("storeSecure")]],
  }),
  property("attack/life/abandoned-reset-changes-nothing", {
    covers: ["ACCESS-4"],
    onAnySystem: true,
    hint: "Keep a staged record aside until its commit.",
    stories: [[...inUse, step("stage"), step("abandon")]],
  }),
  property("attack/life/race-has-one-winner", {
    covers: ["ACCESS-5"],
    hint: "Check and replace the record in one transaction, which also ends the other logins and stagings.",
    stories: [
      [...inUse, step("raceChanges")],
      [...inUse, step("raceChangeAndReset")],
      [...inUse, step("raceResets")],
    ],
  }),
  property("attack/life/deleted-account-starts-afresh", {
    covers: ["ACCESS-6"],
    onAnySystem: true,
    hint: "A delete removes the keys, and a create stores those that it is sent.",
    stories: [[...inUse, step("delete"), create]],
  }),
];
