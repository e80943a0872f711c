import type { Category } from "../../../src/crypto/domain-keys.js";
import type { ClientOps, Op } from "../../../src/harness/adapters/ops.js";

export type CodePurpose = "verify" | "login" | "reset";

type RequestOf<Name extends keyof ClientOps> = ClientOps[Name]["request"];
type OnDevice = { readonly device: string };
type Named = OnDevice & { readonly category: Category } & Readonly<Record<"email" | "origin" | "name", string>>;
type WithPassword = { readonly password?: string };

interface OwnOps {
  open: Op<
    RequestOf<"open"> & {
      readonly certificate?: string;
      readonly serverUrl?: string;
      readonly urls?: Readonly<Record<string, string>>;
    }
  >;
  changePassword: Op<RequestOf<"changePassword"> & { readonly oldPassword?: string }>;
  login: Op<RequestOf<"login">, { readonly confirm?: boolean | null }>;
  confirmLogin: Op<OnDevice & { readonly code: string }>;
  keys: Op<OnDevice, { readonly SUK?: string | null; readonly RUK?: string | null }>;
  stageReset: Op<OnDevice & { readonly accountId: string; readonly address: string } & WithPassword>;
  commitReset: Op<RequestOf<"commitReset"> & WithPassword & { readonly recoveryKey?: string }>;
  makeRecoveryKey: Op<OnDevice, { readonly recoveryKey: string }>;
  recover: Op<OnDevice & Readonly<Record<"accountId" | "address" | "recoveryKey" | "password", string>>>;
  store: Op<Named & { readonly data: string }>;
  read: Op<Named, { readonly data: string }>;
  fetchCodes: Op<{ readonly address: string; readonly purpose: CodePurpose }, { readonly codes: readonly string[] }>;
}

/** See spec/system.md#ops. The other client ops are there for a suite that wants them, if the adapter has them. */
export type SystemOps = OwnOps & Omit<ClientOps, keyof OwnOps>;

export type SystemOp = keyof SystemOps;
