import { type Property, property } from "../cases/property.js";
import { change, ciphertexts, create, inUse } from "../cases/stories.js";
import { GAINS, OWNER_ACTS, step } from "../model/steps.js";
import { CREDENTIALS } from "./credentials.js";
import { LIFE } from "./life.js";
import { GUESSING } from "./oracles.js";
import { STRANGERS } from "./strangers.js";
import { THEFTS } from "./thefts.js";

/** It takes the longest, so it starts first. */
const ANY = property("attack/any/holdings-combine-only-by-the-rules", {
  covers: ["ACCESS-20"],
  onAnySystem: true,
  stories: [
    [...inUse, step("password"), change, step("logOut"), step("logIn"), step("mailbox"), ciphertexts],
    [...inUse, step("create", { who: "Bob" }), step("storeSecure", { who: "Bob" }), step("ownAccount")],
    [create, step("storeSecure"), ciphertexts],
  ],
  noise: [...OWNER_ACTS, ...GAINS],
  broad: true,
});

export const PROPERTIES: readonly Property[] = [ANY, ...LIFE, ...CREDENTIALS, ...STRANGERS, ...THEFTS, ...GUESSING];
