const ERRORS = {
  accountExists: [400, 101, "Account already exists"],
  unknownAccount: [400, 102, "Unknown account"],
  incorrectPassword: [400, 103, "Incorrect password"],
  unverifiedAccount: [400, 104, "Unverified account"],
  invalidCode: [400, 105, "Invalid verification code"],
  invalidJson: [400, 106, "Invalid JSON in request body"],
  invalidParameter: [400, 107, "Invalid parameter in request body"],
  invalidSignature: [401, 109, "Invalid request signature"],
  invalidToken: [401, 110, "Invalid authentication token in request signature"],
  throttled: [429, 114, "Client has sent too many requests"],
  blocked: [400, 125, "The request was blocked for security reasons"],
  invalidUnblockCode: [400, 127, "Invalid unblock code"],
  noRecoveryKey: [400, 158, "Recovery key not found."],
  wrongRecoveryKey: [400, 159, "Recovery key is not valid."],
  recoveryKeyExists: [400, 161, "Recovery key already exists."],
  notFound: [404, 999, "The stand-in has no such route"],
  unexpected: [500, 999, "Unspecified error"],
};

/** An error as API v1 reports it. */
export class ApiError extends Error {
  constructor(name, extra = {}) {
    const [code, errno, message] = ERRORS[name];
    super(message);
    this.body = { code, errno, message, ...extra };
  }
}
