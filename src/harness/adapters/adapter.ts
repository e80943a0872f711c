import { setImmediate as nextTurn } from "node:timers/promises";
import { SRP_METHODS } from "../../crypto/srp.js";
import { CouldNotRun, DoesNotApply, Skip, UsageError } from "../base/outcomes.js";
import type { CheckScope } from "../checks/check.js";
import type { OpTable } from "./ops.js";
import { type AdapterError, type AdapterTransport, withLog } from "./process.js";
import { type OpSchema, schemaFault } from "./schemas.js";

/** The result of `hello`, with its defaults filled in. See spec/adapters.md#hello. */
export interface Declarations {
  readonly name: string;
  readonly version: string;
  readonly ops: readonly string[];
  readonly loneSurrogates: boolean;
  readonly methods: readonly string[];
  readonly wraps: readonly string[];
  readonly features: readonly string[];
}

const DEFAULTS = { loneSurrogates: false, methods: SRP_METHODS, wraps: ["hmac"], features: [] };

export interface AdapterOptions<Ops> {
  /** A suite's own ops. Its `helloResult`, if it has one, applies on top of the common one. */
  readonly schema?: OpSchema;
  /** The ops without which an adapter cannot conform. */
  readonly requiredOps?: readonly (keyof Ops)[];
  /** The ops of features that a target may leave out. Without any other op, something goes unchecked. */
  readonly optionalOps?: readonly (keyof Ops)[];
}

/** The adapter answered, but with neither a result nor a refusal. */
export class OpFailed extends CouldNotRun {}

/** Skips the check unless all of `ops` are `offered`. */
export function needOps(
  ops: readonly string[],
  offered: readonly string[],
  { requiredOps = [], optionalOps = [] }: Partial<Record<"requiredOps" | "optionalOps", readonly unknown[]>> = {},
): void {
  const missing = ops.filter((op) => !offered.includes(op));
  if (missing.length === 0) return;
  const names = missing.map((op) => `\`${op}\``).join(", ");
  const message = `The adapter does not offer ${names}. Implement it, and list it under \`ops\` in \`hello\`.`;
  if (missing.some((op) => requiredOps.includes(op))) throw new Skip("required-op", message);
  throw missing.some((op) => optionalOps.includes(op)) ? new DoesNotApply(message) : new Skip("feature", message);
}

export type Refusal = Omit<AdapterError, "code">;

export type Reply<Result> =
  | { readonly result: Result; readonly refusal?: undefined }
  | { readonly result?: undefined; readonly refusal: Refusal };

const describeError = ({ code, message }: AdapterError): string =>
  `the error "${code}"${message ? `: ${message}` : ""}`;

async function greet(transport: AdapterTransport, schema?: OpSchema): Promise<object> {
  const answer = await transport.send("hello", {});
  const unusable = (why: string) => new CouldNotRun(withLog(`The adapter answered \`hello\` with ${why}`, transport));
  if ("error" in answer) throw unusable(describeError(answer.error));
  const declared = Object.fromEntries(Object.entries(answer.result).filter(([, value]) => value !== null));
  const fault = schemaFault("helloResult", declared) ?? schemaFault("helloResult", declared, schema);
  if (fault) throw unusable(`a malformed result: ${fault}. See spec/adapters.md#hello.`);
  return { ...DEFAULTS, ...declared };
}

/** One adapter that has answered `hello`. `Extra` is what a suite's own `helloResult` adds to the declarations. */
export class Adapter<Ops extends OpTable<Ops>, Extra extends object = object> {
  readonly #transport: AdapterTransport;
  readonly #options: AdapterOptions<Ops>;

  private constructor(
    readonly declared: Declarations & Extra,
    transport: AdapterTransport,
    options: AdapterOptions<Ops>,
  ) {
    this.#transport = transport;
    this.#options = options;
  }

  /** Takes the transport over. Without a usable `hello` there is no target, which is a `UsageError`. */
  static async open<Ops extends OpTable<Ops>, Extra extends object = object>(
    transport: AdapterTransport,
    options: AdapterOptions<Ops> = {},
  ): Promise<Adapter<Ops, Extra>> {
    try {
      return new Adapter((await greet(transport, options.schema)) as Declarations & Extra, transport, options);
    } catch (error) {
      await transport.close();
      throw error instanceof CouldNotRun ? new UsageError(error.message) : error;
    }
  }

  /** Names the implementation in reports. */
  get target(): string {
    return `${this.declared.name} ${this.declared.version}`;
  }

  offers(op: keyof Ops & string): boolean {
    return this.declared.ops.includes(op);
  }

  /** Skips the check unless the adapter offers all of these. */
  need(...ops: (keyof Ops & string)[]): void {
    needOps(ops, this.declared.ops, this.#options);
  }

  /** Gives a well-formed result or a refusal. Anything else leaves the check without a verdict. */
  async call<Name extends keyof Ops & string>(
    scope: Pick<CheckScope, "record" | "signal">,
    op: Name,
    fields: Ops[Name]["request"],
  ): Promise<Reply<Ops[Name]["result"]>> {
    this.need(op);
    const exchange = scope.record(JSON.stringify({ op, ...fields }));
    const answer = await this.#transport.send(op, fields, scope.signal);
    exchange.received = JSON.stringify(answer);
    if ("error" in answer) {
      const { code, ...refusal } = answer.error;
      if (code === "refused") return { refusal };
      const advice = 'Only the code "refused" counts as saying no on purpose.';
      throw new OpFailed(await this.withLog(`\`${op}\` gave ${describeError(answer.error)}\n${advice}`));
    }
    const fault = schemaFault(`${op}Result`, answer.result, this.#options.schema);
    if (fault) throw new OpFailed(await this.withLog(`The result of \`${op}\` is malformed: ${fault}.`));
    return { result: answer.result };
  }

  /** A failure's message, followed by the end of the adapter's standard error. */
  async withLog(message: string): Promise<string> {
    // What it logged before it answered may still be in the other pipe.
    await nextTurn();
    return withLog(message, this.#transport);
  }

  followLog(take: (text: string) => void, signal: AbortSignal): void {
    this.#transport.followLog(take, signal);
  }

  close(): Promise<void> {
    return this.#transport.close();
  }
}
