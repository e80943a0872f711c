import type {
  AddressEntry,
  AddressList,
  MarkedAddress,
  RemoveAddressRequest,
  VerifyAddressRequest,
} from "../../protocol/messages.js";
import { ProblemError } from "../../protocol/problems.js";
import type { Codes } from "../codes.js";
import type { Input } from "../input.js";
import type { Logins } from "../logins.js";
import type { Rates } from "../rates.js";
import type { Settings } from "../settings.js";
import type { Store } from "../store/index.js";

export const isRecoveryAddress = (entry?: AddressEntry): boolean => Boolean(entry?.verified && entry.recovery);

interface Needs {
  readonly settings: Settings;
  readonly store: Store;
  readonly rates: Pick<Rates, "mails">;
  readonly input: Input;
  readonly logins: Logins;
  readonly codes: Codes;
}

/** See spec/addresses.md. */
export class AddressOperations {
  constructor(private readonly needs: Needs) {}

  list(loginId: string): AddressList {
    return { addresses: this.needs.store.addresses.list(this.needs.logins.account(loginId).instance) };
  }

  requireRoomFor(instance: string, address: string): void {
    const { store, settings } = this.needs;
    const existing = store.addresses.find(instance, address);
    if (existing?.verified) throw new ProblemError("address-exists");
    if (!existing && store.addresses.list(instance).length >= settings.discovery.limits.addresses) {
      throw new ProblemError("too-many-addresses");
    }
  }

  async add(loginId: string, request: MarkedAddress): Promise<void> {
    const { input, logins, codes, store, rates } = this.needs;
    const address = input.address(request.address);
    this.requireRoomFor(logins.activeAccount(loginId).instance, address);
    rates.mails.take(address);
    const code = await codes.mail("verify", address);

    store.database.transaction(() => {
      const { instance } = logins.activeAccount(loginId);
      this.requireRoomFor(instance, address);
      store.addresses.put(instance, { address, verified: false, recovery: request.recovery });
      store.verifications.put({ instance, ...code });
    });
  }

  verify(loginId: string, request: VerifyAddressRequest): void {
    const { input, logins, codes, store } = this.needs;
    store.database.transaction(() => {
      const { instance } = logins.account(loginId);
      const address = input.address(request.address);
      const entry = store.addresses.find(instance, address);
      const stored = store.verifications.find(instance, address);
      if (!entry || !stored || !codes.matches(stored, request.code)) throw new ProblemError("invalid-code");
      store.verifications.delete(instance, address);
      store.addresses.put(instance, { ...entry, verified: true });
      store.accounts.activate(instance);
    });
  }

  requireEntry(instance: string, address: string): AddressEntry {
    const entry = this.needs.store.addresses.find(instance, this.needs.input.address(address));
    if (!entry) throw new ProblemError("unknown-address");
    return entry;
  }

  requireAnotherRecoveryAddress(instance: string, address: string): void {
    const others = this.needs.store.addresses.list(instance).filter((entry) => entry.address !== address);
    if (!others.some(isRecoveryAddress)) throw new ProblemError("last-recovery-address");
  }

  mark(loginId: string, { address, recovery }: MarkedAddress): void {
    const { logins, store } = this.needs;
    store.database.transaction(() => {
      const { instance } = logins.activeAccount(loginId);
      const entry = this.requireEntry(instance, address);
      if (!recovery) {
        this.requireAnotherRecoveryAddress(instance, address);
        store.stagings.deleteThrough(instance, address);
      }
      store.addresses.put(instance, { ...entry, recovery });
    });
  }

  remove(loginId: string, { address }: RemoveAddressRequest): void {
    const { logins, store } = this.needs;
    store.database.transaction(() => {
      const { instance } = logins.activeAccount(loginId);
      this.requireEntry(instance, address);
      this.requireAnotherRecoveryAddress(instance, address);
      store.addresses.delete(instance, address);
    });
  }
}
