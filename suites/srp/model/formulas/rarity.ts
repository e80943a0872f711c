/**
 * A set that is too large to list, in tiers. Rarity counts how far something departs from what is usual, and the
 * rarity of a combination is the sum of its parts'. A search takes tier 0, then tier 1, and so on.
 */
export type Choices<Item> = (rarity: number) => Iterable<Item>;

export type Rated<Item> = readonly [rarity: number, item: Item];

/** No search gets this far unless it has run out of choices. */
export const MOST_RARITY = 24;

export const oneOf =
  <Item>(...options: Rated<Item>[]): Choices<Item> =>
  (rarity) =>
    options.filter(([own]) => own === rarity).map(([, item]) => item);

export const only = <Item>(item: Item): Choices<Item> => oneOf([0, item]);

export const either = <Item>(...options: Rated<Choices<Item>>[]): Choices<Item> =>
  function* (rarity) {
    for (const [extra, choices] of options) if (extra <= rarity) yield* choices(rarity - extra);
  };

export const mapped = <Item, Result>(choices: Choices<Item>, change: (item: Item) => Result): Choices<Result> =>
  function* (rarity) {
    for (const item of choices(rarity)) yield change(item);
  };

export const filtered = <Item>(choices: Choices<Item>, keeps: (item: Item) => unknown): Choices<Item> =>
  function* (rarity) {
    for (const item of choices(rarity)) if (keeps(item)) yield item;
  };

/** Works each tier out once, unless it has more than `most` items. */
export function remembered<Item>(choices: Choices<Item>, most = Number.POSITIVE_INFINITY): Choices<Item> {
  const tiers = new Map<number, Item[]>();
  function* noting(rarity: number): Iterable<Item> {
    const tier: Item[] = [];
    for (const item of choices(rarity)) {
      if (tier.length <= most) tier.push(item);
      yield item;
    }
    if (tier.length <= most) tiers.set(rarity, tier);
  }
  return (rarity) => tiers.get(rarity) ?? noting(rarity);
}

/** A first choice, and then one that depends on it. */
export const chained = <Item, Result>(first: Choices<Item>, next: (item: Item) => Choices<Result>): Choices<Result> =>
  function* (rarity) {
    for (let spent = 0; spent <= rarity; spent++) for (const item of first(spent)) yield* next(item)(rarity - spent);
  };

/** One of each, in this order. */
export const allOf = <Item>(lists: readonly Choices<Item>[]): Choices<Item[]> =>
  lists.reduce<Choices<Item[]>>(
    (heads, list) => remembered(chained(heads, (head) => mapped(list, (item) => [...head, item]))),
    only([]),
  );

/** Every item, the most usual first. */
export function* inOrder<Item>(choices: Choices<Item>, most = MOST_RARITY): Iterable<Item> {
  for (let rarity = 0; rarity <= most; rarity++) yield* choices(rarity);
}

/** Longer lists have too many orders, and move one item at most. */
const MOST_SHUFFLED = 6;
const MOVE = 2;
const ANY_ORDER = 5;
const orders = new Map<number, Choices<number[]>>();

function ordersOf(length: number): Choices<number[]> {
  const unmoved = [...Array(length).keys()];
  const found = new Map<string, Rated<number[]>>([[unmoved.join(), [0, unmoved]]]);
  // A map's iterator goes on to what is added meanwhile.
  for (const [rarity, order] of found.values()) {
    if (rarity > 0 && length > MOST_SHUFFLED) break;
    for (const [from, item] of order.entries()) {
      for (const to of unmoved) {
        const moved = order.toSpliced(from, 1).toSpliced(to, 0, item);
        if (!found.has(moved.join())) found.set(moved.join(), [Math.min(rarity + MOVE, ANY_ORDER), moved]);
      }
    }
  }
  return remembered(oneOf(...found.values()));
}

/** The items in each order. One is the rarer, the more items have to move for it. */
export function arranged<Item>(items: readonly Item[]): Choices<Item[]> {
  const known = orders.get(items.length) ?? ordersOf(items.length);
  orders.set(items.length, known);
  return mapped(known, (order) => order.map((index) => items[index] as Item));
}
