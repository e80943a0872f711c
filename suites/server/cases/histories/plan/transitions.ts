import { GUESS, type Request } from "../../../../shared/model/requests.js";
import type { Search } from "../search.js";
import { type History, RESTART } from "../steps.js";
import { FIRST, type Owner, ownerIn, SECOND, THIRD } from "./owner.js";
import { sweep } from "./sweep.js";

/** Brings an address into one of its states. */
type Arrange = (owner: Owner, address: string) => unknown;
type Move = (owner: Owner, address: string) => Request;

const STATES: Arrange[] = [
  () => {},
  ...[true, false].map(
    (recovery): Arrange =>
      (owner, address) =>
        owner.does(owner.ask.add(address, recovery)),
  ),
  (owner, address) => {
    owner.does(owner.ask.add(address));
    owner.does(owner.ask.change());
  },
  (owner, address) => owner.addVerified(address, false),
  (owner, address) => {
    owner.addVerified(address);
    for (const _neighbour of [1, 2]) owner.does(owner.ask.stage(address));
  },
];

const codeOf = ({ script }: Owner, address: string): string =>
  script.given.findLast((each) => each.kind === "code" && each.address === address)?.name ?? GUESS;

const MOVES: Move[] = [
  ...[true, false].flatMap((recovery): Move[] => [
    ({ ask }, address) => ask.add(address, recovery),
    ({ ask }, address) => ask.mark(address, recovery),
  ]),
  (owner, address) => owner.ask.verify(address, codeOf(owner, address)),
  ({ ask }, address) => ask.remove(address),
  ({ ask }, address) => ask.stage(address),
];

/** What has ended stays so when the address is all that it was again. */
function restore(owner: Owner, address: string): void {
  const { script, ask, id } = owner;
  const flags = script.state.accounts[id]?.addresses[address];
  const needsCode = !flags?.verified && !script.mayWork(codeOf(owner, address));
  if (needsCode || !flags?.recovery) owner.does(needsCode ? ask.add(address) : ask.mark(address, true));
}

function transition(search: Search, arrange: Arrange, moves: readonly Move[], restarts: boolean): History {
  const owner = ownerIn(search.script()).signUp();
  const { script, ask } = owner;
  arrange(owner, THIRD);
  // So that the address is the account's oldest, and the one that it began with is gone.
  if (script.random.below(2) === 0) {
    owner.addVerified(SECOND);
    owner.does(ask.remove(FIRST));
  }
  owner.does(ask.sign(THIRD));
  for (const move of moves) owner.does(move(owner, THIRD));
  if (restarts) script.happen(RESTART);
  owner.does(ask.plain("listAddresses"));
  owner.does(ask.sign(THIRD));
  restore(owner, THIRD);
  return sweep(script, { only: ["code", "staging"] });
}

/** Each state of an address × each request that names it, and at a greater depth each two in turn. */
export function transitions(search: Search, { restarts = false } = {}): History[] {
  const single = MOVES.map((move) => [move]);
  const double = search.server.depth > 1 ? MOVES.flatMap((first) => MOVES.map((second) => [first, second])) : [];
  return STATES.flatMap((arrange) =>
    [...single, ...double].map((moves) => transition(search, arrange, moves, restarts)),
  );
}
