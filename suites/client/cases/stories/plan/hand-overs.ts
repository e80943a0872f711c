import { NEAR_MISSES_OF_3 } from "../cast.js";
import { BUSY, LOGIN_ENDED, LOST_ANSWER, LOST_REQUEST, RESET_TO_THE_SAME, SEALED_FAILURE } from "../mishaps.js";
import type { Deed, Step } from "../steps.js";
import type { Turn } from "../twists.js";
import { always, LOG_IN, once, TO_B } from "./deeds.js";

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
