import { ApiError } from "./errors.js";
import { bundleKeys, drawToken, randomHex, sha256, stretchAuthPW, xor } from "./keys.js";

const TRIES_FOR_A_CODE = 3;

/** The rules of the stand-in: one method for each route, which takes the body and the token that signed it. */
export class Accounts {
  /** By uid. This is all that is kept on disk. */
  records = {};
  /** By id. */
  tokens = new Map();

  /** `mail` takes an address, a subject and headers. */
  constructor(mail) {
    this.mail = mail;
  }

  /** Where the real server asks its abuse filter, which throws `throttled` or `blocked`. */
  customs(_action, _email) {}

  /** A server may let a known device or a new account off the mail. */
  confirmsLogins() {
    return true;
  }

  async create({ email, authPW }) {
    this.customs("accountCreate", email);
    const earlier = this.#find(email);
    if (earlier?.verified) throw new ApiError("accountExists", { email });
    if (earlier) this.#remove(earlier);
    const account = { uid: randomHex(16), email, verified: false, emailCode: randomHex(16), kA: randomHex(32) };
    this.records[account.uid] = account;
    this.setPassword(account, authPW, randomHex(32));
    await this.mail(email, "Verify your account", { "X-Verify-Code": account.emailCode });
    return { uid: account.uid, sessionToken: this.#issue("sessionToken", account).data };
  }

  async login({ email, authPW, unblockCode }) {
    const unblocked = this.#passCustoms(email, unblockCode);
    const account = this.#byEmail(email);
    const wrapKb = this.checkPassword(account, authPW);
    const awaitedCode = !unblocked && this.confirmsLogins() ? randomHex(16) : undefined;
    const session = {
      uid: account.uid,
      sessionToken: this.#issue("sessionToken", account).data,
      keyFetchToken: this.#issueKeyFetch(account, wrapKb, awaitedCode),
      verified: account.verified && !awaitedCode,
    };
    if (session.verified) {
      await this.mail(account.email, "New sign-in", {});
      return session;
    }
    await this.mail(account.email, "Confirm", { "X-Verify-Code": awaitedCode ?? account.emailCode });
    return { ...session, verificationMethod: "email", verificationReason: account.verified ? "login" : "signup" };
  }

  async sendUnblockCode({ email }) {
    const account = this.#byEmail(email);
    account.unblockCode = randomHex(4).toUpperCase();
    await this.mail(account.email, "Authorization code", { "X-Unblock-Code": account.unblockCode });
  }

  verifyCode({ uid, code }) {
    const account = this.records[uid];
    if (!account) throw new ApiError("unknownAccount");
    this.customs("recoveryEmailVerifyCode", account.email);
    const waiting = this.#tokensOf(account).find(({ awaitedCode }) => awaitedCode === code);
    if (!waiting && code !== account.emailCode) throw new ApiError("invalidCode");
    if (waiting) waiting.awaitedCode = undefined;
    account.verified = true;
  }

  keys(_body, token) {
    if (token.awaitedCode || !this.records[token.uid].verified) throw new ApiError("unverifiedAccount");
    this.tokens.delete(token.id);
    return { bundle: token.bundle };
  }

  startChange({ email, oldAuthPW }) {
    this.customs("passwordChange", email);
    const account = this.#byEmail(email);
    const keyFetchToken = this.#issueKeyFetch(account, this.checkPassword(account, oldAuthPW));
    return { keyFetchToken, passwordChangeToken: this.#issue("passwordChangeToken", account).data };
  }

  async finishChange({ authPW, wrapKb, sessionToken: sessionId }, { uid }) {
    if (sessionId && !this.tokens.has(sessionId)) throw new ApiError("invalidToken");
    const account = this.records[uid];
    this.setPassword(account, authPW, wrapKb);
    const answer = sessionId && { uid, sessionToken: this.#issue("sessionToken", account).data, verified: true };
    await this.mail(account.email, "Your password was changed", {});
    return answer;
  }

  async sendResetCode({ email }) {
    this.customs("passwordForgotSendCode", email);
    const account = this.#byEmail(email);
    // An account has one at most.
    this.#revoke(this.#tokensOf(account).filter(({ kind }) => kind === "passwordForgotToken"));
    const details = { code: randomHex(16), tries: TRIES_FOR_A_CODE };
    const { data } = this.#issue("passwordForgotToken", account, details);
    await this.mail(account.email, "Reset your password", { "X-Recovery-Code": details.code });
    return { passwordForgotToken: data, codeLength: details.code.length, tries: details.tries };
  }

  verifyResetCode({ code }, token) {
    const account = this.records[token.uid];
    this.customs("passwordForgotVerifyCode", account.email);
    if (code === token.code || --token.tries === 0) this.tokens.delete(token.id);
    if (code !== token.code) throw new ApiError("invalidCode", { tries: token.tries });
    account.verified = true;
    return { accountResetToken: this.#issue("accountResetToken", account).data };
  }

  /** Nobody here knows kB, so without a recovery key a random wrap(kB) gives the account a new one. */
  reset({ authPW, wrapKb, recoveryKeyId }, token) {
    if (!wrapKb !== !recoveryKeyId) throw new ApiError("invalidParameter");
    if (recoveryKeyId) {
      this.getRecoveryKey({ recoveryKeyId }, token);
    }
    this.deleteRecoveryKey({}, token);
    this.setPassword(this.records[token.uid], authPW, wrapKb ?? randomHex(32));
  }

  createRecoveryKey({ recoveryKeyId, recoveryData }, { uid }) {
    if (this.records[uid].recoveryKey) throw new ApiError("recoveryKeyExists");
    this.records[uid].recoveryKey = { idHash: sha256(recoveryKeyId), recoveryData };
  }

  getRecoveryKey({ recoveryKeyId }, { uid }) {
    const { recoveryKey } = this.records[uid];
    if (!recoveryKey) throw new ApiError("noRecoveryKey");
    if (recoveryKey.idHash !== sha256(recoveryKeyId)) throw new ApiError("wrongRecoveryKey");
    return { recoveryData: recoveryKey.recoveryData };
  }

  deleteRecoveryKey(_body, { uid }) {
    this.records[uid].recoveryKey = undefined;
  }

  destroy({ email, authPW }) {
    this.customs("accountDestroy", email);
    const account = this.#byEmail(email);
    this.checkPassword(account, authPW);
    this.#remove(account);
  }

  /** Gives wrap(kB). */
  checkPassword(account, authPW) {
    const { verifyHash, wrapwrapKey } = stretchAuthPW(authPW, account.authSalt);
    if (verifyHash !== account.verifyHash) throw new ApiError("incorrectPassword", { email: account.email });
    return xor(account.wrapWrapKb, wrapwrapKey);
  }

  setPassword(account, authPW, wrapKb) {
    const authSalt = randomHex(32);
    const { verifyHash, wrapwrapKey } = stretchAuthPW(authPW, authSalt);
    Object.assign(account, { authSalt, verifyHash, wrapWrapKb: xor(wrapKb, wrapwrapKey) });
    this.#revoke(this.#tokensOf(account));
  }

  /** Says whether it took an unblock code to pass. */
  #passCustoms(email, unblockCode) {
    try {
      this.customs("accountLogin", email);
      return false;
    } catch (error) {
      if (error.body?.verificationMethod !== "email-captcha" || !unblockCode) throw error;
      const account = this.#byEmail(email);
      if (unblockCode !== account.unblockCode) throw new ApiError("invalidUnblockCode");
      account.unblockCode = undefined;
      return true;
    }
  }

  #find(email) {
    return Object.values(this.records).find((account) => account.email.toLowerCase() === email.toLowerCase());
  }

  #byEmail(email) {
    const account = this.#find(email);
    if (!account) throw new ApiError("unknownAccount", { email });
    return account;
  }

  #remove(account) {
    this.#revoke(this.#tokensOf(account));
    delete this.records[account.uid];
  }

  #issue(kind, { uid }, details) {
    const token = drawToken(kind);
    this.tokens.set(token.id, { id: token.id, hawkKey: token.hawkKey, kind, uid, ...details });
    return token;
  }

  #issueKeyFetch(account, wrapKb, awaitedCode) {
    const { id, data, requestKey } = this.#issue("keyFetchToken", account, { awaitedCode });
    this.tokens.get(id).bundle = bundleKeys(requestKey, account.kA, wrapKb);
    return data;
  }

  #tokensOf({ uid }) {
    return [...this.tokens.values()].filter((token) => token.uid === uid);
  }

  #revoke(tokens) {
    for (const { id } of tokens) this.tokens.delete(id);
  }
}
