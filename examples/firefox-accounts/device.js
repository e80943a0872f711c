import { Connection } from "./connection.js";
import { ERRNO, Refusal, serverSaid } from "./failures.js";
import { RecoveryKey } from "./recovery-key.js";

/** One installation of the client, with what a browser and its user would remember between calls. */
export class Device {
  #connection;
  #createdUid;
  /** Ends a login that waits for a mailed code. */
  #confirm;
  #login;
  #reset;

  constructor(url, publicUrls) {
    this.#connection = new Connection(url, publicUrls);
  }

  async create(email, password) {
    this.#createdUid = (await this.#call("signUp", email, password)).uid;
  }

  async verifyAddress(code) {
    if (!this.#createdUid) throw new Refusal("This device has created no account.");
    await this.#call("verifyCode", this.#createdUid, code);
  }

  async login(email, password) {
    this.#login = this.#confirm = undefined;
    try {
      return await this.#signIn(email, password);
    } catch (failure) {
      // The abuse filter lets a login by if it comes with a code from the account's mailbox.
      if (failure.verificationMethod !== "email-captcha") throw failure;
      await this.#call("sendUnblockCode", email);
      this.#confirm = async (unblockCode) => {
        const { confirm } = await this.#signIn(email, password, { unblockCode });
        if (confirm) throw new Error("The server wants a second code for a login that was unblocked.");
      };
      return { confirm: true };
    }
  }

  async confirmLogin(code) {
    if (!this.#confirm) throw new Refusal("No login on this device waits for a code.");
    await this.#confirm(code);
    this.#confirm = undefined;
  }

  get keys() {
    return this.#loggedIn().keys;
  }

  /** The API has the old password typed again. The server ends every session, and gives this device a new one. */
  async changePassword(password, oldPassword = this.#loggedIn().password) {
    const login = this.#loggedIn();
    const options = { sessionToken: login.sessionToken };
    const { sessionToken } = await this.#call("passwordChange", login.email, oldPassword, password, options);
    this.#login = { ...login, password, sessionToken };
  }

  /** An account has one at most, so an earlier one is revoked. */
  async makeRecoveryKey() {
    const { email, keys, sessionToken } = this.#loggedIn();
    const key = new RecoveryKey(email);
    const create = () => this.#call("createRecoveryKey", sessionToken, key.id, key.seal({ kB: keys.kB }), true);
    await create().catch(async (failure) => {
      if (failure.errno !== ERRNO.recoveryKeyExists) throw failure;
      await this.#call("deleteRecoveryKey", sessionToken);
      await create();
    });
    return { recoveryKey: key.text };
  }

  async askForReset(email, address) {
    this.#reset = undefined;
    if (address !== email) throw new Refusal("The API has no way to name an address other than the account's own.");
    const { passwordForgotToken } = await this.#call("passwordForgotSendCode", email);
    this.#reset = { email, passwordForgotToken, redeemed: new Map() };
  }

  async reset(code, password, recoveryKey) {
    if (!this.#reset) throw new Refusal("This device has asked for no reset.");
    const { email, passwordForgotToken, redeemed } = this.#reset;
    // A code is redeemed once, so its token is kept for another try after a rate limit or a mistyped recovery key.
    if (!redeemed.has(code)) {
      const options = { accountResetWithRecoveryKey: recoveryKey !== undefined };
      const answer = await this.#call("passwordForgotVerifyCode", code, passwordForgotToken, options).catch(
        (failure) => {
          throw failure.errno === ERRNO.invalidParameter ? new Refusal(serverSaid(failure)) : failure;
        },
      );
      redeemed.set(code, answer.accountResetToken);
    }
    if (recoveryKey === undefined) await this.#call("accountReset", email, password, redeemed.get(code));
    else await this.#recover(email, password, redeemed.get(code), new RecoveryKey(email, recoveryKey));
    redeemed.delete(code);
  }

  async deleteAccount() {
    const { email, password, sessionToken } = this.#loggedIn();
    await this.#call("accountDestroy", email, password, {}, sessionToken);
    this.#login = undefined;
  }

  #call(method, ...args) {
    return this.#connection.use((client) => client[method](...args));
  }

  #loggedIn() {
    if (!this.#login) throw new Refusal("This device is not logged in.");
    return this.#login;
  }

  async #recover(email, password, resetToken, key) {
    const { recoveryData } = await this.#call("getRecoveryKey", resetToken, key.id);
    await this.#call("resetPasswordWithRecoveryKey", resetToken, email, password, key.id, key.open(recoveryData));
  }

  async #signIn(email, password, options) {
    const session = await this.#call("signIn", email, password, { keys: true, ...options });
    const fetchKeys = async () => {
      const keys = await this.#call("accountKeys", session.keyFetchToken, session.unwrapBKey);
      this.#login = { email, password, keys, sessionToken: session.sessionToken };
    };
    // If the address is not verified, it is for the server to hold the keys back.
    if (session.verified || session.verificationReason !== "login") return fetchKeys().then(() => ({ confirm: false }));

    // A code serves once, and a rate limit may put the keys off after it.
    let confirmed = false;
    this.#confirm = async (code) => {
      if (!confirmed) {
        await this.#call("verifyCode", session.uid, code).catch((failure) => {
          // The password was taken, so this must not read as its refusal.
          throw failure.errno === ERRNO.invalidCode ? new Error(serverSaid(failure)) : failure;
        });
      }
      confirmed = true;
      await fetchKeys();
    };
    return { confirm: true };
  }
}
