import { DoesNotApply } from "../../src/harness/base/outcomes.js";
import { needHook } from "../../src/harness/processes/hooks.js";
import type { SuitePlan } from "../../src/harness/runs/plan.js";
import type { SystemTarget } from "../system/driver/target.js";
import { KEY_NAMES } from "../system/driver/traits.js";
import { type AttackOptions, DEFAULT_RUNS } from "./cases/runs.js";
import { PROPERTIES } from "./checks/index.js";
import { SystemWorld } from "./driver/system/world.js";
import type { Target } from "./driver/world.js";
import { attackPlanOn } from "./index.js";
import type { Goal } from "./model/facts.js";
import type { Act } from "./model/steps.js";

const ADDRESS_OPS = ["addAddress", "verifyAddress", "markAddress", "removeAddress"] as const;

/** What each act takes of a system. spec/system.md promises nothing about the acts that are not here. */
function needsOf({ system: { traits, deployment }, clients }: SystemTarget) {
  const declared = (has: boolean, lack: string) => (): void => {
    if (!has) throw new DoesNotApply(lack);
  };
  const nothing = (): void => {};
  const reset = (): void => {
    declared(traits.reset !== "none", "The system declares no reset (`system.reset`).")();
    clients.need("stageReset", "commitReset");
  };
  const addresses = (): void => clients.need(...ADDRESS_OPS);
  const ciphertexts = declared(traits.data === "encrypt", "The client hands out no ciphertext.");
  const has = (category: "secure" | "recoverable") =>
    declared(traits.categories.includes(category), `\`system.categories\` does not have "${category}".`);
  const needs: Partial<Record<Act, () => void>> = {
    create: nothing,
    logIn: nothing,
    logOut: () => clients.need("logout"),
    storeSecure: has("secure"),
    storeRecoverable: has("recoverable"),
    change: () => clients.need("changePassword"),
    stage: reset,
    commit: reset,
    abandon: reset,
    addAddress: addresses,
    verifyAddress: addresses,
    markAddress: addresses,
    unmarkAddress: addresses,
    removeAddress: addresses,
    delete: () => clients.need("deleteAccount"),
    password: nothing,
    otherPasswords: nothing,
    mailbox: reset,
    stagedReset: reset,
    strangersStaging: reset,
    ownAccount: nothing,
    accountId: nothing,
    dump: () => needHook(deployment.hooks, "dump"),
    wholeWire: nothing,
    ciphertexts,
    pair: ciphertexts,
    siteKeys: declared(traits.data !== "keys", "The client handles no data: it has neither `encrypt` nor `store`."),
  };
  return needs;
}

/** A client with its own server, seen through the adapter alone. */
function targetOn(borrowed: SystemTarget): Target {
  const { categories, perOrigin, perEmail, accountId } = borrowed.system.traits;
  const keys = borrowed.clients.offers("keys") ? categories.map((category) => KEY_NAMES[category]) : [];
  const needs = needsOf(borrowed);
  return {
    name: borrowed.target,
    system: { perOrigin, perEmail },
    // The method and the wrap are the system's own affair, and the model does not look at them here.
    choices: { method: ["srp-rfc5054"], wrap: ["hmac"], accountId: [accountId] },
    goals: ["login", ...keys, ...categories.map((category): Goal => `${category}Data`), "cheapOracle"],
    plainDump: false,
    need(act) {
      const need = needs[act];
      if (!need) throw new DoesNotApply("This needs the messages of this specification: run `keywrap server`.");
      need();
    },
    stage(scope) {
      const driver = borrowed.contextFor(scope);
      return async () => new SystemWorld(await driver);
    },
    close: async () => {},
  };
}

/** The properties that hold on any wire protocol, on a system that the plan only borrows. */
export function attackSystemPlan(
  borrow: () => Promise<SystemTarget>,
  { runs = DEFAULT_RUNS.system }: AttackOptions = {},
): SuitePlan {
  const properties = PROPERTIES.filter(({ onAnySystem }) => onAnySystem);
  return attackPlanOn(async () => targetOn(await borrow()), runs, properties);
}
