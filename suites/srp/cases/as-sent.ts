import { isFailure, type Library, unless } from "../driver/library.js";
import { Peer } from "../driver/peer.js";
import { ShortWire } from "../driver/short-wire.js";
import type { Side } from "../driver/sides.js";
import { type Dialect, slotsOf } from "../model/dialects/dialect.js";
import { type Slot, settledWidth, stepOf, valueIn, type Widths } from "../model/formulas/widths.js";

/** A login in which the suite's A or B has lost a leading zero byte on the way. */
export function logInShort(library: Library, side: Side, dialect: Dialect): Promise<void> {
  return new Peer(new ShortWire(library, side.ours, "MIN"), side, dialect).logIn({
    zero: { value: side.ours, depth: "byte" },
  });
}

/** The slots that follow the width in which the suite's value arrived, if that is all that a short one changes. */
export async function slotsAsArrived(library: Library, side: Side, dialect: Dialect): Promise<Slot[]> {
  const padded = [...slotsOf(dialect)].filter(
    ([slot, open]) => valueIn(slot) === side.ours && settledWidth(open) === "PAD",
  );
  const sets = padded.reduce<Slot[][]>((all, [slot]) => all.flatMap((set) => [[...set, slot], set]), [[]]);
  for (const set of sets) {
    const widths = { ...dialect.widths, ...Object.fromEntries(set.map((slot) => [slot, ["MIN"]])) };
    if (
      await unless(
        isFailure,
        logInShort(library, side, { ...dialect, widths }).then(() => true),
      )
    )
      return set;
  }
  return [];
}

/**
 * For a side that sends its own value short, and so hashes that as it sent it. This is named where the other side takes
 * it as it arrived or, with no other side, where this one takes the suite's so.
 */
export function widthsAsSent(
  side: Side,
  dialect: Dialect,
  arrived: readonly Slot[],
  atOtherSide?: readonly Slot[],
): Widths {
  const slots = slotsOf(dialect);
  const isOwnAsSent = (slot: Slot): boolean => {
    const beside: Slot = `${stepOf(slot)}.${side.ours}`;
    const isShort = valueIn(slot) === side.theirs && ["MIN", "TRIM"].includes(settledWidth(slots.get(slot)) ?? "");
    return isShort && (atOtherSide ? atOtherSide.includes(slot) : arrived.includes(beside));
  };
  return Object.fromEntries([...arrived, ...[...slots.keys()].filter(isOwnAsSent)].map((slot) => [slot, ["SENT"]]));
}
