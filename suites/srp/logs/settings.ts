import { toInteger } from "../../../src/crypto/bytes.js";
import { UsageError } from "../../../src/harness/base/outcomes.js";
import type { Inputs } from "../model/formulas/evaluate.js";
import { element, GROUPS, type Group, groupOf, groupsFitting } from "../model/formulas/groups.js";
import { HASHES, type Hash, hashesGiving, hashNamed } from "../model/formulas/hashes.js";
import { isReserved } from "../model/formulas/parse.js";
import { isElement, type Quantity, type Values } from "../model/formulas/terms.js";
import type { Meaning } from "./decode.js";
import type { Item } from "./log.js";

/** Every value that follows from others, in the order of a login. */
export const COMPUTED = ["k", "x", "v", "A", "B", "u", "S", "K", "M1", "M2"] as const;
export type Computed = (typeof COMPUTED)[number];

const QUANTITIES: readonly Quantity[] = ["s", "a", "b", ...COMPUTED];
const MOST_BITS = 8192;

/** One meaning of each item, by field. */
export type Fields = ReadonlyMap<string, Meaning & { readonly item: Item }>;

export const textOf = (fields: Fields, field: string): string | undefined => {
  const bytes = fields.get(field)?.bytes;
  return bytes && Buffer.from(bytes).toString();
};

export function numberIn(fields: Fields, field: string): bigint | undefined {
  const bytes = fields.get(field)?.bytes;
  return bytes && toInteger(bytes);
}

/** The groups that the log may be in, the likeliest first. None, if it neither gives one nor fits a known one. */
export function groupsFor(fields: Fields): Group[] {
  const [N, g] = [numberIn(fields, "N"), numberIn(fields, "g")];
  const size = Number(/\d{4}/.exec(textOf(fields, "size")?.replace(/5054|3526/g, "") ?? "")?.[0]);
  if (N !== undefined) {
    if (N < 5n || N % 2n === 0n || groupOf(N, 2n).bits > MOST_BITS) {
      throw new UsageError(
        `${fields.get("N")?.item.place}: N is not an odd number of up to ${MOST_BITS} bits. Is it whole?`,
      );
    }
    const usual = [...GROUPS.filter((group) => group.N === N).map((group) => group.g), 2n, 5n, 3n, 7n];
    return [...new Set(g === undefined ? usual : [g])].map((generator) => groupOf(N, generator));
  }
  // B comes last, since it may not have been reduced.
  const sample = ["A", "v", "S", "B"]
    .map((field) => numberIn(fields, field))
    .find((value) => value && groupsFitting(value).length > 0);
  const fitting = sample ? groupsFitting(sample).map(([, group]) => group) : [];
  const hasElement = ["A", "v", "S", "B"].some((field) => fields.has(field));
  const groups = [
    ...new Set([...GROUPS.filter(({ bits }) => bits === size), ...(hasElement || size ? fitting : GROUPS)]),
  ];
  return g === undefined ? groups : groups.map((group) => groupOf(group.N, g));
}

export function hashesFor(fields: Fields): Hash[] {
  const named = hashNamed(textOf(fields, "H")?.replace(/^.*\./, "") ?? "");
  if (named) return [named];
  const lengths = ["k", "u", "x", "M1", "M2", "K"].flatMap((field) => fields.get(field)?.bytes.length ?? []);
  const sized = [...new Set(lengths.flatMap(hashesGiving))];
  return sized.length > 0 ? sized : HASHES.slice(0, 5);
}

export function inputsOf(fields: Fields, group: Group): Inputs {
  const values: Values = {};
  for (const name of QUANTITIES) {
    const bytes = fields.get(name)?.bytes;
    if (bytes) values[name] = isElement(name) ? element(group, toInteger(bytes)) : bytes;
  }
  const further = [...fields].filter(([field]) => !isReserved(field) && field !== "H" && field !== "size");
  const context = Object.fromEntries(further.map(([field, { bytes }]) => [field, bytes]));
  return { I: textOf(fields, "I"), P: textOf(fields, "P"), context, values };
}
