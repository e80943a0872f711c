import type { GrantKind } from "../../../shared/model/state.js";
import type { Search } from "../search.js";
import type { History } from "../steps.js";
import { EVENTS, type Event, PENDING_EVENTS } from "./events.js";
import { FIRST, FOURTH, type Owner, ownersIn, SECOND, THIRD } from "./owner.js";
import type { Kind, Script } from "./script.js";
import { kindsOnOffer, sweep } from "./sweep.js";

/** One cell of: each event × the things that it meets × whose they are × where a restart falls. */
export interface Corner {
  readonly event: Event;
  readonly isPending?: boolean;
  /** One thing alone, or else several of each kind. */
  readonly alone?: GrantKind;
  /** They are another account's, which has the same addresses and record. */
  readonly bystander?: boolean;
  readonly restart?: "before" | "after";
  readonly kind?: Kind;
}

/** Each opens its `index`th thing. */
const OPENERS: Record<GrantKind, (owner: Owner, index: number) => unknown> = {
  login: ({ script, id }) => script.send({ act: "listAddresses", login: script.logIn(id) }),
  handshake: (owner) => owner.password.kind === "srp" && owner.does(owner.ask.start()),
  code: (owner, index) => owner.does(owner.ask.add(index === 1 ? FOURTH : THIRD)),
  staging: (owner, index) => owner.does(owner.ask.stage(index === 1 ? FIRST : SECOND)),
};
const SEVERAL: Record<GrantKind, number> = { login: 2, handshake: 2, code: 2, staging: 3 };

/** Makes the account, and opens things on it. */
export function furnish(owner: Owner, { isPending, alone }: Pick<Corner, "isPending" | "alone">, twin?: Owner): void {
  if (isPending) owner.does(owner.ask.create(twin?.password));
  else owner.signUp(twin?.password).addVerified(SECOND);
  const kinds = alone ? [alone] : kindsOnOffer(owner.script.offer);
  for (const kind of kinds.filter((each) => !isPending || each === "login" || each === "handshake")) {
    for (let index = 0; index < (alone ? 1 : SEVERAL[kind]); index++) OPENERS[kind](owner, index);
  }
}

/** Gives the kinds of the things that the event has ended. */
function write(script: Script, corner: Corner): Set<GrantKind> {
  const [owner, bystander] = ownersIn(script) as [Owner, Owner];
  furnish(owner, corner.bystander ? { ...corner, alone: "code" } : corner);
  if (corner.bystander) furnish(bystander, corner, owner);
  const open = script.given.filter(({ name }) => script.mayWork(name));
  if (corner.restart === "before") script.happen({ act: "restart" });
  corner.event(owner);
  if (corner.restart === "after") script.happen({ act: "restart" });
  return new Set(open.flatMap(({ name, kind }) => (script.mayWork(name) ? [] : kind)));
}

export function cornerHistory(search: Search, corner: Corner, only?: GrantKind): History {
  const script = search.script(corner.alone === "handshake" ? "srp" : corner.kind);
  write(script, corner);
  return sweep(script, { only });
}

/**
 * Every event meets several things of each kind. The model says what it ends, and that it meets alone too, on a
 * bystander, and under each kind of record. A deeper search takes the cells in which it has to spare them as well.
 */
export function corners(search: Search, restart?: Corner["restart"]): History[] {
  const { offer, server } = search;
  const isDeep = server.depth > 1;
  const events: Corner[] = [
    ...Object.values(EVENTS).map((event) => ({ event })),
    ...Object.values(PENDING_EVENTS).map((event) => ({ event, isPending: true })),
  ];
  const cells = events.flatMap((event): Corner[] => {
    const ended = write(search.script(offer.kinds[0]), event);
    const isEnding = ended.size > 0;
    if (restart === "before" && !isEnding && !isDeep) return [];
    const kinds = isDeep || (isEnding && !restart) ? offer.kinds : [server.random.pick(offer.kinds)];
    const lone = isDeep ? kindsOnOffer(offer) : restart ? [] : [...ended];
    const hasBystander = isDeep || (restart ? isEnding && restart === "after" : true);
    return [
      ...kinds.map((kind) => ({ ...event, kind })),
      ...lone.map((alone) => ({ ...event, alone })),
      ...(hasBystander ? [{ ...event, bystander: true, kind: isEnding ? offer.kinds[0] : undefined }] : []),
    ];
  });
  return cells.map((cell) => cornerHistory(search, { ...cell, restart }));
}
