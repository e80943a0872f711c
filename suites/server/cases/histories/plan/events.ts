import { GUESS, GUESSED_PASSWORD, type Request } from "../../../../shared/model/requests.js";
import type { Password } from "../../../../shared/model/state.js";
import { FIRST, FOURTH, type Owner, SECOND, THIRD } from "./owner.js";

/** More than a server that counts wrong tries would allow. */
const WRONG_TRIES = 12;

/** Something that befalls an account, which has verified `FIRST` and `SECOND` and may have added `THIRD`. */
export type Event = (owner: Owner) => unknown;

const repeatedly = (owner: Owner, ask: () => Request): void => {
  for (let count = 0; count < WRONG_TRIES; count++) owner.does(ask());
};

const newest = ({ script, id }: Owner, kind: string, address?: string): string =>
  script.given.findLast((each) => each.accountId === id && each.kind === kind && (!address || each.address === address))
    ?.name ?? GUESS;

/** With the very same values, so that nothing but the instance tells the two accounts apart. */
function deleteAndCreate(owner: Owner): void {
  const { password, RUK } = owner.script.state.accounts[owner.id] ?? {};
  owner.does(owner.ask.plain("deleteAccount"));
  owner.signUp(password, RUK).addVerified(SECOND);
  owner.does(owner.ask.add(THIRD));
}

/** Each code and each secret, in each place where it does not belong. */
function mixUp(owner: Owner): void {
  const stored = owner.script.given.filter(({ kind, name }) => /code|staging/.test(kind) && owner.script.isSure(name));
  const own = stored.filter(({ accountId }) => accountId === owner.id);
  for (const { kind, name, address = "" } of own) {
    for (const other of stored.filter((each) => each.name !== name)) {
      if (kind === "staging") owner.does(owner.ask.commit(name, other.name));
      else owner.does(owner.ask.verify(address, other.name));
    }
  }
}

const otherKind = ({ script, password }: Owner) =>
  script.newPassword(script.offer.kinds.find((kind) => kind !== password.kind));

/** A new record that has one part of the current one. */
const keeping = (part: "proofOf" | "WSUKOf", { script, password }: Owner): Password => ({
  ...script.newPassword(password.kind),
  [part]: password[part] ?? password.number,
});

export const EVENTS = {
  change: (owner) => owner.does(owner.ask.change()),
  "change to the same record": (owner) => owner.does(owner.ask.change(owner.password)),
  "change of WSUK alone": (owner) => owner.does(owner.ask.change(keeping("proofOf", owner))),
  "change that keeps WSUK": (owner) => owner.does(owner.ask.change(keeping("WSUKOf", owner))),
  "reset of WSUK alone": (owner) => owner.reset(FIRST, keeping("proofOf", owner)),
  "change to the other kind and back"(owner) {
    const { password } = owner;
    owner.does(owner.ask.change(otherKind(owner)));
    owner.does(owner.ask.change(password));
  },
  "change to the other kind": (owner) => owner.does(owner.ask.change(otherKind(owner))),
  "change, and again in another login"(owner) {
    const { password } = owner;
    owner.does(owner.ask.change(otherKind(owner)));
    const other = owner.in(owner.script.logIn(owner.id));
    owner.does(other.ask.change(undefined, password));
    owner.does(other.ask.change());
  },
  "change and then reset"(owner) {
    owner.does(owner.ask.change());
    owner.reset();
  },
  reset: (owner) => owner.reset(),
  "reset to the same record": (owner) => owner.reset(SECOND, owner.password),
  "reset to the other kind": (owner) => owner.reset(FIRST, otherKind(owner)),
  delete: (owner) => owner.does(owner.ask.plain("deleteAccount")),
  "delete and create": deleteAndCreate,
  "delete and a stranger's create"(owner) {
    owner.does(owner.ask.plain("deleteAccount"));
    owner.does(owner.ask.create());
  },
  logout: (owner) => owner.does(owner.ask.plain("logout")),
  "remove the first address": (owner) => owner.does(owner.ask.remove(FIRST)),
  "remove and add again"(owner) {
    for (const address of [SECOND, THIRD]) owner.does(owner.ask.remove(address));
    owner.addVerified(SECOND);
    owner.does(owner.ask.add(THIRD, false));
  },
  "unmark and mark again"(owner) {
    for (const recovery of [false, true]) owner.does(owner.ask.mark(SECOND, recovery));
  },
  "mark what is marked"(owner) {
    for (const address of [FIRST, SECOND, THIRD]) owner.does(owner.ask.mark(address, true));
  },
  "add again"(owner) {
    owner.does(owner.ask.add(THIRD, false));
    for (const recovery of [false, true]) owner.does(owner.ask.add(FOURTH, recovery));
  },
  "add and verify": (owner) => owner.addVerified(FOURTH, false),
  "verify an earlier code"(owner) {
    const code = newest(owner, "code", THIRD);
    owner.does(owner.ask.add(THIRD));
    owner.does(owner.ask.verify(THIRD, code));
  },
  "stage, also decoys"(owner) {
    owner.does(owner.ask.stage(SECOND));
    for (const address of [THIRD, FOURTH, THIRD, FOURTH]) owner.does(owner.ask.stage(address));
  },
  "stage a decoy and then mark"(owner) {
    owner.addVerified(FOURTH, false);
    owner.does(owner.ask.stage(FOURTH));
    owner.does(owner.ask.mark(FOURTH, true));
  },
  "refused requests"(owner) {
    owner.does(owner.ask.create(undefined, undefined, owner.id === FIRST ? FIRST : FOURTH));
    const stale = owner.script.newPassword();
    for (const sent of [undefined, owner.password, stale]) owner.does(owner.ask.change(sent, stale));
    owner.does(owner.ask.add(SECOND, false));
    owner.does(owner.ask.mark(FIRST, false));
    owner.does(owner.ask.mark(SECOND, false));
    owner.does(owner.ask.remove(SECOND));
    owner.does(owner.ask.remove("e@"));
    owner.does(owner.ask.mark("e@", true));
  },
  "wrong codes"(owner) {
    repeatedly(owner, () => owner.ask.verify(THIRD, GUESS));
    for (const { name, kind } of [...owner.script.given]) {
      if (kind === "staging") repeatedly(owner, () => owner.ask.commit(name, GUESS));
    }
  },
  "codes and secrets in the wrong places": mixUp,
  "wrong seals and passwords"(owner) {
    repeatedly(owner, () => ({ ...owner.ask.plain("deleteAccount"), forged: true, seq: 2 ** 40 }));
    const guess = { number: GUESSED_PASSWORD, kind: owner.password.kind };
    for (let count = 0; count < 2; count++) owner.script.logIn(owner.id, guess);
  },
  "large numbers"(owner) {
    for (const seq of [2 ** 31, 2 ** 32, 2 ** 53 - 1000]) {
      owner.does({ act: "keys", login: owner.script.logIn(owner.id), seq });
    }
  },
} satisfies Record<string, Event>;

/** Each ends things of every kind. */
export const MAIN_ENDINGS: readonly Event[] = [EVENTS.change, EVENTS.reset, EVENTS["delete and create"]];

/** These befall an account that is pending. */
export const PENDING_EVENTS = {
  "replace with the same values"(owner) {
    const { password, RUK } = owner.script.state.accounts[owner.id] ?? {};
    owner.does(owner.ask.create(password, RUK));
  },
  "replace and activate": (owner) => owner.signUp(owner.password),
  "replace with another address": (owner) => owner.does(owner.ask.create(otherKind(owner), undefined, SECOND)),
  "delete and create"(owner) {
    owner.does(owner.ask.plain("deleteAccount"));
    owner.does(owner.ask.create(owner.password));
  },
  activate: (owner) => owner.does(owner.ask.verify(FIRST, newest(owner, "code"))),
  "requests that it may not make"(owner) {
    const { ask } = owner;
    repeatedly(owner, () => ask.verify(FIRST, GUESS));
    for (const request of [ask.change(), ask.add(FIRST), ask.add(SECOND), ask.mark(FIRST, false), ask.remove(FIRST)]) {
      owner.does(request);
    }
    owner.does(ask.stage());
  },
} satisfies Record<string, Event>;
