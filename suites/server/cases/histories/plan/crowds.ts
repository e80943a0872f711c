import { KINDS } from "../../../../shared/model/grants.js";
import { GUESS } from "../../../../shared/model/requests.js";
import type { Search } from "../search.js";
import type { History } from "../steps.js";
import { EVENTS, type Event, MAIN_ENDINGS } from "./events.js";
import { FIRST, type Owner, ownerIn, ownersIn, SECOND } from "./owner.js";
import type { Kind } from "./script.js";
import { sweep } from "./sweep.js";

/** Past the caps that servers are likely to have. Stagings are fewer, since servers limit their rate. */
const MANY = { login: 36, handshake: 36, staging: 18 };
/** A server with a higher limit has it tried by another check. */
const MOST_ADDRESSES = 64;

type Crowded = keyof typeof MANY;

const OPEN: Record<Crowded, (owner: Owner, index: number) => string> = {
  login: ({ script, id }) => script.logIn(id),
  handshake: (owner) => owner.does(owner.ask.start()),
  staging: (owner, index) => owner.does(owner.ask.stage(index % 2 === 0 ? FIRST : SECOND)),
};

function open(owner: Owner, kind: Crowded, count: number): string[] {
  return Array.from({ length: count }, (_, index) => OPEN[kind](owner, index));
}

/** It is age that counts when room is made, and not use. */
function useTheOldestLast(owner: Owner, kind: "login" | "staging"): void {
  const opened = open(owner, kind, KINDS[kind].kept);
  for (const name of opened.toReversed()) {
    owner.does(kind === "login" ? owner.in(name).ask.plain("keys") : owner.ask.commit(name, GUESS));
  }
  open(owner, kind, KINDS[kind].kept / 2);
}

/** Fills an account with addresses, the last of them unverified. Gives their names. */
export function fillAddresses(owner: Owner, count: number): string[] {
  const had = Object.keys(owner.script.state.accounts[owner.id]?.addresses ?? {}).length;
  const names = Array.from({ length: count - had }, (_, index) => `x${index}@`);
  for (const address of names) owner.does(owner.ask.add(address, false));
  return names;
}

export const canFillAddresses = ({ offer, server }: Search): boolean =>
  offer.terms.limits.addresses <= MOST_ADDRESSES * server.depth;

/** At the limit, whatever happens between, one may be added again, and only one that was removed makes room. */
export function fullAccount(search: Search, between: Event = () => {}): History[] {
  if (!canFillAddresses(search)) return [];
  const owner = ownerIn(search.script()).signUp();
  const [first = "", second = ""] = fillAddresses(owner, search.offer.terms.limits.addresses);
  between(owner);
  const { ask } = owner;
  for (const request of [ask.add(SECOND), ask.add(first), ask.remove(second), ask.add(SECOND), ask.add(second)]) {
    owner.does(request);
  }
  owner.does(ask.plain("listAddresses"));
  return [owner.script.history];
}

/** Up to and past each number that a server has to keep. */
export function crowds(search: Search): History[] {
  const { offer, server } = search;
  const crowd = (kind: Crowded, fill: (owner: Owner, other: Owner) => unknown, record?: Kind): History => {
    const script = search.script(kind === "handshake" ? "srp" : record);
    const [owner, other] = ownersIn(script) as [Owner, Owner];
    owner.signUp();
    if (kind === "staging") owner.addVerified(SECOND);
    fill(owner, other);
    return sweep(script, { only: [kind] });
  };
  const kinds = (["login", "handshake", "staging"] as const).filter(
    (kind) => kind !== "handshake" || offer.kinds.includes("srp"),
  );
  const histories = kinds.flatMap((kind) => {
    const { kept } = KINDS[kind];
    const many = kind === "staging" ? MANY[kind] : MANY[kind] * server.depth;
    // Of stagings a sweep can try only one, so there are more of these.
    const counts = kind === "staging" ? [kept, kept, kept + 1, kept + 1, 2 * kept + 1, many] : [kept, kept + 1, many];
    return [
      ...counts.map((count) => crowd(kind, (owner) => open(owner, kind, count), server.random.pick(offer.kinds))),
      ...(kind === "login" ? offer.kinds : [undefined]).flatMap((record) =>
        kind === "handshake" ? [] : crowd(kind, (owner) => useTheOldestLast(owner, kind), record),
      ),
      ...MAIN_ENDINGS.map((event) => crowd(kind, (owner) => [open(owner, kind, kept + 2), event(owner)])),
      crowd(kind, (owner, other) => {
        open(owner, kind, 2);
        other.signUp().addVerified(SECOND);
        open(other, kind, kept + 2);
      }),
    ];
  });
  const passersBy = (owner: Owner): void => {
    open(owner, "handshake", 2);
    for (let count = 0; count < 2 * KINDS.handshake.kept; count++) owner.script.logIn(owner.id);
  };
  // Logins that `logIn` makes have handshakes of their own, which come and go.
  if (offer.kinds.includes("srp")) histories.push(crowd("handshake", passersBy));
  return [...histories, ...fullAccount(search), ...fullAccount(search, EVENTS.change)];
}
