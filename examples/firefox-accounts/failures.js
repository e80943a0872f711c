/** The auth server's error numbers. The client rejects with the server's JSON, which is no `Error`. */
export const ERRNO = {
  accountExists: 101,
  unknownAccount: 102,
  incorrectPassword: 103,
  unverifiedAccount: 104,
  invalidCode: 105,
  invalidParameter: 107,
  invalidSignature: 109,
  invalidToken: 110,
  throttled: 114,
  mustReset: 126,
  noRecoveryKey: 158,
  wrongRecoveryKey: 159,
  recoveryKeyExists: 161,
  unexpected: 999,
};

/** These say no to what was asked. A block by the abuse filter or a bad signature says nothing of a password. */
const REFUSALS = [
  ERRNO.accountExists,
  ERRNO.unknownAccount,
  ERRNO.incorrectPassword,
  ERRNO.unverifiedAccount,
  ERRNO.invalidCode,
  ERRNO.invalidToken,
  ERRNO.mustReset,
  ERRNO.noRecoveryKey,
  ERRNO.wrongRecoveryKey,
];

/** All that tells the client's refusal of a bundle of keys from its other errors. */
const BAD_BUNDLE = "Bad HMac";

export class Refusal extends Error {}

export const serverSaid = ({ errno, message }) => `The server said: ${message} (errno ${errno})`;

/** The `error` of an adapter's answer. */
export function describeFailure(failure) {
  if (failure instanceof Refusal || failure?.message === BAD_BUNDLE)
    return { code: "refused", message: failure.message };
  if (failure instanceof Error || !failure?.errno) return { code: "internal", message: String(failure?.message) };
  const { errno, code: status } = failure;
  if (errno === ERRNO.unexpected && !status) return { code: "refused", message: "The server did not answer." };
  const message = errno === ERRNO.unexpected ? `The server answered with status ${status}.` : serverSaid(failure);
  if (errno === ERRNO.throttled) return { code: "refused", reason: "rate-limited", message };
  return { code: REFUSALS.includes(errno) ? "refused" : "server", message };
}
