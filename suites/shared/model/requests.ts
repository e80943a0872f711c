import type { SealedRoute } from "../../../src/protocol/routes.js";
import type { Password } from "./state.js";

/** In place of a code, a secret or a password that no server gave out or stored. */
export const GUESS = "a guess";
export const GUESSED_PASSWORD = 0;

interface InLogin {
  readonly login: string;
  /** Its seal does not open. */
  readonly forged?: boolean;
}

/** What each route takes. `gives` names the grant that a success brings. */
interface Fields {
  create: { accountId: string; address: string; password: Password; RUK: string; gives: string };
  srpStart: { accountId: string; gives: string };
  /** `stale` is a password whose verifier helps to make the proof. It opens nothing that `password` does not. */
  srpFinish: { handshake: string; password: Password; stale?: Password; gives: string };
  tokenStart: { accountId: string };
  tokenFinish: { accountId: string; password: Password; gives: string };
  stageReset: { accountId: string; address: string; password: Password; gives: string };
  commitReset: { secret: string; code: string };
  keys: InLogin;
  changePassword: InLogin & { previous: Password; password: Password };
  deleteAccount: InLogin;
  logout: InLogin;
  listAddresses: InLogin;
  addAddress: InLogin & { address: string; recovery: boolean; gives: string };
  verifyAddress: InLogin & { address: string; code: string };
  markAddress: InLogin & { address: string; recovery: boolean };
  removeAddress: InLogin & { address: string };
  signCertificate: InLogin & { address: string };
}

export type Act = keyof Fields;

/** Without `seq`, a sealed request has the next number. */
export type Request<Name extends Act = Act> = {
  [Each in Name]: Readonly<{ act: Each; seq?: number } & Fields[Each]>;
}[Name];

export const isSealed = (request: Request): request is Request<SealedRoute> => "login" in request;
