import { step } from "../model/steps.js";

export const create = step("create");
export const storeBoth = [step("storeSecure"), step("storeRecoverable")];
export const change = step("change");
export const reset = [step("stage"), step("commit")];
export const ciphertexts = step("ciphertexts");

/** An account with data of both categories. */
export const inUse = [create, ...storeBoth];

export const second = { slot: "second" } as const;
export const secondVerified = [step("addAddress", second), step("verifyAddress", second)];
export const secondForRecovery = [...secondVerified, step("markAddress", second)];
