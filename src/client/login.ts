import { parseOrigin } from "../crypto/origin.js";
import { parseAddress, parseIdentity } from "../crypto/text.js";
import type { AddressEntry } from "../protocol/messages.js";
import type { Channel } from "./channel.js";
import type { Keyring, UserKeys } from "./keyring.js";
import type { Secret } from "./records.js";
import type { AskConsent, Site, Sites } from "./site.js";

/** What a user can do once logged in. */
export interface Login {
  /** For the user agent alone: a site must never get these. */
  keys(): Promise<UserKeys>;
  /** If this throws, either password may be the current one. */
  changePassword(secret: Secret): Promise<void>;
  listAddresses(): Promise<AddressEntry[]>;
  addAddress(address: string, flags: { recovery: boolean }): Promise<void>;
  verifyAddress(address: string, code: string): Promise<void>;
  markAddress(address: string, flags: { recovery: boolean }): Promise<void>;
  removeAddress(address: string): Promise<void>;
  /** The API for the site at `origin`, to which the user presents `email`. */
  site(email: string, origin: string, options?: { askConsent?: AskConsent }): Site;
  logout(): Promise<void>;
  deleteAccount(): Promise<void>;
}

export function loginOn(sites: Sites, channel: Channel, keyring: Keyring): Login {
  const end = async (route: "logout" | "deleteAccount"): Promise<void> => {
    keyring.userKeys = undefined;
    await channel.call(route, {});
  };
  return {
    keys: () => keyring.keys(),
    changePassword: (secret) => keyring.changePassword(secret),
    async listAddresses() {
      const { addresses } = await channel.call("listAddresses", {});
      return addresses.map(({ address, verified, recovery }) => ({ address, verified, recovery }));
    },
    async addAddress(address, { recovery }) {
      await channel.call("addAddress", { address: parseAddress(address), recovery });
    },
    async verifyAddress(address, code) {
      await channel.call("verifyAddress", { address: parseAddress(address), code });
    },
    async markAddress(address, { recovery }) {
      await channel.call("markAddress", { address: parseAddress(address), recovery });
    },
    async removeAddress(address) {
      await channel.call("removeAddress", { address: parseAddress(address) });
    },
    site: (email, origin, { askConsent } = {}) =>
      sites.open({ channel, keyring, email: parseIdentity(email), origin: parseOrigin(origin), askConsent }),
    logout: () => end("logout"),
    deleteAccount: () => end("deleteAccount"),
  };
}
