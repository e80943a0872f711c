import Etebase from "etebase";
import { Refusal } from "./failures.js";
import { readItem, storeItem } from "./items.js";

const ACCOUNT_KEY_BYTES = 32;

/** One installation of an app on the client, with at most one login. */
export class Device {
  #url;
  #account;

  constructor(url) {
    // Without a URL, the client would call its makers' service.
    this.#url = new URL(url).href;
  }

  async create(username, email, password) {
    await Etebase.Account.signup({ username, email }, password, this.#url);
  }

  async login(username, password) {
    this.#account = undefined;
    this.#account = await Etebase.Account.login(username, password, this.#url);
  }

  changePassword(password) {
    return this.#loggedIn().changePassword(password);
  }

  store(name, data) {
    return storeItem(this.#loggedIn().getCollectionManager(), name, data);
  }

  read(name) {
    return readItem(this.#loggedIn().getCollectionManager(), name);
  }

  /** The client has no getter for it, so this unwraps it as `Account._getCryptoManager` does. */
  get accountKey() {
    const { mainKey, version, user } = this.#loggedIn();
    return Etebase.getMainCryptoManager(mainKey, version).decrypt(user.encryptedContent).subarray(0, ACCOUNT_KEY_BYTES);
  }

  #loggedIn() {
    if (!this.#account) throw new Refusal("This device is not logged in.");
    return this.#account;
  }
}
