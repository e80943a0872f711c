import { fromHex } from "../crypto/bytes.js";
import { platform } from "../crypto/platform/index.js";
import type { Kdf } from "../crypto/stretch.js";
import type { WrappingKeys } from "../crypto/wrap.js";
import type { Channel } from "./channel.js";
import { ClientError } from "./errors.js";
import type { Established } from "./handshakes.js";
import type { CredentialRecord, Records, Secret } from "./records.js";

export interface UserKeys {
  readonly SUK: Uint8Array;
  readonly RUK: Uint8Array;
}

/** How many commits of a reset a client has sent. One whose answer was lost may have been applied. */
export interface Commits {
  sent: number;
}

/** A login's user keys, and the change of the password that guards them. See spec/accounts.md. */
export class Keyring {
  userKeys?: UserKeys;
  current: { readonly kdf: Kdf; readonly keys: WrappingKeys };
  /** A change whose answer was lost may have been applied. Its WSUK, coming back, says so. */
  readonly #sent: CredentialRecord[] = [];
  #commitsAtFetch = 0;

  constructor(
    readonly records: Records,
    readonly channel: Channel,
    readonly established: Established,
    private readonly commits: Readonly<Commits>,
  ) {
    this.current = established;
  }

  async fetch(): Promise<UserKeys & { WSUK: string }> {
    const commits = this.commits.sent;
    const { WSUK, RUK } = await this.channel.call("keys", {});
    const applied = this.#sent.find(({ credentials }) => credentials.WSUK === WSUK);
    if (applied) this.current = { kdf: applied.credentials.kdf, keys: applied.keys };
    const SUK = await this.records.unwrap(this.current.keys, fromHex(WSUK));
    // Only a reset changes SUK, and it ends the login. A bare wrap has no other guard.
    if (this.userKeys && !platform.equal(SUK, this.userKeys.SUK)) {
      throw new ClientError("invalid-response", "The WSUK holds another SUK than it did earlier in this login");
    }
    this.userKeys ??= { SUK, RUK: fromHex(RUK) };
    this.#commitsAtFetch = commits;
    return { ...this.userKeys, WSUK };
  }

  async keys(): Promise<UserKeys> {
    // Data that is encrypted under the SUK from before a reset is lost. The server knows whether this login has ended.
    const isCurrent = this.#commitsAtFetch === this.commits.sent;
    const { SUK, RUK } = (isCurrent && this.userKeys) || (await this.fetch());
    return { SUK: SUK.slice(), RUK: RUK.slice() };
  }

  async changePassword(secret: Secret): Promise<void> {
    const { SUK, WSUK } = await this.fetch();
    const kdf = this.records.kdfForChange(this.current.kdf);
    const record = await this.records.make(this.established.accountId, secret, kdf, SUK);
    this.#sent.push(record);
    await this.channel.call("changePassword", { previousWSUK: WSUK, credentials: record.credentials });
    this.current = { kdf, keys: record.keys };
  }
}
