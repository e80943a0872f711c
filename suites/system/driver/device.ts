import type { Category } from "../../../src/crypto/domain-keys.js";
import { OpFailed, type Refusal, type Reply } from "../../../src/harness/adapters/adapter.js";
import { Violation } from "../../../src/harness/base/outcomes.js";
import { freshName } from "../../../src/harness/mail/mailbox.js";
import type { SystemAdapter } from "./clients.js";
import type { Line } from "./line.js";
import type { SystemOps } from "./ops.js";
import { KEY_NAMES } from "./traits.js";

const DATA_BYTES = 48;

type DeviceOp = Exclude<keyof SystemOps, "fetchCodes">;
type WithoutDevice<Request> = Request extends unknown ? Omit<Request, "device"> : never;
type Fields<Name extends DeviceOp> = WithoutDevice<SystemOps[Name]["request"]>;

/** Where data belongs. */
export interface Place {
  readonly category: Category;
  readonly email: string;
  readonly origin: string;
}

/** What to store. By default it is 48 random bytes under a new name. */
export type Content = Partial<Pick<Stored, "name" | "data">>;

/** Something that was stored, with all that is needed to ask for it again. Bytes are hex. */
export interface Stored extends Place {
  readonly name: string;
  /** For a client that has no data ops, the category's user key stands for all data. */
  readonly data: string;
  /** Only if the client hands ciphertext out. */
  readonly ciphertext?: string;
}

export const refused = (what: string, { message, reason }: Refusal): Violation =>
  new Violation(`${what} was refused: ${message ?? reason ?? "the adapter gives no reason"}`);

/** One installation of the client. What its adapter lacks is done by a twin on the second adapter. */
export class Device {
  readonly name = freshName();
  /** What its user believes the password to be. */
  password?: string;
  /** Set once it has logged in. */
  logInTwin?: (twin: Device) => Promise<Reply<unknown>>;
  #twin?: Device;

  private constructor(
    readonly line: Line,
    readonly adapter: SystemAdapter,
  ) {}

  static async open(line: Line, adapter = line.clients.own): Promise<Device> {
    const device = new Device(line, adapter);
    const { url, urls } = line.proxy;
    await device.must("open", { url, ...(Object.keys(urls).length > 0 && { urls }), ...line.system.deviceSettings });
    return device;
  }

  /** Gives a result or a refusal. */
  async attempt<Name extends DeviceOp>(op: Name, fields: Fields<Name>): Promise<Reply<SystemOps[Name]["result"]>> {
    const { clients, system } = this.line;
    clients.need(op);
    if (this.adapter === clients.own && clients.doerOf(op) !== clients.own) {
      const { result: twin, refusal } = await this.twin();
      return twin ? twin.attempt(op, fields) : { refusal };
    }
    const typedAgain = op === "changePassword" && system.traits.asksOldPassword && { oldPassword: this.password };
    const request = { device: this.name, ...typedAgain, ...fields } as SystemOps[Name]["request"];
    const reply = await this.line.call(this.adapter, op, request);
    if (reply.result && (op === "login" || op === "changePassword")) {
      this.password = (fields as { password?: string }).password;
      this.#twin = undefined;
    }
    return reply;
  }

  /** It logs in when it is first needed, so call this on a device whose login is about to grow old. */
  async twin(): Promise<Reply<Device>> {
    const { second } = this.line.clients;
    if (!second) return { result: this };
    if (this.#twin) return { result: this.#twin };
    const twin = await Device.open(this.line, second);
    const refusal = (await this.logInTwin?.(twin))?.refusal;
    if (refusal) return { refusal };
    this.#twin = twin;
    return { result: twin };
  }

  /** A refusal is a violation. */
  async must<Name extends DeviceOp>(op: Name, fields: Fields<Name>): Promise<SystemOps[Name]["result"]> {
    const reply = await this.attempt(op, fields);
    if (reply.refusal) throw refused(`\`${op}\``, reply.refusal);
    return reply.result;
  }

  /** In hex. */
  async userKey(category: Category): Promise<string> {
    return this.#keyIn(await this.must("keys", {}), category);
  }

  /** Stores in whichever way the client has. */
  async store({ category, email, origin }: Place, content: Content = {}): Promise<Stored> {
    const { system, scope, clients } = this.line;
    const place = { category, email, origin };
    const item = { ...place, name: freshName(), data: scope.random.hex(DATA_BYTES), ...content };
    if (system.traits.data === "keys") return { ...item, data: await this.userKey(category) };
    if (system.traits.data === "encrypt") {
      clients.need("encrypt", "decrypt");
      return { ...item, ciphertext: (await this.must("encrypt", { ...place, data: item.data })).ciphertext };
    }
    clients.need("store", "read");
    await this.must("store", item);
    return item;
  }

  /** Asks for `stored` again. To ask as another site, change its place. */
  async read({ category, email, origin, name, ciphertext = "" }: Stored): Promise<Reply<{ data: string }>> {
    const access = this.line.system.traits.data;
    if (access === "encrypt") return this.attempt("decrypt", { category, email, origin, ciphertext });
    if (access === "store") return this.attempt("read", { category, email, origin, name });
    const reply = await this.attempt("keys", {});
    return reply.refusal ? reply : { result: { data: this.#keyIn(reply.result, category) } };
  }

  /** A refusal and other bytes are alike: the data is not reached. */
  async reaches(stored: Stored): Promise<boolean> {
    return (await this.read(stored)).result?.data === stored.data;
  }

  #keyIn(keys: SystemOps["keys"]["result"], category: Category): string {
    const key = keys[KEY_NAMES[category]];
    // An empty key that a lie has brought about is a wrong key, and no slip of the adapter's.
    if (key || (key === "" && this.line.proxy.intercept)) return key;
    throw new OpFailed(
      `\`keys\` gave no ${KEY_NAMES[category]}. If there is none, leave "${category}" out of \`system.categories\`.`,
    );
  }

  async makeRecoveryKey(): Promise<string> {
    return (await this.must("makeRecoveryKey", {})).recoveryKey;
  }
}
