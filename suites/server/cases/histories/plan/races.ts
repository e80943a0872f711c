import { perform } from "../../../../shared/model/predict.js";
import type { Request } from "../../../../shared/model/requests.js";
import type { ServerState } from "../../../../shared/model/state.js";
import type { Search } from "../search.js";
import type { History } from "../steps.js";
import { canFillAddresses, fillAddresses } from "./crowds.js";
import { FIRST, Owner, ownerIn, SECOND, THIRD } from "./owner.js";
import type { Kind, Script } from "./script.js";
import { sweep } from "./sweep.js";

const OFFSETS = 3;

/** Sets up what it needs, once for both sides, and gives its request. */
type Rival = (owner: Owner, side: number) => Request;

const open = ({ script, id }: Owner, kind: string, address?: string): string | undefined =>
  script.given.find(
    (each) => each.accountId === id && each.kind === kind && each.address === address && script.isSure(each.name),
  )?.name;

function verified(owner: Owner): string {
  if (!owner.script.state.accounts[owner.id]?.addresses[SECOND]) owner.addVerified(SECOND);
  return SECOND;
}

const codeOfThird = (owner: Owner): string => open(owner, "code", THIRD) ?? owner.does(owner.ask.add(THIRD));

const unverified = (owner: Owner): string => codeOfThird(owner) && THIRD;

/** Its mail cannot be told from that of a rival's staging, so each side has an address of its own. */
const stage: Rival = (owner, side) => owner.ask.stage(side === 0 ? verified(owner) : FIRST);

const LOGGING_IN = {
  start: (owner) => owner.ask.start(),
  finish: (owner) => owner.ask.finish(open(owner, "handshake") ?? owner.does(owner.ask.start())),
  token: (owner) => owner.ask.token(),
} satisfies Record<string, Rival>;

const ON_ANY_ACCOUNT = {
  ...LOGGING_IN,
  delete: (owner) => owner.ask.plain("deleteAccount"),
} satisfies Record<string, Rival>;

/** `stage` is first, so that it goes through the address that its rivals take away. */
const ON_ACTIVE = {
  stage,
  ...ON_ANY_ACCOUNT,
  change: (owner) => owner.ask.change(),
  commit: (owner) => owner.ask.commit(open(owner, "staging", SECOND) ?? owner.does(owner.ask.stage(verified(owner)))),
  add: (owner, side) => owner.ask.add(`new${side}@`),
  "add again": (owner) => owner.ask.add(unverified(owner), false),
  verify: (owner) => owner.ask.verify(THIRD, codeOfThird(owner)),
  "unmark the unverified": (owner) => owner.ask.mark(unverified(owner), false),
  "remove the unverified": (owner) => owner.ask.remove(unverified(owner)),
  unmark: (owner) => owner.ask.mark(verified(owner), false),
  remove: (owner) => owner.ask.remove(verified(owner)),
} satisfies Record<string, Rival>;

const ON_PENDING = {
  ...ON_ANY_ACCOUNT,
  create: (owner, side) => owner.ask.create(undefined, undefined, `new${side}@`),
  verify: (owner) => owner.ask.verify(FIRST, "code 1"),
} satisfies Record<string, Rival>;

interface Pair {
  readonly rivals: readonly [Rival, Rival];
  readonly kind?: Kind;
  prepare(owner: Owner): unknown;
  readonly inOneLogin?: boolean;
}

/** Twins that only take something away may both report it gone, and no requirement minds. */
const isIdleTwin = (name: string): boolean => /^(remove|unmark|delete|start|token)/.test(name);

function pairsOf(rivals: Record<string, Rival>, prepare: Pair["prepare"], kinds: readonly Kind[]): Pair[] {
  const entries = Object.entries(rivals);
  return entries.flatMap(([name, first], index) =>
    entries.slice(isIdleTwin(name) ? index + 1 : index).flatMap(([other, second]): Pair[] => {
      const needs = [name, other].flatMap((each): Kind[] =>
        each in LOGGING_IN ? [each === "token" ? each : "srp"] : [],
      );
      const [kind] = needs;
      return needs.every((each) => each === kind && kinds.includes(each))
        ? [{ rivals: [first, second], kind, prepare }]
        : [];
    }),
  );
}

const signUp = (owner: Owner) => owner.signUp();

function allPairs(search: Search): Pair[] {
  const { kinds, terms } = search.offer;
  const read: Rival = (owner) => owner.ask.plain("keys");
  const { add, change, commit, remove, unmark } = ON_ACTIVE;
  const oneShort = (owner: Owner) => fillAddresses(owner.signUp(), terms.limits.addresses - 1);
  const logout: Rival = (owner) => owner.ask.plain("logout");
  const inOneLogin = (first: Rival, second: Rival): Pair => ({
    rivals: [first, second],
    prepare: signUp,
    inOneLogin: true,
  });
  const { create } = ON_PENDING;
  const commitAnother: Rival = (owner) => owner.ask.commit(owner.does(owner.ask.stage(FIRST)));
  const removeFirst: Rival = (owner) => owner.ask.remove(verified(owner) && FIRST);
  const unmarkFirst: Rival = (owner) => owner.ask.mark(verified(owner) && FIRST, false);
  const onActive = (first: Rival, second: Rival): Pair => ({ rivals: [first, second], prepare: signUp });
  return [
    ...pairsOf(ON_ACTIVE, signUp, kinds),
    ...pairsOf(ON_PENDING, (owner) => owner.does(owner.ask.create()), kinds),
    { rivals: [create, create], prepare() {} },
    onActive(read, change),
    onActive(commit, commitAnother),
    onActive(ON_ANY_ACCOUNT.delete, create),
    onActive(remove, removeFirst),
    onActive(remove, unmarkFirst),
    onActive(unmark, unmarkFirst),
    ...[read, change].map((rival) => inOneLogin(rival, rival)),
    inOneLogin(add, logout),
    ...(canFillAddresses(search) ? [{ rivals: [add, add] as const, prepare: oneShort }] : []),
  ];
}

function setUp(search: Search, { rivals, kind, prepare, inOneLogin }: Pair): [Script, Request, Request] {
  const script = search.script(kind);
  const owner = new Owner(script, "bob", FIRST);
  prepare(owner);
  const [first, second] = rivals.map((rival, side) => rival(owner, side)) as [Request, Request];
  const needsOwnLogin = "login" in first && "login" in second && !inOneLogin;
  return [script, first, needsOwnLogin ? { ...second, login: script.logIn(owner.id) } : second];
}

/** The answers, and what is open afterwards, when the requests come in this order. */
function outcomeOf(before: ServerState, requests: readonly Request[]): string {
  const state = structuredClone(before);
  const answers = requests.map((request) =>
    JSON.stringify([request, perform({ state, at: { from: 0, to: 0 } }, request)]),
  );
  const grants = Object.values(state.grants).flatMap(({ name, ended }) => (ended ? [] : name));
  return JSON.stringify([answers.sort(), grants.sort()]);
}

/** Each pair of requests that touch one account. Where the model says that their order matters, at several offsets. */
export function races(search: Search): History[] {
  const { depth, random } = search.server;
  return allPairs(search).flatMap((pair) => {
    const [{ state }, first, second] = setUp(search, pair);
    const ordersDiffer = outcomeOf(state, [first, second]) !== outcomeOf(state, [second, first]);
    // Two writes can lose an update though their order makes no difference.
    const isHarmless = !ordersDiffer && depth === 1 && [first, second].some(({ act }) => /^(srp|token)/.test(act));
    const count = isHarmless ? 0 : (ordersDiffer ? OFFSETS : 1) * depth;
    const reach = count === 1 ? 0.25 : 0.75;
    return Array.from({ length: count }, (_, index) => {
      const [script, ...rivals] = setUp(search, pair);
      script.race(...rivals, reach * ((2 * (index + random.below(100) / 100)) / count - 1));
      return sweep(script, { isOutcomeOpen: true });
    });
  });
}

/** Every kind of request, one after another, which shows how long each takes. */
export function rehearsals(search: Search): History[] {
  return search.offer.kinds.flatMap((kind) =>
    [0, 1].map(() => {
      const owner = ownerIn(search.script(kind)).signUp();
      const { ask } = owner;
      owner.addVerified(SECOND);
      owner.reset();
      for (const request of [ask.plain("keys"), ask.mark(SECOND, false), ask.remove(SECOND), ask.change()])
        owner.does(request);
      owner.does(ask.plain("logout"));
      owner.does(ask.plain("deleteAccount"));
      return owner.script.history;
    }),
  );
}
