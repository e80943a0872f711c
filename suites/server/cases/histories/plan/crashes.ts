import type { Request } from "../../../../shared/model/requests.js";
import type { Search } from "../search.js";
import type { History } from "../steps.js";
import { furnish } from "./corners.js";
import { FIRST, FOURTH, type Owner, ownerIn, SECOND, THIRD } from "./owner.js";
import { sweep } from "./sweep.js";

const WRITERS = 3;

/** Each sets an account up, and gives the writes during which the server is killed. */
type Writes = (owner: Owner) => Request[];

const changes: Writes = (owner) => {
  furnish(owner, { alone: "staging" });
  const password = owner.script.newPassword();
  return [owner.ask.change(password), owner.ask.change(undefined, password)];
};

const commit: Writes = (owner) => {
  furnish(owner, { alone: "code" });
  return [owner.ask.commit(owner.does(owner.ask.stage()))];
};

const activationAndEnd: Writes = (owner) => {
  const { ask, script } = owner;
  const code = owner.does(ask.create());
  return script.random.rotate([ask.verify(FIRST, code), ask.plain("deleteAccount"), ask.create(), ask.create()]);
};

const addresses: Writes = (owner) => {
  furnish(owner, { alone: "staging" });
  const { ask, script } = owner;
  const code = owner.does(ask.add(THIRD));
  return script.random.rotate([ask.remove(SECOND), ask.verify(THIRD, code), ask.add(FOURTH), ask.mark(THIRD, false)]);
};

/** Each is the last write before a kill, so that no later one can carry it to the disk. */
const LAST_WRITES: ((owner: Owner, code: string, staging: string) => Request)[] = [
  ({ ask }) => ask.add(FOURTH),
  ({ ask }) => ask.add(THIRD, false),
  ({ ask }, code) => ask.verify(THIRD, code),
  ({ ask }) => ask.mark(SECOND, false),
  ({ ask }) => ask.remove(SECOND),
  ({ ask }) => ask.change(),
  ({ ask }, _code, staging) => ask.commit(staging),
  ({ ask }) => ask.plain("deleteAccount"),
];

function killedAfter(search: Search, write: (owner: Owner) => unknown): History[] {
  const owner = ownerIn(search.script());
  write(owner);
  owner.script.happen({ act: "crash", during: [] });
  return [sweep(owner.script, { isOutcomeOpen: true })];
}

function killedDuring(search: Search, writes: Writes): History[] {
  return Array.from({ length: WRITERS }, () => {
    const owner = ownerIn(search.script());
    owner.script.happen({ act: "crash", during: writes(owner) });
    return sweep(owner.script, { isOutcomeOpen: true });
  });
}

/** One list of histories for each kill. A server with one lock does one write at a time, so a kill meets one kind. */
export function crashes(search: Search): History[][] {
  const after = (last?: (typeof LAST_WRITES)[number]) =>
    killedAfter(search, (owner) => {
      furnish(owner, { alone: "code" });
      const code = owner.script.given.at(-1)?.name ?? "";
      const staging = owner.does(owner.ask.stage(SECOND));
      if (last) owner.does(last(owner, code, staging));
    });
  const during = () => [changes, commit, activationAndEnd, addresses].map((writes) => killedDuring(search, writes));
  return [
    killedAfter(search, (owner) => owner.does(owner.ask.create())),
    ...[undefined, ...LAST_WRITES].map(after),
    ...Array.from({ length: search.server.depth }, during).flat(),
  ];
}
