import type { Category } from "../../../src/crypto/domain-keys.js";
import { end } from "../../shared/model/grants.js";
import { type Flags, grantsOf, type Password } from "../../shared/model/state.js";
import type { Fact } from "./facts.js";
import { type CredentialRecord, type Staging, type State, storedOf, userKeyOf } from "./state.js";
import { addressOf, DEVICES, type Owner, type OwnerAct, type Race, RIVALS, type Step } from "./steps.js";

/** A server need keep only 8 logins and 4 stagings of an account, and judging a history takes some of its own. */
export const MOST_LOGINS = 7;
const MOST_STAGINGS = 3;

export interface Transition {
  can(state: State, step: Step): boolean;
  apply(state: State, step: Step): void;
}

export const exists = (state: State, { who }: Step): boolean => state.accounts.has(who);

export const canStage = (state: State, step: Step): boolean =>
  state.recoveryAddresses(step.who).includes(addressOf(step)) && state.account(step).stagings.length < MOST_STAGINGS;

const entryOf = (state: State, step: Step): Flags | undefined =>
  state.accounts.get(step.who)?.addresses.get(addressOf(step));

export const isVerified = (state: State, step: Step): boolean => Boolean(entryOf(state, step)?.verified);

const hasAnotherRecoveryAddress = (state: State, step: Step): boolean =>
  state.recoveryAddresses(step.who).some((address) => address !== addressOf(step));

/** Under SRP an eavesdropper learns nothing after setup. Under `token`, K crosses the wire and opens the channel. */
function sendAfterSetup(state: State, facts: Fact[], list: Fact[] = state.wire.afterSetup): void {
  if (state.setting.method === "token") list.push(...facts);
}

/** Without `SUK`, the record wraps a new one. */
function makeRecord(state: State, { who }: Step, SUK?: Fact): CredentialRecord {
  const number = state.records.length + 1;
  const record = { number, who, SUK: SUK ?? (`SUK ${number}` as const), installed: false };
  state.records.push(record);
  return record;
}

/** The method makes no difference to an account, and this kind logs in with one request. */
const passwordOf = (record?: CredentialRecord): Password => ({ number: record?.number ?? -1, kind: "token" });
const loginOf = (state: State, step: Step): string => `login ${state.device(step).login}`;
const newCode = ({ server }: State): string => `code ${Object.keys(server.grants).length}`;

/** Gives the login's number. */
export function openLogin(state: State, who: Owner): number {
  const password = passwordOf(state.account({ who }).record);
  state.send({ act: "tokenFinish", accountId: who, password, gives: `login ${++state.logins}` });
  return state.logins;
}

/** A device logs in when it has to, and then fetches its keys. */
export function logIn(state: State, step: Step): void {
  if (state.isLoggedIn(step)) return;
  const { record, RUK } = state.account(step);
  const login = openLogin(state, step.who);
  state.device(step).login = login;
  sendAfterSetup(state, [`S1 ${record.number}`, `channel ${login}`, `WSUK ${record.number}`, RUK]);
}

export function addStaging(state: State, { who }: Step, address: string, record?: CredentialRecord): Staging {
  const staging = { number: state.stagings.length + 1, address, record };
  state.stagings.push(staging);
  if (state.setting.system) end(grantsOf(state.server, who, "staging"), "ACCESS-8", "may give way to a newer one");
  const gives = `staging ${staging.number}`;
  state.send({ act: "stageReset", accountId: who, address, password: passwordOf(record), gives });
  return staging;
}

/** A client may end its login when it stages, so the device logs in again when it has to. */
function stage(state: State, step: Step, address: string): void {
  const record = makeRecord(state, step);
  const { login } = state.device(step);
  if (login) state.leftLogins.add(login);
  state.device(step).login = undefined;
  state.device(step).staging = addStaging(state, step, address, record);
  state.wire.setup.push(...storedOf(record));
}

function commit(state: State, step: Step): void {
  const staging = state.canCommit(step) ? state.device(step).staging : undefined;
  state.device(step).staging = undefined;
  if (!staging?.record) return;
  const name = `staging ${staging.number}`;
  state.send({ act: "commitReset", secret: name, code: name });
  staging.record.installed = true;
  logIn(state, step);
}

function finishChange(state: State, step: Step, record: CredentialRecord): void {
  sendAfterSetup(state, storedOf(record));
  const previous = passwordOf(state.account(step).record);
  state.send({ act: "changePassword", login: loginOf(state, step), previous, password: passwordOf(record) });
  record.installed = true;
}

function verify(state: State, step: Step, address = addressOf(step)): void {
  const [code = ""] = state.open(step.who, "code", address);
  state.send({ act: "verifyAddress", login: loginOf(state, step), address, code });
}

const onAddress = (state: State, step: Step) => ({ login: loginOf(state, step), address: addressOf(step) });

function inLogin(can: Transition["can"], apply: Transition["apply"]): Transition {
  return {
    can: (state, step) => exists(state, step) && can(state, step),
    apply(state, step) {
      logIn(state, step);
      apply(state, step);
    },
  };
}

const store = (category: Category): Transition =>
  inLogin(isVerified, (state, step) => {
    const userKey = userKeyOf(state.account(step), category);
    const { who, origin } = step;
    state.items.push({ number: state.items.length + 1, who, category, userKey, address: addressOf(step), origin });
  });

/** The step's device wins. Which does is the target's choice, so a run fills that in. */
const race = (name: Race): Transition => ({
  can: (state, step) => exists(state, step) && state.account(step).stagings.length + 2 <= MOST_STAGINGS,
  apply(state, step) {
    const [address = ""] = state.recoveryAddresses(step.who);
    const finishes = DEVICES.map((device) => {
      const rival = { ...step, device };
      if (RIVALS[name][device] === "reset") {
        stage(state, rival, address);
        return () => commit(state, rival);
      }
      logIn(state, rival);
      const record = makeRecord(state, rival, state.account(step).record.SUK);
      sendAfterSetup(state, storedOf(record), state.wire.perhaps);
      return () => device === step.device && finishChange(state, rival, record);
    });
    for (const finish of step.device === DEVICES[0] ? finishes : finishes.toReversed()) finish();
  },
});

/** What the owners can do, as requests to the model of the server. */
export const OWNER_TRANSITIONS: Record<OwnerAct, Transition> = {
  create: {
    can: (state, step) => !exists(state, step),
    apply(state, step) {
      const { who } = step;
      const record = Object.assign(makeRecord(state, step), { installed: true });
      const RUK = `RUK ${record.number}` as const;
      const first = addressOf({ who, slot: "first" });
      const password = passwordOf(record);
      state.send({ act: "create", accountId: who, address: first, password, RUK, gives: newCode(state) });
      state.RUKs.push(RUK);
      state.addressesUsed.add(first);
      state.wire.setup.push(RUK, ...storedOf(record));
      logIn(state, step);
      verify(state, step, first);
    },
  },
  logIn: { can: (state, step) => exists(state, step) && !state.isLoggedIn(step), apply: logIn },
  logOut: {
    can: (state, step) => state.isLoggedIn(step),
    apply: (state, step) => state.send({ act: "logout", login: loginOf(state, step) }),
  },
  storeSecure: store("secure"),
  storeRecoverable: store("recoverable"),
  change: inLogin(exists, (state, step) =>
    finishChange(state, step, makeRecord(state, step, state.account(step).record.SUK)),
  ),
  stage: { can: canStage, apply: (state, step) => stage(state, step, addressOf(step)) },
  // What becomes of a reset that was overtaken is not laid down for other systems.
  commit: {
    can: (state, step) => (state.setting.system ? state.canCommit(step) : Boolean(state.device(step).staging)),
    apply: commit,
  },
  abandon: {
    can: (state, step) => Boolean(state.device(step).staging),
    apply(state, step) {
      state.device(step).staging = undefined;
    },
  },
  // RESET-4: without the stranger's secret, the code does nothing.
  answerStranger: {
    can: (state, step) => exists(state, step) && state.account(step).stagings.some(({ record }) => !record),
    apply() {},
  },
  addAddress: inLogin(
    (state, step) => !entryOf(state, step),
    (state, step) => {
      state.send({ act: "addAddress", ...onAddress(state, step), recovery: false, gives: newCode(state) });
      state.addressesUsed.add(addressOf(step));
    },
  ),
  verifyAddress: inLogin((state, step) => state.open(step.who, "code", addressOf(step)).length > 0, verify),
  markAddress: inLogin(
    (state, step) => entryOf(state, step)?.recovery === false,
    (state, step) => state.send({ act: "markAddress", ...onAddress(state, step), recovery: true }),
  ),
  unmarkAddress: inLogin(
    (state, step) => entryOf(state, step)?.recovery === true && hasAnotherRecoveryAddress(state, step),
    (state, step) => state.send({ act: "markAddress", ...onAddress(state, step), recovery: false }),
  ),
  removeAddress: inLogin(
    (state, step) => Boolean(entryOf(state, step)) && hasAnotherRecoveryAddress(state, step),
    (state, step) => state.send({ act: "removeAddress", ...onAddress(state, step) }),
  ),
  delete: inLogin(exists, (state, step) => state.send({ act: "deleteAccount", login: loginOf(state, step) })),
  raceChanges: race("raceChanges"),
  raceChangeAndReset: race("raceChangeAndReset"),
  raceResets: race("raceResets"),
};
