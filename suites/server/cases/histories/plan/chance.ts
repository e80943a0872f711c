import { GUESS, type Request } from "../../../../shared/model/requests.js";
import type { GrantKind } from "../../../../shared/model/state.js";
import type { Search } from "../search.js";
import type { GlobalStep, History } from "../steps.js";
import { FIRST, FOURTH, type Owner, ownersIn, SECOND, THIRD } from "./owner.js";
import type { Given } from "./script.js";
import { sweep } from "./sweep.js";

const STEPS = 45;
const ADDRESSES = [FIRST, SECOND, THIRD, FOURTH];
/** Servers limit these for one account. */
const MOST_STAGINGS = 8;
const MOST_ENDED_HANDSHAKES = 1;

/** Mostly one that works, and now and then any that was ever given, to whichever account. */
function some({ script, id }: Owner, kind: GrantKind): Given | undefined {
  const all = script.given.filter((each) => each.kind === kind);
  const live = all.filter(({ accountId, name }) => accountId === id && script.mayWork(name));
  const among = script.random.below(5) > 0 ? live : all;
  return among.length > 0 ? script.random.pick(among) : undefined;
}

function anAddress({ script, id }: Owner): string {
  const own = Object.keys(script.state.accounts[id]?.addresses ?? {});
  return script.random.pick([...own, ...own, script.random.pick(ADDRESSES)]);
}

/** Mostly a new one, and now and then one that any account has had. */
function aPassword({ script }: Owner) {
  const used = [...script.mentions.values()].flatMap(({ passwords }) => passwords);
  const isOld = used.length > 0 && script.random.below(4) === 0;
  return isOld ? script.random.pick(used) : script.newPassword(script.random.pick(script.offer.kinds));
}

function finish(owner: Owner): Request | undefined {
  const { script } = owner;
  const { name, password } = some(owner, "handshake") ?? {};
  const ended = Object.values(script.state.grants).filter((each) => each.spent && each.ended);
  if (!name || password?.kind !== "srp") return undefined;
  return script.mayWork(name) || ended.length < MOST_ENDED_HANDSHAKES ? owner.ask.finish(name, password) : undefined;
}

function stage(owner: Owner): Request | undefined {
  const made = owner.script.given.filter(({ kind, accountId }) => kind === "staging" && accountId === owner.id);
  return made.length < MOST_STAGINGS ? owner.ask.stage(anAddress(owner), aPassword(owner)) : undefined;
}

function verify(owner: Owner): Request {
  const { name = GUESS, address = FIRST } = some(owner, "code") ?? {};
  return owner.ask.verify(owner.script.random.below(6) > 0 ? address : anAddress(owner), name);
}

function commit(owner: Owner): Request {
  const secret = some(owner, "staging")?.name ?? GUESS;
  return owner.ask.commit(secret, owner.script.random.below(4) > 0 ? secret : (some(owner, "staging")?.name ?? GUESS));
}

const create = (owner: Owner): Request =>
  owner.ask.create(aPassword(owner), undefined, owner.id === FIRST ? FIRST : owner.script.random.pick(ADDRESSES));

/** Each with how often it is taken. What ends everything is rare, so that things pile up. */
const MOVES: [weight: number, (owner: Owner) => Request | undefined][] = [
  [6, (owner) => owner.ask.add(owner.script.random.pick(ADDRESSES), owner.script.random.below(3) > 0)],
  [7, verify],
  [4, (owner) => owner.ask.mark(anAddress(owner), owner.script.random.below(2) > 0)],
  [3, (owner) => owner.ask.remove(anAddress(owner))],
  [5, stage],
  [2, commit],
  [2, (owner) => owner.ask.change(aPassword(owner), owner.script.random.below(4) > 0 ? undefined : aPassword(owner))],
  [2, (owner) => void owner.script.logIn(owner.id)],
  [3, (owner) => (owner.script.offer.kinds.includes("srp") ? owner.ask.start() : undefined)],
  [2, finish],
  [2, (owner) => owner.ask.sign(anAddress(owner))],
  [4, (owner) => owner.ask.plain(owner.script.random.pick(["keys", "listAddresses"] as const))],
  [1, (owner) => void owner.script.steps.push({ act: "replay", login: owner.login })],
  [1, (owner) => owner.ask.plain("logout")],
  [1, (owner) => owner.ask.plain("deleteAccount")],
  [1, create],
];
const WEIGHTED = MOVES.flatMap(([weight, move]) => Array.from({ length: weight }, () => move));

function move(owner: Owner): void {
  const { script } = owner;
  const account = script.state.accounts[owner.id];
  const login = account && script.random.below(3) === 0 ? some(owner, "login") : undefined;
  const isActivating = account && !account.active && script.random.below(3) > 0;
  const choice = account ? (isActivating ? verify : script.random.pick(WEIGHTED)) : create;
  const request = choice(login ? owner.in(login.name) : owner);
  if (request) owner.does(request);
}

/** Several accounts that share and hand on addresses, with the global steps spread among their requests. */
export function byChance(search: Search, count: number, schedule: readonly GlobalStep[] = []): History[] {
  return Array.from({ length: count }, () => {
    const script = search.script();
    const owners = ownersIn(script).slice(0, 1 + script.random.below(3));
    for (const step of [...schedule, undefined]) {
      for (let moves = 0; moves < STEPS / (schedule.length + 1); moves++) move(script.random.pick(owners));
      if (step) script.happen(step);
    }
    return sweep(script);
  });
}
