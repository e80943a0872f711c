import { KINDS, SLACK_SECONDS } from "../../../../shared/model/grants.js";
import type { GrantKind } from "../../../../shared/model/state.js";
import type { Search } from "../search.js";
import { type GlobalStep, type History, RESTART } from "../steps.js";
import { furnish, type Things } from "./corners.js";
import { fullAccount } from "./crowds.js";
import { EVENTS, type Event } from "./events.js";
import { FIRST, type Owner, ownerIn, SECOND, THIRD } from "./owner.js";
import { kindsOnOffer, sweep } from "./sweep.js";

/** What is left of a lifetime when a thing still has to work: room for the real time that its use takes. */
const ROOM_SECONDS = 8;

const wait = (seconds: number, bound: "atMost" | "atLeast"): GlobalStep => ({ act: "wait", seconds, bound });

/** From half of a lifetime: to just before its end, just after it, and the same for what was made at the half. */
function timeline(lifetime: number): { half: GlobalStep; rest: GlobalStep[] } {
  const half = Math.floor(lifetime / 2);
  const past = wait(ROOM_SECONDS + SLACK_SECONDS, "atLeast");
  const rest = [
    wait(lifetime - half - ROOM_SECONDS, "atMost"),
    past,
    wait(half - ROOM_SECONDS - SLACK_SECONDS, "atMost"),
    past,
  ];
  return { half: wait(half, "atMost"), rest };
}

/** What could wrongly renew or shorten each kind of thing. The first opens a newer one in its very place. */
const AT_THE_HALF: Record<GrantKind, Event[]> = {
  login: [(owner) => owner.script.logIn(owner.id), useLogins, EVENTS.change],
  handshake: [(owner) => owner.does(owner.ask.start())],
  code: [(owner) => owner.does(owner.ask.add(THIRD)), touch, EVENTS["remove and add again"]],
  staging: [(owner) => owner.does(owner.ask.stage(SECOND)), touch],
};

function useLogins({ script }: Owner): void {
  for (const { name, kind } of [...script.given]) {
    if (kind === "login" && script.mayWork(name)) script.send({ act: "keys", login: name });
  }
}

function touch(owner: Owner): void {
  for (const address of [THIRD, SECOND]) owner.does(owner.ask.mark(address, true));
  EVENTS["wrong codes"](owner);
}

const WHILE_PENDING: Event[] = [
  () => {},
  (owner) => owner.does(owner.ask.create()),
  (owner) => owner.does(owner.ask.verify(FIRST, "code 1")),
];

const timelineOf = ({ offer }: Search, kind: GrantKind) => timeline(offer.terms.lifetimes[KINDS[kind].lifetime]);

/** Opens the things, and takes the steps with the event after the first. */
function aged(search: Search, things: Things, event: Event, [first, ...rest]: readonly GlobalStep[]): History {
  const owner = ownerIn(search.script(things.alone === "handshake" ? "srp" : things.kind));
  furnish(owner, things);
  if (first) owner.script.happen(first);
  event(owner);
  for (const step of rest) owner.script.happen(step);
  return sweep(owner.script, { only: things.alone && [things.alone] });
}

/** A login lasts from its finish, and not from its start. */
function lateFinish(search: Search): History {
  const { handshakeSeconds, loginSeconds } = search.offer.terms.lifetimes;
  const owner = ownerIn(search.script("srp")).signUp();
  const handshake = owner.does(owner.ask.start());
  owner.script.happen(wait(handshakeSeconds - ROOM_SECONDS, "atMost"));
  owner.does(owner.ask.finish(handshake));
  owner.script.happen(wait(loginSeconds - ROOM_SECONDS, "atMost"));
  return sweep(owner.script, { only: ["login"] });
}

const letCodesExpire =
  (search: Search): Event =>
  ({ script }) => {
    const { half, rest } = timelineOf(search, "code");
    for (const step of [half, ...rest.slice(0, 2)]) script.happen(step);
  };

/** What has expired is in the way of nothing new. */
function afterAllHasExpired(search: Search, isPending: boolean): History {
  const owner = ownerIn(search.script());
  furnish(owner, { isPending });
  letCodesExpire(search)(owner);
  if (isPending) owner.signUp();
  owner.does(owner.ask.add(THIRD));
  owner.does(owner.ask.stage());
  return sweep(owner.script);
}

/** Each thing × what happens when half of its life has passed × each moment about its end. */
export function ages(search: Search): History[] {
  const { offer, server } = search;
  const at = (moments: number[], kind: GrantKind, things: Things, event: Event): History[] => {
    const { half, rest } = timelineOf(search, kind);
    return moments.map((moment) => aged(search, things, event, [half, ...rest.slice(0, moment)]));
  };
  const everyMoment = [1, 2, 3, 4];
  // Just past the end of the first thing, the second has to live.
  const oneMoment = server.depth > 1 ? everyMoment : [2];
  return [
    ...kindsOnOffer(offer).flatMap((alone) =>
      AT_THE_HALF[alone].flatMap((event, index) =>
        (alone === "login" && index === 0 ? offer.kinds : [undefined]).flatMap((kind) =>
          at(index === 0 ? everyMoment : oneMoment, alone, { alone, kind }, event),
        ),
      ),
    ),
    ...WHILE_PENDING.flatMap((event) => at([1, 2, 4], "code", { isPending: true }, event)),
    ...[false, true].map((isPending) => afterAllHasExpired(search, isPending)),
    ...fullAccount(search, letCodesExpire(search)),
    ...(offer.kinds.includes("srp") ? [lateFinish(search)] : []),
  ];
}

/** A restart neither renews what is half spent nor brings back what has expired. */
export function agesAcrossRestarts(search: Search): History[] {
  const cases: [GrantKind, Things][] = [
    ...kindsOnOffer(search.offer).map((alone): [GrantKind, Things] => [alone, { alone }]),
    ["code", { isPending: true }],
  ];
  return cases.flatMap(([kind, things]) => {
    const { half, rest } = timelineOf(search, kind);
    const steps: GlobalStep[] = [half, RESTART, ...rest.slice(0, 2)];
    return [steps.slice(0, -1), steps].map((schedule) => aged(search, things, () => {}, schedule));
  });
}
