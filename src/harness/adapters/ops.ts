import type { Category } from "../../crypto/domain-keys.js";
import type { SrpMethod } from "../../crypto/srp.js";
import type { WrapForm } from "../../crypto/wrap.js";

export interface Op<Request extends object, Result extends object = Record<never, never>> {
  readonly request: Request;
  readonly result: Result;
}

/** The constraint on a table of ops: `Ops extends OpTable<Ops>`. */
export type OpTable<Ops> = Record<keyof Ops, Op<object, object>>;

/** Fields that hold text, or bytes as hex. */
type Strings<Names extends string> = Readonly<Record<Names, string>>;

type InCategory = { readonly category: Category };
type WithMethod = { readonly method: SrpMethod };
type FrameFields = Strings<"K" | "loginId" | "method" | "path"> & { readonly seq: number; readonly status: number };
type TrustFields = { readonly issuer: string; readonly issuerKey: object; readonly now: number };

/** See spec/adapters.md#library-ops. */
export interface LibraryOps {
  identity: Op<Strings<"text">, Strings<"identity">>;
  address: Op<Strings<"text">, Strings<"address">>;
  password: Op<Strings<"text">, Strings<"password">>;
  stretch: Op<Strings<"accountId" | "password" | "kdf">, Strings<"C">>;
  accountKeys: Op<Strings<"C">, Strings<"PWK" | "MAC" | "SRPpw" | "S1">>;
  tokenHash: Op<Strings<"S1">, Strings<"hash">>;
  wrap: Op<Strings<"PWK" | "MAC" | "IV" | "SUK">, Strings<"WSUK">>;
  unwrap: Op<Strings<"PWK" | "MAC" | "WSUK">, Strings<"SUK">>;
  wrapBare: Op<Strings<"PWK" | "IV" | "SUK">, Strings<"WSUK">>;
  unwrapBare: Op<Strings<"PWK" | "WSUK">, Strings<"SUK">>;
  origin: Op<Strings<"url">, Strings<"origin">>;
  domainKey: Op<InCategory & Strings<"userKey" | "email" | "origin">, Strings<"key">>;
  encryptSiteData: Op<InCategory & Strings<"domainKey" | "nonce" | "data">, Strings<"ciphertext">>;
  decryptSiteData: Op<InCategory & Strings<"domainKey" | "ciphertext">, Strings<"data">>;
  srpVerifier: Op<Strings<"accountId" | "SRPpw" | "s">, Strings<"v">>;
  srpClient: Op<WithMethod & Strings<"accountId" | "SRPpw" | "s" | "a" | "B">, Strings<"A" | "K" | "M1" | "M2">>;
  srpServer: Op<WithMethod & Strings<"accountId" | "s" | "v" | "b" | "A" | "M1">, Strings<"B" | "K" | "M2">>;
  sealFrame: Op<FrameFields & Strings<"body">, Strings<"sealed">>;
  openFrame: Op<FrameFields & Strings<"sealed">, Strings<"body">>;
  verifyCertificate: Op<TrustFields & Strings<"certificate">, Strings<"email">>;
  verifyAssertion: Op<TrustFields & Strings<"assertion" | "audience">, Strings<"email">>;
}

type OnDevice<Names extends string = never> = Strings<"device" | Names>;
type Secret = Strings<"password"> | Strings<"C">;
type Marked = OnDevice<"address"> & { readonly recovery: boolean };
type ForSite = OnDevice<"email" | "origin"> & InCategory;
type Settings = { readonly wrap: WrapForm; readonly pins?: readonly string[] } & Partial<Strings<"kdf" | "floor">>;
type ListedAddress = { readonly address: string; readonly verified: boolean; readonly recovery: boolean };
type Move = { readonly movedFrom?: string; readonly consent?: boolean };

/** See spec/adapters.md#client-ops. */
export interface ClientOps {
  open: Op<OnDevice<"url" | "method"> & Settings>;
  create: Op<OnDevice<"accountId" | "address"> & Secret>;
  login: Op<OnDevice<"accountId"> & Secret>;
  logout: Op<OnDevice>;
  keys: Op<OnDevice, Strings<"SUK" | "RUK">>;
  changePassword: Op<OnDevice & Secret>;
  stageReset: Op<OnDevice<"accountId" | "address"> & Secret>;
  commitReset: Op<OnDevice<"code">>;
  listAddresses: Op<OnDevice, { readonly addresses: readonly ListedAddress[] }>;
  addAddress: Op<Marked>;
  markAddress: Op<Marked>;
  verifyAddress: Op<OnDevice<"address" | "code">>;
  removeAddress: Op<OnDevice<"address">>;
  deleteAccount: Op<OnDevice>;
  encrypt: Op<ForSite & Strings<"data">, Strings<"ciphertext">>;
  decrypt: Op<ForSite & Strings<"ciphertext"> & Move, Strings<"data">>;
  assert: Op<OnDevice<"email" | "origin">, Strings<"assertion">>;
}
