import { hexRule, recordRule, verifierRule, wrappedKeyRules } from "./bytes.js";
import { addressRule, encodingRule, forbiddenRule, lengthRule, wireFormRule } from "./identities.js";
import { decimalRule, integerRule, publicKeyRule } from "./numbers.js";
import type { Rule } from "./rule.js";
import { algorithmRule, booleanRule, kdfRule, methodRule, presenceRule, typeRule, versionRule } from "./shapes.js";

/** Every rule on a value, by topic. A suite has a check for each topic. */
export const RULES = {
  presence: [presenceRule],
  types: [typeRule, booleanRule],
  hex: [hexRule],
  ranges: [integerRule, methodRule],
  encoding: [encodingRule],
  wireForm: [wireFormRule],
  forbidden: [forbiddenRule],
  length: [lengthRule],
  grammar: [addressRule],
  records: [recordRule, kdfRule, ...wrappedKeyRules],
  verifiers: [verifierRule],
  publicKeys: [publicKeyRule, decimalRule, algorithmRule],
} as const satisfies Record<string, readonly Rule[]>;

/** A client holds an answer to its schema alone, so it meets only those values of a rule that break it. */
export const RULES_ON_ANSWERS: readonly Rule[] = [...Object.values(RULES).flat(), versionRule];
