import type { Kdf, PasswordKdf } from "../../../src/crypto/stretch.js";
import type { WrapForm } from "../../../src/crypto/wrap.js";
import type { Adapter, Refusal, Reply } from "../../../src/harness/adapters/adapter.js";
import type { ClientOps, LibraryOps } from "../../../src/harness/adapters/ops.js";
import { ensure, Violation, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import type { Method } from "../../../src/protocol/routes.js";
import { causeOfRefusal } from "../../shared/causes.js";

export type Ops = ClientOps & Pick<LibraryOps, "srpClient">;
export type ClientAdapter = Adapter<Ops>;
export type OpName = keyof ClientOps;

export const REQUIRED_OPS: readonly OpName[] = [
  ...(["open", "create", "login", "logout", "keys", "changePassword", "stageReset", "commitReset"] as const),
  ...(["listAddresses", "addAddress", "markAddress", "verifyAddress", "removeAddress", "deleteAccount"] as const),
  ...(["encrypt", "decrypt"] as const),
];

export const OPTIONAL_OPS: readonly OpName[] = ["assert"];

type WithoutDevice<Request> = Request extends unknown ? Omit<Request, "device"> : never;
export type Fields<Name extends OpName> = WithoutDevice<ClientOps[Name]["request"]>;
export type Result<Name extends OpName> = ClientOps[Name]["result"];

/** What a device is configured for. Without `kdf` or `floor`, it takes its own default. */
export interface Setup {
  readonly method: Method;
  readonly wrap: WrapForm;
  readonly kdf?: Kdf;
  readonly floor?: PasswordKdf;
}

export type Settings = Setup & { readonly url: string; readonly pins?: readonly string[] };

/** An op that has ended. The fields are those of any op. */
export interface EndedOp {
  readonly op: OpName;
  readonly fields: Partial<Settings & Place & Record<"accountId" | "password" | "C" | "movedFrom", string>>;
  readonly reply: Reply<object>;
}

type Place = Pick<Fields<"encrypt">, "category" | "email" | "origin">;

/** Stands beside one device. */
export interface Observer {
  /** Throws if the suite's side of an op went wrong. */
  requireSound(): void;
  see(ended: EndedOp): Promise<void>;
}

let devicesMade = 0;

/** One installation of the client. See spec/adapters.md#client-ops. */
export class Device {
  readonly #name = `device-${++devicesMade}`;

  constructor(
    readonly adapter: ClientAdapter,
    readonly scope: CheckScope,
    readonly observer?: Observer,
    /** Called before an op that has to work. What it gives is called if the op is refused, and says what is known of why. */
    readonly follow?: (op: OpName) => () => Promise<ViolationDetails>,
  ) {}

  async attempt<Name extends OpName>(op: Name, fields: Fields<Name>): Promise<Reply<Result<Name>>> {
    const request = { device: this.#name, ...fields } as Ops[Name]["request"];
    const reply = await this.adapter.call(this.scope, op, request).finally(() => this.observer?.requireSound());
    await this.observer?.see({ op, fields: fields as EndedOp["fields"], reply });
    return reply;
  }

  /** An op that has to succeed. */
  async do<Name extends OpName>(op: Name, fields: Fields<Name>, details?: ViolationDetails): Promise<Result<Name>> {
    const explain = this.follow?.(op);
    const { result, refusal } = await this.attempt(op, fields);
    if (!refusal) return result;
    const why = refusal.message ?? refusal.reason ?? "it gave no reason";
    const message = await this.adapter.withLog(`The client refused \`${op}\`, which should work: ${why}`);
    throw new Violation(message, {
      cause: causeOfRefusal(op, refusal.message, refusal.reason),
      ...(await explain?.()),
      ...details,
    });
  }

  /** An op that has to be refused. `message` says what it means if it is not. */
  async refuses<Name extends OpName>(
    op: Name,
    fields: Fields<Name>,
    message: string,
    details?: ViolationDetails,
  ): Promise<Refusal> {
    const { refusal } = await this.attempt(op, fields);
    ensure(refusal, message, { expected: `a refusal of \`${op}\``, seen: "a result", ...details });
    return refusal;
  }

  async open({ url, method, wrap, kdf, floor, pins }: Settings): Promise<this> {
    await this.do("open", { url, method, wrap, kdf, floor: kdf === "external" ? undefined : floor, pins });
    return this;
  }

  async keys(): Promise<Result<"keys">> {
    const { SUK, RUK } = await this.do("keys", {});
    return { SUK, RUK };
  }
}
