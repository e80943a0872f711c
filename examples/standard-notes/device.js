import { launch } from "./application.js";
import { snjs } from "./browser.js";
import { Refusal } from "./failures.js";

const { Note } = snjs.ContentType.TYPES;
/** The status after too many failed logins. It says nothing of the password. */
const LOCKED_OUT = 423;

/** One installation of the client. Each create or login gets a new workspace, as after signing out. */
export class Device {
  #app;
  #password;

  constructor(url) {
    this.url = url;
  }

  async create(email, password) {
    const app = await this.#newWorkspace(password);
    await app.register(email, password).catch((failure) => {
      throw failure instanceof snjs.ApiCallError ? new Refusal(failure.message) : failure;
    });
    this.#loggedIn();
  }

  async login(email, password) {
    const app = await this.#newWorkspace(password);
    // The client's defaults, but for awaiting the first sync.
    const [strict, ephemeral, mergeLocal, awaitSync] = [false, false, true, true];
    const response = await app.signIn(email, password, strict, ephemeral, mergeLocal, awaitSync);
    if (snjs.isErrorResponse(response)) {
      const reason = response.status === LOCKED_OUT ? "rate-limited" : undefined;
      throw new Refusal(response.data?.error?.message ?? "The login failed.", reason);
    }
    this.#loggedIn();
  }

  async changePassword(password, oldPassword = this.#password) {
    const { error } = await this.#loggedIn().changePassword(oldPassword, password);
    if (error) throw new Refusal(error.message);
    this.#password = password;
  }

  async deleteAccount() {
    const { error, message } = await this.#loggedIn().user.deleteAccount();
    if (error) throw new Refusal(message);
  }

  async store(title, text) {
    const { mutator } = this.#loggedIn();
    const note = this.#find(title) ?? (await mutator.createItem(Note, { title }));
    await mutator.changeItem(note, (draft) => {
      draft.text = text;
    });
    await this.#sync();
    if (this.#loggedIn().items.findItem(note.uuid)?.dirty) throw new Refusal("The server did not save the note.");
  }

  async read(title) {
    await this.#sync();
    const note = this.#find(title);
    if (!note) throw new Refusal("The client has no note of that title that it can decrypt.");
    return note.text;
  }

  /** The newest, if a conflict has left several. */
  #find(title) {
    const notes = this.#loggedIn().items.getItems(Note);
    return notes.filter((note) => note.title === title).sort((a, b) => b.userModifiedDate - a.userModifiedDate)[0];
  }

  /** A sync that fails does not reject: it leaves an error in the status. */
  async #sync() {
    // The default strategy waits for the next sync that succeeds, and there may be none.
    const queueStrategy = snjs.SyncQueueStrategy.ForceSpawnNew;
    await this.#loggedIn().sync.sync({ awaitAll: true, checkIntegrity: true, queueStrategy });
    const status = this.#loggedIn().sync.getSyncStatus();
    if (status.hasError()) throw new Refusal(`The sync failed: ${status.error.message}`);
  }

  #loggedIn() {
    if (!this.#app || this.#app.dealloced || !this.#app.sessions.isSignedIn()) {
      throw new Refusal("This device is not logged in.");
    }
    return this.#app;
  }

  async #newWorkspace(password) {
    this.#app = undefined;
    this.#password = password;
    this.#app = await launch(this.url, () => this.#password);
    return this.#app;
  }
}
