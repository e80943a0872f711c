import { LOST_REQUEST } from "../mishaps.js";
import type { Deed } from "../steps.js";
import type { Turn, Twist } from "../twists.js";

/** More tries than most clients make, so that the op fails. */
const TRIES = 4;

export const once = (twist: Twist, at?: Turn["at"]): Turn[] => [{ twist, at }];
export const always = (twist: Twist, at?: Turn["at"]): Turn[] => Array(TRIES).fill({ twist, at });

export const outage = (): Turn[] => Array(3 * TRIES).fill({ twist: LOST_REQUEST });

export const LOG_IN: Deed = { op: "login", account: "A" };
export const TO_B: Deed = { op: "login", account: "B" };
