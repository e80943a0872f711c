import Etebase from "etebase";

export class Refusal extends Error {}

const REFUSALS = [
  Refusal,
  Etebase.ConflictError,
  Etebase.IntegrityError,
  Etebase.MissingContentError,
  Etebase.NetworkError,
  Etebase.NotFoundError,
  Etebase.PermissionDeniedError,
  Etebase.UnauthorizedError,
];

/** The client passes on libsodium's plain errors when a ciphertext does not open. */
const DOES_NOT_OPEN = /cannot be decrypted|ciphertext is too short|invalid (public_nonce|mac) length/;

/** The `error` of an adapter's answer. */
export function describeFailure(failure) {
  const message = String(failure?.message ?? failure);
  if (failure instanceof Etebase.HttpError) {
    if (failure.status === 429) return { code: "refused", reason: "rate-limited", message };
    // The code "generic" comes with status 400, but stands for any exception in the server.
    const saidNo = failure.status >= 400 && failure.status < 500 && failure.content?.code !== "generic";
    return { code: saidNo ? "refused" : "server", message };
  }
  const refused = REFUSALS.some((kind) => failure instanceof kind) || DOES_NOT_OPEN.test(message);
  return { code: refused ? "refused" : "internal", message };
}
