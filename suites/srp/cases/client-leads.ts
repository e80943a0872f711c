import type { Told } from "../driver/declarations.js";
import { bytesOf, isRefusal, type Library, unless } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { CLIENT, type Handshake } from "../driver/sides.js";
import { ANY, type Wish } from "../driver/wishes.js";
import { completions, distinct, type Guess } from "../model/dialects/candidates.js";
import { type Dialect, multiplier } from "../model/dialects/dialect.js";
import type { Lead, Search } from "../model/dialects/search.js";
import { element, groupsLike } from "../model/formulas/groups.js";
import { ALGORITHMS, type Hash, hashesGiving } from "../model/formulas/hashes.js";
import { formulaText } from "../model/formulas/print.js";
import { type Choices, chained, filtered, mapped, oneOf, type Rated } from "../model/formulas/rarity.js";
import { PLAIN, type Style } from "../model/formulas/styles.js";
import { pinnedTo, type Quantity } from "../model/formulas/terms.js";
import type { Identification } from "./identification.js";

/** What a handshake counts for in a search's effort. */
const HANDSHAKE_EFFORT = 2500;
const OTHER_HASH_RARITY = 3;

/** No value that the suite draws shows whether it would get a sign byte. */
const PLAIN_ACCOUNT: Wish = { negativeBase: false, low: ["s", "inner"] };
/** With b = 0 and the right k·v, S is 1 whatever a and u are. */
export const PROBE: Wish = { ...ANY, low: PLAIN_ACCOUNT.low, secret: 0n };

/** A lead that goes on from a handshake with the client. */
export interface ClientLead extends Lead {
  /** What the client gave, which each formula of a search is compared with. */
  readonly shown: Record<"K" | "M1", Uint8Array>;
}

/** Each group and hash that the client may have, with the verifier's x. `M1` is any proof that it gave. */
export function settingsOf({ dialect, isGroupKnown }: Identification, M1: string): Choices<Guess> {
  const { x } = dialect.formulas;
  const sized = hashesGiving(bytesOf(M1).length).filter((hash) => !x || hash !== dialect.hash);
  const hashes = sized.map((hash): Rated<Hash> => [ALGORITHMS[hash].rarity + (x ? OTHER_HASH_RARITY : 0), hash]);
  if (x || hashes.length === 0) hashes.unshift([0, dialect.hash]);
  const groups = isGroupKnown ? oneOf([0, dialect.group]) : oneOf(...groupsLike(dialect.group));
  return chained(groups, (group) =>
    mapped(oneOf(...hashes), (hash): Guess => {
      const formulas = x ? { x: hash === dialect.hash ? x : pinnedTo(dialect.hash, x) } : {};
      return { dialect: { group, hash, formulas, widths: {} }, style: PLAIN };
    }),
  );
}

export const withEachK = (told: Told, guesses: Choices<Guess>): Choices<Guess> =>
  chained(guesses, (guess) => completions("k", told, guess));

/** For a client whose login does not have the x of its `register`. */
export function withAnotherX(told: Told, guesses: Choices<Guess>): Choices<Guess> {
  return chained(guesses, ({ dialect, style }) => {
    const registered = dialect.formulas.x && formulaText("x", dialect.formulas.x);
    const others = completions("x", told, { dialect: { ...dialect, formulas: {} }, style });
    return filtered(others, ({ dialect: { formulas } }) => formulas.x && formulaText("x", formulas.x) !== registered);
  });
}

export function leadFrom(
  dialect: Dialect,
  style: Style,
  handshake: Handshake,
  known: readonly Quantity[] = [],
): ClientLead {
  const { exchanged } = handshake;
  const values = { ...exchanged.values };
  for (const name of known) values[name] = handshake.readings[0]?.values[name];
  return {
    dialect,
    style,
    login: { ...exchanged, values },
    shown: { K: bytesOf(handshake.K ?? ""), M1: bytesOf(handshake.M1 ?? "") },
  };
}

/** B commits the suite to one k·v, so each guess takes a handshake. Given the right one, the rest is offline. */
export function handshakesFor(library: Library, search: Search, guesses: Choices<Guess>, wish = PLAIN_ACCOUNT) {
  const seen = new Set<string>();
  return async function* (rarity: number): AsyncIterable<ClientLead> {
    for (const { dialect, style } of distinct(guesses(rarity), seen)) {
      if (search.isSpent) return;
      search.spend(HANDSHAKE_EFFORT);
      // Under a wrong N, or with a g^b that it finds too small, it may refuse.
      const handshake = await unless(isRefusal, new Peer(library, CLIENT, dialect).handshake(wish));
      if (!handshake || multiplier(dialect, library.context) === undefined) continue;
      const lead = leadFrom(dialect, style, handshake);
      if (wish === PROBE) lead.login.values.S = element(dialect.group, 1n);
      yield lead;
    }
  };
}
