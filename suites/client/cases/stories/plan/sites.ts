import { LOST_ANSWER, LOST_REQUEST, SEALED_FAILURE } from "../mishaps.js";
import type { Deed, Step } from "../steps.js";
import { always, LOG_IN, TO_B } from "./deeds.js";

const ASSERT_A: Deed = { op: "assert", address: "a" };

export const CERTIFICATES: readonly (readonly Step[])[] = [
  [
    LOG_IN,
    ASSERT_A,
    { ...ASSERT_A, site: 2 },
    { op: "assert", address: "shared", site: 5 },
    { op: "assert", address: "b" },
    { ...ASSERT_A, site: 6 },
    TO_B,
    ASSERT_A,
    { op: "assert", address: "shared", site: 5 },
    { op: "assert", address: "b", site: 7 },
  ],
  [
    LOG_IN,
    ASSERT_A,
    { op: "assert", address: "shared", meets: always(SEALED_FAILURE) },
    ASSERT_A,
    { op: "assert", address: "shared" },
    { op: "removeAddress", address: "shared" },
    { op: "assert", address: "shared" },
    { op: "logout" },
    ASSERT_A,
    TO_B,
    ASSERT_A,
  ],
  [
    LOG_IN,
    { ...ASSERT_A, meets: always(LOST_ANSWER) },
    { ...ASSERT_A, site: 3 },
    ASSERT_A,
    { ...ASSERT_A, isSpoiled: true },
    { ...ASSERT_A, onSecondDevice: true },
    { op: "deleteAccount" },
    ASSERT_A,
  ],
];

const moved = (from: number, site: number, consent: boolean, more?: Partial<Deed>): Deed => ({
  op: "decrypt",
  site,
  move: { from, consent },
  ...more,
});

/** A document or a consent that was given for one pair of origins, or for none. */
const MOVES_IN_A_LOGIN: readonly (readonly Step[])[] = [
  [
    moved(1, 1, true),
    moved(2, 2, false),
    moved(1, 2, false),
    moved(1, 2, true),
    moved(2, 1, true),
    { op: "decrypt" },
    { op: "encrypt" },
  ],
  [moved(1, 1, false), moved(1, 1, false), moved(2, 2, true), moved(1, 1, false)],
  [moved(1, 2, true), moved(1, 1, false), moved(2, 2, false), { op: "encrypt", site: 2 }],
  [
    moved(1, 1, true, { meets: always(LOST_REQUEST, "move") }),
    moved(2, 2, false),
    moved(1, 2, true),
    { op: "encrypt" },
  ],
  [moved(1, 1, true, { isSpoiled: true }), { op: "encrypt" }, { op: "decrypt" }, moved(2, 2, false), moved(2, 1, true)],
  [
    moved(1, 1, true),
    moved(1, 1, true, { address: "shared" }),
    moved(1, 1, true, { category: "recoverable" }),
    moved(1, 1, true, { onSecondDevice: true }),
  ],
  [
    moved(1, 1, true),
    { op: "decrypt", site: 2, move: { from: 1, consent: false, nowNames: 2 } },
    moved(1, 2, true),
    moved(1, 3, true),
  ],
  [moved(1, 1, true), { op: "decrypt", rereads: 1 }, { op: "decrypt" }, moved(1, 1, true, { rereads: 3 })],
  [moved(1, 1, true), { ...LOG_IN, onSecondDevice: true }, moved(1, 1, false, { onSecondDevice: true })],
];
export const MOVES = MOVES_IN_A_LOGIN.map((steps) => [LOG_IN, ...steps]);

const PLACES: readonly Partial<Deed>[] = [
  ...[1, 2, 3, 4, 5, 6, 7].map((site) => ({ site })),
  { address: "shared" },
  { category: "recoverable" },
];

/** A device that has used the keys of several places is given the data of each at the others. */
export const PLACES_IN_TURN: readonly Step[] = [
  LOG_IN,
  ...PLACES.map((place): Deed => ({ op: "decrypt", ...place })),
  ...PLACES.flatMap((place): Deed[] => [
    { op: "encrypt", ...place },
    ...PLACES.map((_, index): Deed => ({ op: "decrypt", ...place, rereads: index + 1 })),
  ]),
];
