export type { Circumstances, Demonstration, Sample } from "./evidence.js";
export { findShortExponent, findWeakExponent, type PowerSample } from "./exponents.js";
export { TWISTER_WORDS } from "./generators/twister.js";
export { findCrudeFault, SAMPLES_FOR_ONE_BIT, varyingBits } from "./patterns.js";
export { findWeakValue, type ValueOptions } from "./values.js";
