import { toHex } from "../crypto/bytes.js";
import { parseAccountId, parseAddress } from "../crypto/text.js";
import type { Channel } from "./channel.js";
import type { Established, Handshakes } from "./handshakes.js";
import type { Commits, Keyring } from "./keyring.js";
import { type Login, loginOn } from "./login.js";
import type { Config } from "./options.js";
import type { Records, Secret } from "./records.js";
import type { Sites } from "./site.js";
import type { Wire } from "./wire.js";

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

interface Needs {
  readonly config: Pick<Config, "kdf">;
  readonly wire: Wire;
  readonly records: Records;
  readonly handshakes: Handshakes;
  readonly sites: Sites;
  readonly commits: Commits;
  channelFor(established: Established): Channel;
  keyringFor(channel: Channel, established: Established): Keyring;
}

export function clientOn(needs: Needs): Client {
  const { config, wire, records, handshakes, sites, commits } = needs;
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
      const channel = needs.channelFor(established);
      return loginOn(sites, channel, needs.keyringFor(channel, established));
    },
    async stageReset(account) {
      const { secret } = await wire.call("stageReset", await withNewSuk(account));
      return { secret };
    },
    async commitReset({ secret }, code) {
      await wire.call("commitReset", { secret, code }).finally(() => commits.sent++);
    },
  };
}
