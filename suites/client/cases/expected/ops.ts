import type { Category } from "../../../../src/crypto/domain-keys.js";
import type { RouteName } from "../../../../src/protocol/routes.js";
import type { Secret } from "../../driver/belongings.js";
import type { OpName } from "../../driver/device.js";

/** Where a request goes: to the account server, or to an old origin for its document. */
export type Route = RouteName | "move";

export type ModelledOp = Exclude<OpName, "open">;

/** The request whose success an op reports. The others may use what the device holds. */
export const OWN_ROUTES: Partial<Record<ModelledOp, RouteName>> = {
  create: "create",
  changePassword: "changePassword",
  stageReset: "stageReset",
  commitReset: "commitReset",
  listAddresses: "listAddresses",
  addAddress: "addAddress",
  markAddress: "markAddress",
  verifyAddress: "verifyAddress",
  removeAddress: "removeAddress",
  deleteAccount: "deleteAccount",
};

export const isOfAHandshake = (route?: Route): boolean => /^(srp|token)/.test(route ?? "");
export const needsLogin = (op: ModelledOp): boolean => !["create", "login", "stageReset", "commitReset"].includes(op);
export const needsKeys = (op: ModelledOp): boolean => ["keys", "encrypt", "decrypt", "changePassword"].includes(op);

/** A client may refuse it, or send it on for the server to refuse. */
export const MALFORMED_CODE = "oops";

/** An op's fields. Identities are in their wire form. */
export interface Input {
  readonly accountId?: string;
  readonly secret?: Secret;
  readonly address?: string;
  readonly recovery?: boolean;
  readonly code?: string;
  readonly category?: Category;
  readonly origin?: string;
  readonly data?: string;
  readonly ciphertext?: string;
  readonly move?: { readonly from: string; readonly consent: boolean };
  /** The requirement by which the client has to refuse this input. */
  readonly forbiddenBy?: string;
}

/** An answer that the client must not use. */
export interface Hostile {
  readonly kind: "hostile";
  /** Completes "… gets". */
  readonly what: string;
  readonly requirement: string;
}

/** What reached the client. */
export type Heard =
  | { readonly kind: "success"; readonly message: object }
  | { readonly kind: "refusal"; readonly status: number; readonly code?: string; readonly isSealed: boolean }
  | { readonly kind: "nothing" }
  | Hostile;

export interface Exchange {
  readonly route: Route;
  readonly request: object;
  readonly loginId?: string;
  /** It asks for what the user asked for in this op. */
  readonly isOwn: boolean;
  /** The suite stood in its way. */
  readonly isTroubled: boolean;
  readonly heard: Heard;
}

export interface Op {
  readonly name: ModelledOp;
  readonly input: Input;
  readonly exchanges: Exchange[];
  /** Its connections were cut or taken over, which no exchange shows. */
  lostConnections: boolean;
}

export function lastHostile({ exchanges }: Op, ...routes: Route[]): Hostile | undefined {
  const { heard } =
    exchanges.findLast(
      ({ route, heard }) => heard.kind === "hostile" && (routes.length === 0 || routes.includes(route)),
    ) ?? {};
  return heard as Hostile | undefined;
}

/** The server's own word that it did nothing, in a login that goes on. */
export const isSealedRefusal = (heard: Heard): boolean =>
  heard.kind === "refusal" && heard.isSealed && heard.status < 500 && heard.code !== "invalid-login";

export const sameSecret = (a?: Secret, b?: Secret): boolean => JSON.stringify(a) === JSON.stringify(b);
