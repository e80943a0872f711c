import type { Request } from "../../../shared/model/requests.js";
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
  const code = owner.does(owner.ask.create());
  return [owner.ask.verify(FIRST, code), owner.ask.plain("deleteAccount"), owner.ask.create(), owner.ask.create()];
};

const replacement: Writes = (owner) => {
  owner.does(owner.ask.create());
  return [owner.ask.create(), owner.ask.create()];
};

const addresses: Writes = (owner) => {
  furnish(owner, { alone: "staging" });
  const { ask, script } = owner;
  const code = owner.does(ask.add(THIRD));
  return script.random.rotate([ask.remove(SECOND), ask.verify(THIRD, code), ask.add(FOURTH), ask.mark(THIRD, false)]);
};

/** One list of histories for each kill. A server with one lock does one write at a time, so a kill meets one kind. */
export function crashes(search: Search): History[][] {
  const kills = [changes, commit, activationAndEnd, addresses, replacement, commit, changes];
  return Array.from({ length: search.server.depth }, () => kills)
    .flat()
    .map((writes) =>
      Array.from({ length: WRITERS }, () => {
        const owner = ownerIn(search.script());
        owner.script.happen({ act: "crash", during: writes(owner) });
        return sweep(owner.script, { isOutcomeOpen: true });
      }),
    );
}
