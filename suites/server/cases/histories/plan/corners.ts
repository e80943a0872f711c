import type { GrantKind } from "../../../../shared/model/state.js";
import type { Search } from "../search.js";
import { type History, RESTART } from "../steps.js";
import { EVENTS, type Event, MAIN_ENDINGS, PENDING_EVENTS } from "./events.js";
import { FIRST, FOURTH, Owner, ownersIn, SECOND, THIRD } from "./owner.js";
import type { Kind, Script } from "./script.js";
import { kindsOnOffer, sweep } from "./sweep.js";

/** What an account is and has when something befalls it. */
export interface Things {
  readonly isPending?: boolean;
  /** One thing alone, or else several of each kind. */
  readonly alone?: GrantKind;
  readonly kind?: Kind;
}

/** One cell of: each event × the things that it meets × whose they are × where a restart falls. */
export interface Corner extends Things {
  readonly event: Event;
  /** They belong to other accounts, which have the same addresses and record. */
  readonly bystander?: boolean;
  /** Before it and between its requests, or twice after it: a start may write anew what it has read. */
  readonly restart?: "throughout" | "after";
}

/** Each opens its `index`th thing. */
const OPENERS: Record<GrantKind, (owner: Owner, index: number) => unknown> = {
  login(owner, index) {
    // A login may keep a copy of what it has read.
    const { ask } = owner.in(owner.script.logIn(owner.id));
    for (const read of index === 0 ? [ask.plain("listAddresses"), ask.sign(FIRST)] : [ask.plain("keys")])
      owner.does(read);
  },
  handshake: (owner) => owner.password.kind === "srp" && owner.does(owner.ask.start()),
  code: (owner, index) => owner.does(index === 1 ? owner.ask.add(FOURTH, false) : owner.ask.add(THIRD)),
  staging: (owner, index) => owner.does(owner.ask.stage(index === 1 ? FIRST : SECOND)),
};
const SEVERAL: Record<GrantKind, number> = { login: 2, handshake: 2, code: 2, staging: 3 };

/** A server may remember its answer to a start for longer than that holds. */
function askAbout(owner: Owner): void {
  owner.does(owner.script.kind === "token" ? { act: "tokenStart", accountId: owner.id } : owner.ask.start());
}

/** Makes the account, and opens things on it. */
export function furnish(owner: Owner, { isPending, alone }: Things, twin?: Owner): void {
  if (isPending && !alone) askAbout(owner);
  if (isPending) owner.does(owner.ask.create(twin?.password));
  else owner.signUp(twin?.password).addVerified(SECOND);
  const kinds = alone ? [alone] : kindsOnOffer(owner.script.offer);
  for (const kind of kinds.filter((each) => !isPending || each === "login" || each === "handshake")) {
    for (let index = 0; index < (alone ? 1 : SEVERAL[kind]); index++) OPENERS[kind](owner, index);
  }
  if (alone) return;
  if (owner.password.kind === "token") askAbout(owner);
  // What comes and goes must not loosen the server's hold on those that stay.
  owner.does(owner.in(owner.script.logIn(owner.id)).ask.plain("logout"));
}

/** Gives the kinds of the things that the event has ended. */
function write(script: Script, corner: Corner): Set<GrantKind> {
  const [owner, ...others] = ownersIn(script) as [Owner, ...Owner[]];
  furnish(owner, corner.bystander ? { ...corner, alone: "code" } : corner);
  if (corner.bystander) {
    for (const other of others) furnish(other, corner, owner);
    furnish(new Owner(script, "carol", FIRST), { isPending: !corner.isPending, alone: "code" }, owner);
  }
  const open = script.given.filter(({ name }) => script.mayWork(name));
  if (corner.restart === "throughout") {
    script.happen(RESTART);
    script.afterEachRequest = [RESTART, RESTART, RESTART];
  }
  corner.event(owner);
  script.afterEachRequest = [];
  if (corner.restart === "after") for (const step of [RESTART, RESTART]) script.happen(step);
  return new Set(open.flatMap(({ name, kind }) => (script.mayWork(name) ? [] : kind)));
}

export function cornerHistory(search: Search, corner: Corner, only?: GrantKind): History {
  const script = search.script(corner.alone === "handshake" ? "srp" : corner.kind);
  write(script, corner);
  return sweep(script, { only: only && [only] });
}

/** One after another, with the account made again wherever an event has left none that is fit for the next. */
const inTurn =
  (events: readonly Event[], isPending = false): Event =>
  (owner) => {
    for (const event of events) {
      const { active } = owner.script.state.accounts[owner.id] ?? {};
      if (active && isPending) owner.does(owner.ask.plain("deleteAccount"));
      if (active !== !isPending) furnish(owner, { isPending, alone: "code" });
      event(owner);
    }
  };

/** The whole product, for a deep search. */
function everyCell({ offer }: Search, corner: Corner): Corner[] {
  return [
    ...offer.kinds.flatMap((kind) => [false, true].map((bystander) => ({ ...corner, kind, bystander }))),
    ...kindsOnOffer(offer).map((alone) => ({ ...corner, alone })),
  ];
}

/**
 * The model says what each event ends. It meets several things of each kind, and one of those that it ends alone. Events
 * that have to spare things take turns in one history, and shrinking tells them apart.
 */
function cellsOf(search: Search, events: readonly Event[], common: Omit<Corner, "event">): Corner[] {
  const { offer, server } = search;
  const all = events.map((event): Corner => ({ ...common, event }));
  if (server.depth > 1) return all.flatMap((corner) => everyCell(search, corner));
  const [kind] = offer.kinds;
  const ended = all.map((corner) => [...write(search.script(kind), { ...corner, restart: undefined })]);
  const sparing = events.filter((_, index) => ended[index]?.length === 0);
  const endings = all.flatMap((corner, index): Corner[] => {
    const things = ended[index] ?? [];
    if (things.length === 0) return [];
    const several = {
      ...corner,
      kind: things.includes("handshake") && !common.restart ? kind : server.random.pick(offer.kinds),
    };
    if (common.restart) return [several];
    const otherKinds = MAIN_ENDINGS.includes(corner.event) ? offer.kinds.filter((each) => each !== several.kind) : [];
    return [
      several,
      { ...corner, alone: server.random.pick(things) },
      ...otherKinds.map((each) => ({ ...corner, kind: each })),
    ];
  });
  return [
    ...endings,
    ...(sparing.length === 0 ? [] : common.restart ? [kind] : offer.kinds).map((each) => ({
      ...common,
      event: inTurn(sparing, common.isPending),
      kind: each,
    })),
    ...(common.restart === "throughout" || (common.restart && common.isPending)
      ? []
      : [{ ...common, event: inTurn(events, common.isPending), bystander: true, kind }]),
  ];
}

/** A restart is slow, and shows what an event wrote and what it finds among things read back. So one of each sort will do. */
const OF_EACH_SORT = [...MAIN_ENDINGS, EVENTS["remove and add again"], EVENTS["unmark and mark again"]];
const LEAVING_A_TRACE = [
  EVENTS.delete,
  EVENTS.logout,
  EVENTS["add and verify"],
  EVENTS["refused requests"],
  EVENTS["large numbers"],
];

/** Of all pairs of events, the seed chooses so many. */
const PAIRS = 4;

export function corners(search: Search, restart?: Corner["restart"]): History[] {
  const isWhole = !restart || search.server.depth > 1;
  const active = isWhole ? Object.values(EVENTS) : [...OF_EACH_SORT, ...(restart === "after" ? LEAVING_A_TRACE : [])];
  const isShort = restart === "throughout" && !isWhole;
  const pending = isShort ? [PENDING_EVENTS["replace and activate"]] : Object.values(PENDING_EVENTS);
  const cells = [...cellsOf(search, active, { restart }), ...cellsOf(search, pending, { restart, isPending: true })];
  const { random, depth } = search.server;
  const inPairs = Array.from({ length: restart ? 0 : PAIRS * depth }, (): Corner => {
    const event = inTurn([random.pick(active), random.pick(OF_EACH_SORT)]);
    return { event, kind: random.pick(search.offer.kinds) };
  });
  return [...cells, ...inPairs].map((cell) => cornerHistory(search, cell, cell.alone));
}
