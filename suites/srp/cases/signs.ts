import { Violation } from "../../../src/harness/base/outcomes.js";
import type { Library } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { first, type Side } from "../driver/sides.js";
import type { Wish } from "../driver/wishes.js";
import { type Dialect, slotsOf } from "../model/dialects/dialect.js";
import { isElement } from "../model/formulas/terms.js";
import { hasTopBit, isSigned, type Slot, stepOf, valueIn } from "../model/formulas/widths.js";

const CONFIRMATIONS = 6;
/** Under some N, a top bit is rare or impossible. */
const MOST_LOGINS = 200;

const countOf = (bits: number): number => [...bits.toString(2)].filter((bit) => bit === "1").length;

/**
 * Logs in until it is known of each slot whether a value with its top bit set gets a sign byte. Half of all values have
 * none, so one exchange can fit by luck. Gives nothing if no choice fits every login.
 */
export async function settleSigns(
  library: Library,
  side: Side,
  found: Dialect,
  wish?: Wish,
): Promise<Dialect | undefined> {
  const all = [...slotsOf(found)].filter(([slot]) => side.name === "client" || stepOf(slot) !== "x");
  const slots = all.filter(([, open]) => open.some(isSigned) && !open.every(isSigned)).map(([slot]) => slot);
  /** A set of slots, with one bit each. */
  const setOf = (isIn: (slot: Slot) => boolean): number => slots.reduce((set, slot, i) => set | (+isIn(slot) << i), 0);
  const assuming = (signed: number): Dialect => {
    const chosen = all.map(([slot, open]) => {
      const bit = slots.indexOf(slot);
      return [slot, bit < 0 ? open : open.filter((width) => isSigned(width) === Boolean((signed >> bit) & 1))];
    });
    return { ...found, widths: { ...found.widths, ...Object.fromEntries(chosen) } };
  };

  const ofElements = setOf((slot) => isElement(valueIn(slot)));
  const likely = all.some(([, open]) => open.every(isSigned)) ? [ofElements] : [0, ofElements];
  const rarity = (set: number): number => Math.min(...likely.map((each, rank) => rank + countOf(set ^ each)));
  let open = [...Array(2 ** slots.length).keys()].sort((one, other) => rarity(one) - rarity(other));
  let passed = 0;
  for (let logins = 0; logins < MOST_LOGINS; logins++) {
    const [signed] = open;
    if (signed === undefined) return undefined;
    const peer = new Peer(library, side, assuming(signed));
    const handshake = await peer.handshake(wish);
    const { values } = first(handshake.readings);
    const tested = setOf((slot) => hasTopBit(values[valueIn(slot)]));
    const worked = await peer.finish(handshake).then(
      () => true,
      (error: unknown) => (error instanceof Violation ? false : Promise.reject(error)),
    );
    open = open.filter((other) => (((other ^ signed) & tested) === 0) === worked);
    const present = setOf((slot) => Boolean(values[valueIn(slot)]) && !wish?.low?.includes(valueIn(slot)));
    if (worked && ++passed >= CONFIRMATIONS && open.every((other) => ((other ^ signed) & present) === 0)) break;
  }
  return open[0] !== undefined && passed >= CONFIRMATIONS ? assuming(open[0]) : undefined;
}

/** Keeps of a search's widths only whether they are signed: leading zeros have checks of their own. */
export function signsOnly(dialect: Dialect): Dialect {
  const widths = [...slotsOf({ ...dialect, widths: {} })].map(([slot, all]) => {
    const open = dialect.widths[slot] ?? all;
    return [slot, all.filter((width) => open.some((each) => isSigned(each) === isSigned(width)))];
  });
  return { ...dialect, widths: Object.fromEntries(widths) };
}
