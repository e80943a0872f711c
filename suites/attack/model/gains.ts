import { dataOf, domainKeyOf, type Fact, type Item } from "./facts.js";
import { addStaging, canStage, exists, isVerified, logIn, openLogin, type Transition } from "./owner-acts.js";
import { type CredentialRecord, type State, storedOf } from "./state.js";
import { addressOf, type Gain, type Step } from "./steps.js";

const anyAccount = (state: State): boolean => state.records.length > 0;
const anyItem = (state: State): boolean => state.items.length > 0;
const ciphertextOf = ({ number }: Item): Fact => `ciphertext ${number}`;

const gives = (can: Transition["can"], facts: (state: State, step: Step) => Fact[] = () => []): Transition => ({
  can,
  apply: (state, step) => void state.held.surely.push(...facts(state, step)),
});

/** Replaced, staged and not committed, or beaten in a race. */
export const otherRecords = (state: State, { who }: Step): CredentialRecord[] =>
  state.records.filter((record) => record.who === who && record !== state.accounts.get(who)?.record);

/** What a site has stored for the address that the step presents to it. */
export const itemsAt = (state: State, step: Step): Item[] =>
  state.items.filter(({ address, origin }) => address === addressOf(step) && origin === step.origin);

const wire = (withSetup: boolean): Transition => ({
  can: anyAccount,
  apply({ held, wire }) {
    held.surely.push(...wire.afterSetup, ...(withSetup ? wire.setup : []));
    held.perhaps.push(...wire.perhaps);
  },
});

function siteKeysOf(state: State, step: Step): Fact[] {
  const { RUK, record } = state.account(step);
  return [RUK, record.SUK].map((userKey) => domainKeyOf({ ...step, userKey, address: addressOf(step) }));
}

/** What each gain puts in the attacker's hands at that moment. One that gives no fact still has the attacker try. */
export const GAIN_TRANSITIONS: Record<Gain, Transition> = {
  password: gives(exists, (state, step) => [`password ${state.account(step).record.number}`]),
  otherPasswords: gives(
    (state, step) => otherRecords(state, step).length > 0,
    (state, step) => otherRecords(state, step).map(({ number }) => `password ${number}` as const),
  ),
  openLogin: gives(exists, (state, { who }) => [`channel ${openLogin(state, who)}`]),
  mailbox: gives(
    (state, step) => state.addressesUsed.has(addressOf(step)),
    (_state, step) => [`mailbox ${addressOf(step)}`],
  ),
  stagedReset: gives(canStage, (state, step) => [`staging ${addStaging(state, step, addressOf(step)).number}`]),
  strangersStaging: { can: canStage, apply: (state, step) => void addStaging(state, step, addressOf(step)) },
  pendingAccount: gives((state, step) => !exists(state, step)),
  ownAccount: gives(anyAccount),
  accountId: gives(exists),
  dump: {
    can: anyAccount,
    apply(state) {
      for (const { who, RUK, record, stagings } of state.accounts.values()) {
        const staged = stagings.flatMap((staging) => staging.record ?? []);
        state.held.usually.push(RUK, ...[record, ...staged].flatMap(storedOf));
        // The suite opens a login before each dump, to see whether the dump holds its keys.
        openLogin(state, who);
      }
      state.held.perhaps.push(...state.RUKs, ...state.records.flatMap(storedOf));
    },
  },
  signingKey: gives(anyAccount, () => ["signingKey issuer"]),
  wholeWire: wire(true),
  wireAfterSetup: wire(false),
  ciphertexts: gives(anyItem, ({ items }) => items.map(ciphertextOf)),
  siteKeys: gives(isVerified, (state, step) => {
    logIn(state, step);
    return [...siteKeysOf(state, step), ...itemsAt(state, step).map(ciphertextOf)];
  }),
  pair: gives(anyItem, ({ items }) => items.slice(-1).flatMap((item) => [ciphertextOf(item), dataOf(item)])),
  dictionary: gives(anyAccount, () => ["dictionary weak"]),
};
