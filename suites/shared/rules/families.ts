import type { SeededRandom } from "../../../src/harness/base/seeded-random.js";
import { SUITE_MAIL_DOMAIN as DOMAIN } from "../../../src/protocol/mail.js";
import { filledTo, MOST_BYTES } from "./identities.js";
import { lookAlikePairs, type Pair, SEPARATOR } from "./look-alikes.js";
import { trimmedByPlatforms } from "./unicode.js";
import { digitsOf } from "./wire-forms.js";

export type IdentityKind = "username" | "address";

export interface LookAlike {
  readonly way: string;
  readonly text: string;
}

/** An identity, and others that some platform takes for it. */
export interface Family {
  readonly stored: string;
  readonly alikes: readonly LookAlike[];
}

/** Servers limit what is tried on one account, so no family is larger. */
const FAMILY_SIZE = 8;
/** The sizes that columns and buffers often have. */
const CUTS = [32, 64, 128, 191, 254];

const inBatches = <Item>(items: readonly Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / FAMILY_SIZE) }, (_, index) =>
    items.slice(FAMILY_SIZE * index, FAMILY_SIZE * (index + 1)),
  );

const family = (stored: string, alikes: Record<string, string>): Family => ({
  stored,
  alikes: Object.entries(alikes).map(([way, text]) => ({ way, text })),
});

/** The stored identity has one side of every pair, and each look-alike has the other side of one. */
function ofPairs(pairs: Pair[], storedSide: "plain" | "odd", name: string, ending: string): Family {
  const otherSide = storedSide === "plain" ? "odd" : "plain";
  const spell = (swapped?: Pair) =>
    [name, ...pairs.map((pair) => pair[pair === swapped ? otherSide : storedSide]), ending].join(SEPARATOR);
  return { stored: spell(), alikes: pairs.map((pair) => ({ way: pair.way, text: spell(pair) })) };
}

const AT_THE_ENDS: readonly ((name: string, ending: string) => Family | undefined)[] = [
  (name, ending) =>
    family(`a${name}z${ending}`, {
      "dropping a plus-tag": `a${name}z+tag${ending}`,
      "a match of its start": `a${name}zz${ending}`,
      "a match of its end": `aa${name}z${ending}`,
      "a search by prefix": `a${name}${ending}`,
      "a search by suffix": `${name}z${ending}`,
      ...(ending
        ? {
            "a match of the local part": `a${name}z@x.${DOMAIN}`,
            "a match of the domain's start": `a${name}z${ending}.test`,
            "a regular expression, in the domain": `a${name}z${ending.replace(".", "-")}`,
          }
        : { "a cut at the first character beyond U+FFFF": `a${name}z😀` }),
    }),
  (name, ending) =>
    family(`${name}+tag${ending}`, {
      "dropping the stored plus-tag": name + ending,
      "dropping both plus-tags": `${name}+other${ending}`,
    }),
  // PAD SPACE ignores trailing U+0020, which no wire form has. Under a collation, these other spaces equal it.
  (name, ending) =>
    family(
      name + ending,
      Object.fromEntries(
        Object.entries(trimmedByPlatforms()).flatMap(([trim, [space]]) => [
          [`${trim}, at the start`, space + name + ending],
          [`${trim}, at the end`, name + space + ending],
        ]),
      ),
    ),
  (name, ending) => {
    const [space] = trimmedByPlatforms()["Java's strip"];
    return ending ? undefined : family(space + name + space, { "trimming what is stored": name });
  },
  (name, ending) => {
    const local = filledTo(MOST_BYTES - ending.length, name, "e");
    const cuts = CUTS.filter((size) => size < local.length);
    return family(local + ending, {
      "truncation of both": `${local.slice(0, -1)}f${ending}`,
      ...Object.fromEntries(cuts.map((size) => [`truncation to ${size} bytes`, local.slice(0, size) + ending])),
    });
  },
  (name, ending) => {
    const digits = digitsOf(name);
    const alikes = { "a comparison of integers": `0${digits}0`, "a comparison of floats": `${digits}1` };
    return ending ? undefined : family(`${digits}0`, alikes);
  },
];

/** Every way to confuse two identities of a kind, in both directions. */
export function families(kind: IdentityKind, freshName: () => string, random: SeededRandom, depth: number): Family[] {
  const ending = kind === "address" ? `@${DOMAIN}` : "";
  return [
    ...inBatches(lookAlikePairs(random, depth)).flatMap((pairs) =>
      (["plain", "odd"] as const).map((side) => ofPairs(pairs, side, freshName(), ending)),
    ),
    ...AT_THE_ENDS.flatMap((make) => make(freshName(), ending) ?? []),
  ];
}

/** spec/text.md#addresses lets a server refuse these. */
export const mayBeRefused = (identity: string): boolean => identity.includes("@") && /\s/.test(identity);
