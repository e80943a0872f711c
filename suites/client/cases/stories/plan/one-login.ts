import type { Deed, Step } from "../steps.js";
import { LOG_IN } from "./deeds.js";

const SPOILABLE = [
  "changePassword",
  "addAddress",
  "markAddress",
  "removeAddress",
  "verifyAddress",
  "encrypt",
  "decrypt",
] as const;

/** Bad input, and what the server refuses, lose no login. */
export const REFUSED_INPUT: readonly (readonly Step[])[] = [
  ...SPOILABLE.map((op): Deed => ({ op, address: "new", isSpoiled: true })),
  ...(["verifyAddress", "encrypt", "decrypt"] as const).map(
    (op): Deed => ({ op, isSpoiled: true, badField: "address" }),
  ),
  { op: "verifyAddress", isSpoiled: true, badField: "code" } as const,
  { op: "addAddress", address: "shared" } as const,
  { op: "removeAddress", address: "other" } as const,
  { op: "decrypt", account: "B" } as const,
].map((deed): Step[] => [
  LOG_IN,
  deed,
  { op: "keys" },
  deed,
  { op: "addAddress", address: "new" },
  { op: "encrypt" },
  { op: "changePassword" },
]);

/** Past the counts that fit in a byte. */
export const longLogin = (): Step[] => [
  LOG_IN,
  ...Array.from({ length: 260 }, (): Deed[] => [{ op: "listAddresses" }, { op: "encrypt" }]).flat(),
];
