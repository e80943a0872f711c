import { record } from "../crypto/arguments/objects.js";
import { flag, number, optional, text } from "../crypto/arguments/values.js";
import { KeywrapError } from "../crypto/errors.js";
import type { Problem } from "../protocol/messages.js";

export type ClientErrorCode =
  | "invalid-config"
  | "unreachable"
  | "pin-mismatch"
  | "invalid-response"
  | "kdf-refused"
  | "wrong-server-proof"
  | "move-refused";

/** The client itself refuses to go on. */
export class ClientError extends KeywrapError<ClientErrorCode> {
  override readonly name = "ClientError";
}

const asProblem = record({
  status: number("an HTTP status", (status) => status >= 0),
  code: text,
  title: optional(text),
  detail: optional(text),
});

/** An error from the server, with a code of spec/http.md#errors. */
export class ServerError extends KeywrapError {
  override readonly name = "ServerError";
  readonly status: number;
  /** If false, anyone on the path could have sent it, and it proves nothing about the account. */
  readonly sealed: boolean;

  constructor(problem: Problem, sealed: boolean) {
    const { status, code, title, detail } = asProblem("problem", problem);
    super(code, detail ?? title ?? code);
    this.status = status;
    this.sealed = flag("sealed", sealed);
  }
}
