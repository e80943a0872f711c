import type { Category } from "../../../src/crypto/domain-keys.js";
import { perform } from "../../shared/model/predict.js";
import type { Request } from "../../shared/model/requests.js";
import { emptyState, type Flags, type GrantKind, grantsOf, recoveryAddressesOf } from "../../shared/model/state.js";
import { type Fact, type Item, LUCK } from "./facts.js";
import type { Device, Owner, Setting, Step } from "./steps.js";

/** A credential record that an owner made, whether or not it was ever installed. Its password has the same number. */
export interface CredentialRecord {
  readonly number: number;
  readonly who: Owner;
  readonly SUK: Fact;
  installed: boolean;
}

export interface Staging {
  readonly number: number;
  readonly address: string;
  /** The attacker's stagings have none that matters. */
  readonly record?: CredentialRecord;
}

/** What the model of the server holds of one account, with the keys that a server does not know. */
export interface Account {
  readonly who: Owner;
  readonly RUK: Fact;
  readonly record: CredentialRecord;
  readonly addresses: ReadonlyMap<string, Readonly<Flags>>;
  readonly logins: readonly number[];
  readonly stagings: readonly Staging[];
}

/** The least that any server offers. No time passes in these histories. */
const TERMS = {
  lifetimes: { handshakeSeconds: 30, loginSeconds: 300, codeSeconds: 300, certificateSeconds: 60 },
  limits: { bodyBytes: 8192, addresses: 4 },
};

export interface DeviceState {
  login?: number;
  staging?: Staging;
}

/** What an ideal system and its attacker have after some steps. */
export class State {
  readonly server = emptyState(TERMS);
  readonly records: CredentialRecord[] = [];
  readonly items: Item[] = [];
  /** With those of deleted accounts. */
  readonly RUKs: Fact[] = [];
  readonly addressesUsed = new Set<string>();
  readonly devices: Record<Owner, Record<Device, DeviceState>> = {
    Alice: { laptop: {}, phone: {} },
    Bob: { laptop: {}, phone: {} },
  };
  logins = 0;
  /** Logins that their device has left behind, and may or may not have ended. */
  readonly leftLogins = new Set<number>();
  /** All that were ever made. */
  readonly stagings: Staging[] = [];
  #accounts?: ReadonlyMap<Owner, Account>;

  /** What the owners' traffic shows to someone who can read it. */
  readonly wire = { setup: [] as Fact[], afterSetup: [] as Fact[], perhaps: [] as Fact[] };

  /**
   * What the attacker was given: `surely`; `usually`, unless the server encrypts its database; and `perhaps`, such as
   * a replaced record that lingers in a file.
   */
  readonly held = { surely: [] as Fact[], usually: [] as Fact[], perhaps: [LUCK] };

  constructor(readonly setting: Setting) {}

  send(request: Request): void {
    this.#accounts = undefined;
    perform({ state: this.server, at: { from: 0, to: 0 } }, request);
  }

  /** The names of those that have not ended, the oldest first. */
  open(who: Owner, kind: GrantKind, address?: string): string[] {
    const grants = grantsOf(this.server, who, kind).filter((grant) => !address || grant.address === address);
    return grants.flatMap(({ name, ended }) => (ended ? [] : name));
  }

  get accounts(): ReadonlyMap<Owner, Account> {
    this.#accounts ??= new Map(
      Object.values(this.server.accounts).map(({ id, RUK, password, addresses }) => {
        const who = id as Owner;
        const numbers = (kind: GrantKind): number[] => this.open(who, kind).map((name) => Number(name.split(" ")[1]));
        const account = {
          who,
          RUK: RUK as Fact,
          record: this.records[password.number - 1] as CredentialRecord,
          addresses: new Map(Object.entries(addresses)),
          logins: numbers("login"),
          stagings: numbers("staging").flatMap((number) => this.stagings[number - 1] ?? []),
        };
        return [who, account];
      }),
    );
    return this.#accounts;
  }

  account({ who }: Pick<Step, "who">): Account {
    const account = this.accounts.get(who);
    if (!account) throw new RangeError(`${who} has no account`);
    return account;
  }

  device({ who, device }: Pick<Step, "who" | "device">): DeviceState {
    return this.devices[who][device];
  }

  isLoggedIn(at: Pick<Step, "who" | "device">): boolean {
    const { login } = this.device(at);
    return login !== undefined && Boolean(this.accounts.get(at.who)?.logins.includes(login));
  }

  /** Whether the reset that this device staged would still commit. */
  canCommit(at: Pick<Step, "who" | "device">): boolean {
    const { staging } = this.device(at);
    return staging !== undefined && Boolean(this.accounts.get(at.who)?.stagings.includes(staging));
  }

  recoveryAddresses(who: Owner): string[] {
    return recoveryAddressesOf(this.server.accounts[who]);
  }

  resetsAnyone(address: string): boolean {
    return [...this.accounts.keys()].some((who) => this.recoveryAddresses(who).includes(address));
  }
}

export const userKeyOf = ({ RUK, record }: Account, category: Category): Fact =>
  category === "secure" ? record.SUK : RUK;

/** All of a record that a server stores. */
export const storedOf = ({ number }: CredentialRecord): Fact[] => [`verifier ${number}`, `WSUK ${number}`];

/** A password's number, and the keys that a login with it has to give. */
export interface Opening {
  readonly password: number;
  readonly SUK: Fact;
  readonly RUK: Fact;
}

export const openingOf = ({ record, RUK }: Account): Opening => ({ password: record.number, SUK: record.SUK, RUK });

export const openingAfterReset = ({ RUK }: Account, password: number): Opening => ({
  password,
  SUK: `SUK ${password}`,
  RUK,
});
