import { SLACK_SECONDS } from "../../../shared/model/grants.js";
import type { Search } from "../search.js";
import type { GlobalStep, History } from "../steps.js";
import { furnish } from "./corners.js";
import { EVENTS, type Event } from "./events.js";
import { FIRST, FOURTH, type Owner, ownerIn, SECOND, THIRD } from "./owner.js";
import { sweep } from "./sweep.js";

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

/** Newer things beside the old ones, some in their very place. */
function openMore(owner: Owner): void {
  owner.script.logIn(owner.id);
  if (owner.password.kind === "srp") owner.does(owner.ask.start());
  owner.does(owner.ask.add(THIRD));
  owner.does(owner.ask.stage(SECOND));
}

/** Each old thing is used, or touched, in a way that must not renew it. */
function useAll(owner: Owner): void {
  const { script } = owner;
  for (const { name, kind } of [...script.given]) {
    if (kind === "login" && script.mayWork(name)) script.send({ act: "keys", login: name });
  }
  for (const address of [THIRD, FOURTH, SECOND]) owner.does(owner.ask.mark(address, true));
  EVENTS["wrong codes"](owner);
}

const AT_THE_HALF: Event[] = [useAll, EVENTS.change, EVENTS["remove and add again"], EVENTS["delete and create"]];

const WHILE_PENDING: Event[] = [
  () => {},
  (owner) => owner.does(owner.ask.create()),
  (owner) => owner.does(owner.ask.verify(FIRST, "code 1")),
];

const lifetimesOf = ({ offer }: Search): number[] => {
  const { handshakeSeconds, loginSeconds, codeSeconds } = offer.terms.lifetimes;
  return [...new Set([...(offer.kinds.includes("srp") ? [handshakeSeconds] : []), loginSeconds, codeSeconds])];
};

/** A login lasts from its finish, and not from its start. */
function lateFinish(search: Search): History {
  const { handshakeSeconds, loginSeconds } = search.offer.terms.lifetimes;
  const owner = ownerIn(search.script("srp")).signUp();
  const handshake = owner.does(owner.ask.start());
  owner.script.happen(wait(handshakeSeconds - ROOM_SECONDS, "atMost"));
  owner.does(owner.ask.finish(handshake));
  owner.script.happen(wait(loginSeconds - ROOM_SECONDS, "atMost"));
  return sweep(owner.script, { only: "login" });
}

/** Each lifetime × what happens when half of it has passed × each moment about its end. */
export function ages(search: Search): History[] {
  const { offer, server } = search;
  const histories = lifetimesOf(search).flatMap((lifetime) => {
    const { half, rest } = timeline(lifetime);
    const history = (
      event: Event,
      waits: number,
      options: { isPending?: boolean; kind?: "srp" | "token" },
    ): History => {
      const owner = ownerIn(search.script(options.kind));
      furnish(owner, options);
      owner.script.happen(half);
      event(owner);
      for (const step of rest.slice(0, waits)) owner.script.happen(step);
      return sweep(owner.script);
    };
    const moments = rest.map((_, index) => index + 1);
    const [kind] = offer.kinds;
    const isOfCodes = lifetime === offer.terms.lifetimes.codeSeconds;
    const isOfLogins = lifetime === offer.terms.lifetimes.loginSeconds;
    const sides = server.depth > 1 ? moments : [2];
    return [
      ...(isOfLogins ? offer.kinds : [kind]).flatMap((each) =>
        moments.map((waits) => history(openMore, waits, { kind: each })),
      ),
      ...(isOfCodes || isOfLogins ? AT_THE_HALF : []).flatMap((event) =>
        sides.map((waits) => history(event, waits, {})),
      ),
      ...(isOfCodes ? WHILE_PENDING : []).flatMap((event) =>
        [1, 2, 4].map((waits) => history(event, waits, { isPending: true })),
      ),
    ];
  });
  return offer.kinds.includes("srp") ? [...histories, lateFinish(search)] : histories;
}

/** A restart neither renews what is half spent nor brings back what has expired. */
export function agesAcrossRestarts(search: Search): History[] {
  return lifetimesOf(search).flatMap((lifetime) => {
    const { half, rest } = timeline(lifetime);
    const steps: GlobalStep[] = [half, { act: "restart" }, ...rest.slice(0, 2)];
    return [steps.slice(0, -1), steps].flatMap((schedule) =>
      [false, true].map((isPending) => {
        const owner = ownerIn(search.script(search.offer.kinds[0]));
        furnish(owner, { isPending });
        for (const step of schedule) owner.script.happen(step);
        return sweep(owner.script);
      }),
    );
  });
}
