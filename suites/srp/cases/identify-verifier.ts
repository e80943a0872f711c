import { fromInteger } from "../../../src/crypto/bytes.js";
import { ensure } from "../../../src/harness/base/outcomes.js";
import { newUser, type Registration, register } from "../driver/accounts.js";
import type { Told } from "../driver/declarations.js";
import type { Library } from "../driver/library.js";
import { EFFORT, type Lead, Search } from "../model/dialects/search.js";
import { bitLength, describeGroup, groupsFitting, sameGroup, standInBelow } from "../model/formulas/groups.js";
import { ALGORITHMS, HASHES, USUAL_HASH } from "../model/formulas/hashes.js";
import { chained, mapped, oneOf, type Rated } from "../model/formulas/rarity.js";
import { PLAIN } from "../model/formulas/styles.js";
import { gap, type Identification } from "./identification.js";

/** The effort for each of several samples. A library that mishandles a leading zero digit spoils about one in five. */
export function roundsOf(thorough: number): number[] {
  const { quick } = EFFORT;
  return [quick, quick, thorough, quick / 4, quick / 4, quick / 4];
}

/** A verifier in another group than the declared one is worth telling of. */
const UNDECLARED_RARITY = 3;

export const anyHash = oneOf(...HASHES.map((hash) => [ALGORITHMS[hash].rarity, hash] as const));

function startsFor(made: Registration, { group: declared }: Told) {
  const known = groupsFitting(made.v).filter(([, group]) => !declared || !sameGroup(group, declared));
  const groups = declared
    ? oneOf([0, declared], ...known.map(([rarity, group]): Rated<typeof group> => [rarity + UNDECLARED_RARITY, group]))
    : oneOf(...known);
  return chained(groups, (group) =>
    mapped(
      anyHash,
      (hash): Lead => ({ dialect: { group, hash, formulas: {}, widths: {} }, style: PLAIN, login: made }),
    ),
  );
}

/** A verifier shows the group, the hash and x. */
export async function identifyVerifier(library: Library, told: Told): Promise<Identification> {
  let largest = 0n;
  for (const effort of roundsOf(told.thorough)) {
    const user = newUser(library);
    user.values.s?.fill(0x5a, 0, 1);
    const made = await register(library, user);
    largest = made.v > largest ? made.v : largest;
    const search = new Search(told, effort, library.scope.signal);
    const found = await search.explain(startsFor(made, told), "v", fromInteger(made.v));
    const declared = told.group && `\`hello\` declares ${describeGroup(told.group)}`;
    const details = { requirement: "SRPLIB-1" };
    ensure(!told.group || made.v < told.group.N, `${declared}, but its verifier is larger than N.`, details);
    if (!found) continue;
    const { group } = found.dialect;
    ensure(
      sameGroup(group, told.group ?? group),
      `${declared}, but its verifier is in ${describeGroup(group)}.`,
      details,
    );
    return { dialect: { ...found.dialect, widths: {} }, isGroupKnown: true, gaps: [] };
  }
  const isOfKnownSize = told.group ?? groupsFitting(largest)[0];
  const dialect = { group: told.group ?? standInBelow(largest), hash: USUAL_HASH, formulas: {}, widths: {} };
  const unknown = isOfKnownSize
    ? gap("x", "None gives its verifier.", told.group ? ["x"] : ["x", "the group, which `hello` can declare"])
    : gap("v", `It has ${bitLength(largest)} bits, and fits no known group. Declare the group in \`hello\`.`, [
        "the group",
      ]);
  return { dialect, isGroupKnown: Boolean(told.group), gaps: [unknown] };
}
