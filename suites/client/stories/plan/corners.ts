import { NEAR_MISSES_OF_3 } from "../cast.js";
import {
  AFTER_IT_WAS_APPLIED,
  BUSY,
  CONFLICT,
  LOGIN_ENDED,
  LOST_ANSWER,
  LOST_REQUEST,
  RESET_TO_THE_SAME,
  SEALED_FAILURE,
} from "../mishaps.js";
import type { Deed, Step } from "../steps.js";
import type { Turn, Twist } from "../twists.js";

/** More tries than most clients make, so that the op fails. */
const TRIES = 4;

const once = (twist: Twist, at?: Turn["at"]): Turn[] => [{ twist, at }];
const always = (twist: Twist, at?: Turn["at"]): Turn[] => Array(TRIES).fill({ twist, at });

const outage = (): Turn[] => Array(3 * TRIES).fill({ twist: LOST_REQUEST });

const LOG_IN: Deed = { op: "login", account: "A" };
const TO_B: Deed = { op: "login", account: "B" };
const RESET: Deed[] = [{ op: "stageReset", account: "A", password: 1 }, { op: "commitReset" }];

/** Each way in which a device's login to A gives way to another, or to none. */
const HAND_OVERS: readonly (readonly Step[])[] = [
  [TO_B],
  [{ op: "logout" }],
  [{ op: "logout" }, TO_B],
  [{ op: "logout", meets: always(LOST_REQUEST) }],
  [{ op: "logout", meets: once(LOGIN_ENDED) }],
  [{ op: "logout", meets: always(BUSY) }],
  [{ op: "logout", meets: always(SEALED_FAILURE) }, TO_B],
  [{ op: "deleteAccount" }],
  [{ op: "deleteAccount" }, { event: "renew", account: "A", password: 1 }],
  [{ op: "deleteAccount" }, TO_B],
  [{ op: "deleteAccount" }, { op: "create", account: "A", password: 1 }, LOG_IN, { op: "verifyAddress" }],
  [{ ...LOG_IN, password: 2 }],
  [{ ...TO_B, password: 2 }],
  [{ ...TO_B, isSpoiled: true }],
  [{ ...TO_B, isSpoiled: true, badField: "accountId" }],
  [{ ...LOG_IN, meets: always(BUSY) }],
  [
    { op: "changePassword", password: 3 },
    ...NEAR_MISSES_OF_3.flatMap((password) => [LOG_IN, { ...LOG_IN, password }]),
    LOG_IN,
    ...NEAR_MISSES_OF_3.map((password): Deed => ({ op: "changePassword", password })),
  ],
  [{ ...TO_B, meets: always(LOST_REQUEST) }],
  [{ ...TO_B, meets: [...always(LOST_ANSWER, "srpFinish"), ...always(LOST_ANSWER, "tokenFinish")] }],
  ...[TO_B, { ...TO_B, password: 2 }, { op: "logout" } as const].map((deed): Step[] => [
    { event: "logout", account: "A" },
    { op: "listAddresses" },
    deed,
  ]),
  [TO_B, { event: "logout", account: "B" }, { op: "listAddresses" }],
  [{ op: "logout" }, { event: "reset", account: "A" }, LOG_IN],
  [{ event: "reset", account: "A" }, LOG_IN],
  [{ event: "renew", account: "A" }, LOG_IN],
  [{ event: "renew", account: "A" }, { op: "listAddresses" }],
  [{ op: "listAddresses", meets: once(RESET_TO_THE_SAME) }],
  [{ event: "change", account: "A", password: 2 }, { ...LOG_IN, password: 1 }, LOG_IN],
  [{ op: "changePassword", password: 2 }, { ...LOG_IN, password: 1 }, LOG_IN],
  [{ op: "changePassword", password: 2, meets: always(LOST_ANSWER, "changePassword") }, TO_B],
  [{ op: "addAddress", address: "new", meets: always(LOST_REQUEST) }, TO_B],
  [{ op: "deleteAccount", meets: always(BUSY) }, TO_B],
  RESET,
  [...RESET, LOG_IN],
  [...RESET, { event: "reset", account: "A" }, LOG_IN],
  [{ op: "stageReset", account: "A", password: 1 }, { op: "commitReset", isSpoiled: true }, LOG_IN],
  [{ op: "stageReset", account: "A", password: 1 }, LOG_IN, { op: "keys" }, { op: "commitReset" }],
  [
    { op: "stageReset", account: "A", address: "shared", password: 1 },
    { op: "commitReset", isSpoiled: true },
    { op: "commitReset", isSpoiled: true, badField: "code" },
    { op: "commitReset" },
  ],
  [{ op: "stageReset", account: "A" }, { op: "commitReset", meets: once(LOST_REQUEST) }, { op: "commitReset" }],
  [
    { op: "stageReset", account: "A" },
    { op: "stageReset", account: "B", meets: always(LOST_REQUEST) },
    { op: "commitReset" },
  ],
  [{ op: "stageReset", account: "B" }, ...RESET],
  [{ op: "stageReset", account: "A" }],
  [{ op: "stageReset", account: "B" }, { op: "commitReset" }],
  [{ op: "stageReset", account: "A" }, TO_B, { op: "commitReset" }],
  [{ op: "create", account: "C" }],
  [{ op: "create", account: "A" }],
  [
    { op: "create", account: "C", password: 1 },
    { event: "renew", account: "C" },
    { op: "login", account: "C" },
  ],
  [
    { op: "create", account: "C", meets: always(LOST_ANSWER) },
    { op: "create", account: "C", password: 3 },
    { op: "login", account: "C" },
    { op: "keys" },
    { op: "encrypt" },
    { op: "verifyAddress" },
  ],
  [
    { ...TO_B, onSecondDevice: true },
    { op: "keys", onSecondDevice: true },
    { op: "encrypt", address: "a", onSecondDevice: true },
  ],
  [
    { ...LOG_IN, onSecondDevice: true },
    { op: "logout", onSecondDevice: true },
    { op: "keys", onSecondDevice: true },
  ],
];

/** All that a login can leave behind. A certificate costs an RSA key, so it has its own stories. */
function uses(moves: boolean): Deed[] {
  const move = { from: 1, consent: true };
  return [
    { op: "encrypt", address: "a" },
    { op: "encrypt", address: "a", category: "recoverable" },
    { op: "decrypt", address: "a", account: "A" },
    { op: "keys" },
    ...(moves ? [{ op: "decrypt", address: "a", account: "A", move } as const] : []),
    { op: "listAddresses" },
  ];
}

const amidUses = (steps: readonly Step[], moves = false): Step[] => [
  LOG_IN,
  ...uses(moves),
  ...steps,
  ...uses(moves),
  { op: "decrypt", address: "a", rereads: 1 },
  { op: "changePassword" },
  { op: "keys" },
];

export const handOvers = (moves: boolean): Step[][] => HAND_OVERS.map((steps) => amidUses(steps, moves));

/** An op that changes what the device holds has to do so on a second try as on a first. */
export function afterASecondTry(op: Deed["op"], meets: readonly Turn[]): Step[] | undefined {
  const [stage, commit] = RESET as [Deed, Deed];
  const steps = {
    login: [{ ...TO_B, meets }],
    logout: [{ op, meets }],
    deleteAccount: [{ op, meets }],
    changePassword: [{ op, meets }],
    stageReset: [stage, { ...stage, meets }, commit],
    commitReset: [stage, { ...commit, meets }],
  }[op as string];
  return steps && amidUses(steps);
}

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

const FAILURES = [LOST_ANSWER, LOST_REQUEST, SEALED_FAILURE, CONFLICT];

const failingChange = (twist: Twist, password: number, turns = always): Deed => ({
  op: "changePassword",
  password,
  meets: turns(twist, "changePassword"),
});

/** The client cannot find out at once whether the change was applied. */
const IN_AN_OUTAGE = [LOST_ANSWER, LOST_REQUEST].flatMap((twist) =>
  [[], [{ event: "logout", account: "A" } as const]].flatMap((between) =>
    (["listAddresses", "keys", "changePassword"] as const).map((op): Step[] => [
      LOG_IN,
      { op: "changePassword", password: 2, meets: [...once(twist, "changePassword"), ...outage()] },
      ...between,
      { op },
      { op: "keys" },
      { op: "changePassword", password: 4 },
    ]),
  ),
);

/** Changes that fail in a row, on a login that has fetched its keys or is made anew. */
const IN_A_ROW = FAILURES.flatMap((first) =>
  FAILURES.flatMap((second): Step[][] => {
    const after: Step[] = [{ op: "keys" }, { op: "encrypt" }, { op: "changePassword", password: 4 }, { op: "keys" }];
    return [
      [LOG_IN, failingChange(first, 2), failingChange(second, 3), ...after],
      [
        LOG_IN,
        { op: "changePassword", password: 4 },
        failingChange(first, 2, once),
        failingChange(second, 1, once),
        { event: "logout", account: "A" },
        { op: "listAddresses" },
        ...after,
      ],
    ];
  }),
);

const BELIED = AFTER_IT_WAS_APPLIED.filter(({ appliesTo }) =>
  appliesTo("changePassword", { method: "token", wrap: "bare" }),
).map((twist): Step[] => [
  LOG_IN,
  { op: "keys" },
  failingChange(twist, 2),
  { op: "keys" },
  { op: "encrypt" },
  { op: "changePassword" },
]);

export const FAILED_CHANGES: readonly (readonly Step[])[] = [...IN_A_ROW, ...IN_AN_OUTAGE, ...BELIED];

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

/** Past the counts that fit in a byte. */
export const longLogin = (): Step[] => [
  LOG_IN,
  ...Array.from({ length: 260 }, (): Deed[] => [{ op: "listAddresses" }, { op: "encrypt" }]).flat(),
];

/** For a device whose KDF and floor are `test`. The account moves to `standard` and back, under one password. */
export const KDFS_IN_TURN: readonly Step[] = [
  LOG_IN,
  { op: "keys" },
  { event: "change", account: "A", kdf: "standard" },
  { op: "listAddresses" },
  LOG_IN,
  { op: "changePassword", password: 1 },
  failingChange(LOST_ANSWER, 2),
  { op: "changePassword", password: 1 },
  { event: "change", account: "A", kdf: "test" },
  LOG_IN,
  { op: "keys" },
  { op: "stageReset", password: 2 },
];

export const LOGINS_UNDER_TWO_KDFS: readonly Step[] = [
  LOG_IN,
  { event: "change", account: "A", kdf: "standard" },
  LOG_IN,
];

/** For a device whose KDF is `standard` and whose floor is `test`. The account starts at `test`. */
export const STRONGER_THAN_THE_ACCOUNT: readonly Step[] = [
  { event: "renew", account: "A", kdf: "test" },
  LOG_IN,
  { op: "changePassword", password: 1, meets: once(LOST_REQUEST, "changePassword") },
  { op: "create", account: "A", password: 1 },
  { op: "stageReset", password: 1, meets: once(BUSY) },
  { op: "commitReset" },
  LOG_IN,
  { op: "keys" },
];
