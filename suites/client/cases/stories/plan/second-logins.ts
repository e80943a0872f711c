import type { ModelledOp } from "../../expected/ops.js";
import { HOSTILE, UNSEALED_SUCCESS } from "../hostile.js";
import type { Deed, Happening, Step } from "../steps.js";
import type { Teller } from "../tell.js";
import { LOG_IN } from "./deeds.js";

const ENDED: Happening = { event: "logout", account: "A" };
const FIRST_OPS: readonly ModelledOp[] = ["listAddresses", "keys", "encrypt", "changePassword"];

/** All but the last keep the password, so that the one which the device holds still logs in. */
const ELSEWHERE: readonly Happening[] = [
  { event: "change", account: "A" },
  { event: "reset", account: "A" },
  { event: "renew", account: "A" },
  { event: "change", account: "A", password: 2 },
];

/** With the same password, so that a login to the wrong account would work. */
const FOR_ANOTHER_ACCOUNT: readonly (readonly Deed[])[] = [
  [{ op: "stageReset", account: "B", password: 1 }],
  [{ op: "create", account: "C", password: 1 }],
];

const USES: readonly Deed[] = [
  { op: "decrypt" },
  { op: "encrypt" },
  { op: "encrypt", category: "recoverable" },
  { op: "keys" },
];

/** Password 1 is the account's, so a costly KDF is stretched once. */
function lifeAround(event: Happening, op: ModelledOp, before: readonly Deed[]): Step[] {
  const change: Deed = { op: "changePassword", password: 1 };
  const first = op === "changePassword" ? change : { op };
  return [
    LOG_IN,
    ...before,
    event,
    first,
    first,
    ...USES,
    { op: "decrypt", rereads: 1 },
    change,
    { op: "keys" },
    { op: "logout" },
  ];
}

/** The ops after which, within two tries, this client logs in again by itself. */
export async function opsThatLogInAgain(teller: Teller): Promise<ModelledOp[]> {
  const found: ModelledOp[] = [];
  for (const op of FIRST_OPS) {
    await teller.tell(async (story) => {
      for (const step of lifeAround(ENDED, op, [])) await story.take(step);
      const exchanges = story.taken.slice(2, 4).flatMap((taken) => taken.exchanges);
      if (exchanges.some(({ route }) => route.endsWith("Start"))) found.push(op);
    });
  }
  return found;
}

/** Each thing that can end a login elsewhere, before each of these ops, with and without the keys at hand. */
export const secondLogins = (ops: readonly ModelledOp[]): Step[][] =>
  ops.flatMap((op) => [
    ...ELSEWHERE.flatMap((event) => [lifeAround(event, op, []), lifeAround(event, op, USES)]),
    ...FOR_ANOTHER_ACCOUNT.map((deeds) => lifeAround(ENDED, op, deeds)),
  ]);

/** A device that has its keys may fetch them again in the second login, and by other code. */
export const withSpoiledKeys = (ops: readonly ModelledOp[]): Step[][] =>
  ops.flatMap((op) =>
    HOSTILE.filter((twist) => twist === UNSEALED_SUCCESS || twist.requirement?.startsWith("WRAP")).map((twist) => {
      const first: Deed = { op, meets: [{ twist, at: "keys" }] };
      return [LOG_IN, ...USES, ENDED, first, first, ...USES];
    }),
  );

/** The second login finds a stronger KDF than the first. */
export const underAStrongerKdf = (op: ModelledOp): Step[] =>
  lifeAround({ event: "change", account: "A", kdf: "standard" }, op, USES);
