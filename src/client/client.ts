import { toHex } from "../crypto/bytes.js";
import { parseAccountId, parseAddress } from "../crypto/text.js";
import { type Login, loginOn } from "./login.js";
import type { ClientParts } from "./parts.js";
import type { Secret } from "./records.js";

/** Identities are taken as typed. */
type Claim = { readonly accountId: string } & Secret;

/** A reset that waits for its code. It is plain data, so it can be kept while the user reads their mail. */
export interface StagedReset {
  readonly secret: string;
}

export interface Client {
  /** Makes a pending account. Log in, and verify `address` with the mailed code. */
  create(account: Claim & { readonly address: string }): Promise<void>;
  login(account: Claim): Promise<Login>;
  /** Takes the new password, and has a code mailed to `address`. Nothing changes until the commit. */
  stageReset(account: Claim & { readonly address: string }): Promise<StagedReset>;
  /** Secure data is lost with this. */
  commitReset(staged: StagedReset, code: string): Promise<void>;
}

export function clientOn(parts: ClientParts): Client {
  const { wire, records, handshakes, config } = parts;
  const withNewSuk = async (account: Parameters<Client["create"]>[0]) => {
    const accountId = parseAccountId(account.accountId);
    const address = parseAddress(account.address);
    const { credentials } = await records.make(accountId, account, config.kdf, records.drawUserKey());
    return { accountId, address, credentials };
  };
  return {
    async create(account) {
      await wire.call("create", { ...(await withNewSuk(account)), RUK: toHex(records.drawUserKey()) });
    },
    async login(account) {
      const established = await handshakes.run(parseAccountId(account.accountId), account);
      const channel = parts.channelFor(established);
      return loginOn(parts, channel, parts.keyringFor(channel, established));
    },
    async stageReset(account) {
      const { secret } = await wire.call("stageReset", await withNewSuk(account));
      return { secret };
    },
    async commitReset({ secret }, code) {
      await wire.call("commitReset", { secret, code }).finally(() => parts.commits++);
    },
  };
}
