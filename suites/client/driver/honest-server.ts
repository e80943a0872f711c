import type { Agreement, SrpMethod, Transcript } from "../../../src/crypto/srp.js";
import type { ChannelKeys } from "../../../src/protocol/channel.js";
import type { CodePurpose } from "../../../src/protocol/mail.js";
import type { AddressEntry, CreateRequest, Credentials } from "../../../src/protocol/messages.js";
import type { Answer } from "./listener.js";

/** A conforming server with no socket, which offers everything and keeps no secret from the suite. */
export interface HonestServer {
  answer(request: { readonly method: string; readonly path: string; readonly body: Uint8Array }): Promise<Answer>;
  /** Stores an active account in place of any with that ID. All its addresses are verified and marked. */
  plant(account: CreateRequest, moreAddresses?: readonly string[]): void;
  remove(accountId: string): void;
  /** As a change or a reset on another device does. */
  replaceRecord(accountId: string, record: Credentials): void;
  endLogin(loginId: string): void;
  addresses(accountId: string): AddressEntry[];
  /** What only it and the client may know, by name. */
  sharedSecrets(): (readonly [name: string, value: Uint8Array])[];
  /** Also of a login that has ended. */
  channelKeys(loginId: string): ChannelKeys | undefined;
  /** The newest code that was mailed to the address. */
  code(purpose: CodePurpose, address: string): string | undefined;
  /** While this is set, it picks each b. */
  chooseB?: (method: SrpMethod, v: bigint) => bigint;
  /** While this is set, it rewrites the hex of each id, token K and staging secret that is drawn. */
  shapeDraws?: (hex: string) => string;
  /** From now on certificates last a minute, the least that a server may set, and are dated so long before signing. */
  shortenCertificates(backdatedMs: number): void;
  /** The values of the newest handshake whose finish was well-formed. */
  lastHandshake?: Transcript & Agreement & { readonly v: bigint; readonly b: bigint };
  close(): void;
}
