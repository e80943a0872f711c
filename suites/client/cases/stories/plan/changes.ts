import { AFTER_IT_WAS_APPLIED, BUSY, CONFLICT, LOST_ANSWER, LOST_REQUEST, SEALED_FAILURE } from "../mishaps.js";
import type { Deed, Step } from "../steps.js";
import type { Twist } from "../twists.js";
import { always, LOG_IN, once, outage } from "./deeds.js";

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
