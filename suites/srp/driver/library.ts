import schema from "../../../spec/schemas/srp-adapter.schema.json" with { type: "json" };
import { fromHex, toInteger } from "../../../src/crypto/bytes.js";
import { Adapter, type Reply } from "../../../src/harness/adapters/adapter.js";
import type { Op } from "../../../src/harness/adapters/ops.js";
import type { AdapterTransport } from "../../../src/harness/adapters/process.js";
import { CouldNotRun, TargetLost, UsageError, Violation } from "../../../src/harness/base/outcomes.js";
import type { CheckScope } from "../../../src/harness/checks/check.js";
import type { Context } from "../model/formulas/evaluate.js";

type Credentials = { readonly I: string; readonly P: string; readonly s: string };
type StoredRecord = { readonly I: string; readonly s: string; readonly v: string };
type Optional = string | null;
/** Further inputs in hex, by name. In `hello`, one that each login draws anew is null. */
export type ContextFields = Readonly<Record<string, Optional>>;
type Proof = { readonly A: string; readonly M1: string; readonly context?: ContextFields | null };

/** What `hello` may add. See spec/srp-libraries.md#hello. */
export interface SrpHello {
  readonly group?: { readonly N: string; readonly g: string };
  readonly context?: ContextFields;
  readonly formulas?: Readonly<Record<string, Optional>>;
}

/** See spec/srp-libraries.md#ops. */
export interface SrpOps {
  register: Op<Credentials, { readonly v: string; readonly s?: Optional }>;
  clientStart: Op<Credentials, { readonly A: string }>;
  clientProve: Op<Credentials & { readonly B: string }, Proof & { readonly K?: Optional }>;
  clientVerify: Op<{ readonly M2: string }>;
  serverStart: Op<StoredRecord, { readonly B: string }>;
  serverStartWithA: Op<StoredRecord & { readonly A: string }, { readonly B: string }>;
  serverVerify: Op<Proof, { readonly M2?: Optional; readonly K?: Optional }>;
}

export type SrpAdapter = Adapter<SrpOps, SrpHello>;

/** Each op is of use only with one of these others. */
const COMPANIONS: [keyof SrpOps, (keyof SrpOps)[]][] = [
  ["clientStart", ["clientProve"]],
  ["clientVerify", ["clientProve"]],
  ["clientProve", ["register"]],
  ["serverStart", ["serverVerify"]],
  ["serverStartWithA", ["serverVerify"]],
  ["serverVerify", ["serverStart", "serverStartWithA"]],
];

function missingOp(adapter: SrpAdapter): string | undefined {
  for (const [op, others] of COMPANIONS) {
    if (adapter.offers(op) && !others.some((other) => adapter.offers(other))) {
      return `offers \`${op}\` without \`${others.join("` or `")}\``;
    }
  }
  const hasSide = adapter.offers("clientProve") || adapter.offers("serverVerify");
  return hasSide ? undefined : "offers neither `clientProve` nor `serverVerify`";
}

export async function openSrpAdapter(transport: AdapterTransport): Promise<SrpAdapter> {
  const adapter = await Adapter.open<SrpOps, SrpHello>(transport, { schema });
  const missing = missingOp(adapter);
  if (!missing) return adapter;
  await adapter.close();
  throw new UsageError(`The adapter ${missing}. See spec/srp-libraries.md#ops.`);
}

/** The library said no to a step that the suite took to be honest. */
class Refused extends Violation {}

export const isRefusal = (error: unknown): boolean => error instanceof Refused;

/** A wrong answer, a refusal or an exception in the library, after which the adapter still answers. */
export const isFailure = (error: unknown): error is Error =>
  error instanceof Violation || (error instanceof CouldNotRun && !(error instanceof TargetLost));

/** Gives undefined in place of an expected error. */
export async function unless<Result>(
  expected: (error: unknown) => boolean,
  steps: Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await steps;
  } catch (error) {
    if (expected(error)) return undefined;
    throw error;
  }
}

/** The adapter, as one check uses it. */
export class Library {
  constructor(
    readonly adapter: SrpAdapter,
    readonly scope: CheckScope,
  ) {}

  /** The further inputs that are the same in each login. */
  get context(): Context {
    return contextOf(this.adapter.declared.context);
  }

  get hasBothSides(): boolean {
    return this.adapter.offers("clientProve") && this.adapter.offers("serverVerify");
  }

  call<Name extends keyof SrpOps>(op: Name, fields: SrpOps[Name]["request"]): Promise<Reply<SrpOps[Name]["result"]>> {
    return this.adapter.call(this.scope, op, fields);
  }

  async honest<Name extends keyof SrpOps>(op: Name, fields: SrpOps[Name]["request"]): Promise<SrpOps[Name]["result"]> {
    const { result, refusal } = await this.call(op, fields);
    if (refusal) throw new Refused(`The library refused \`${op}\`${refusal.message ? `: ${refusal.message}` : "."}`);
    return result;
  }
}

/** A library may write a number with an odd count of digits. */
export const bytesOf = (hex: string): Uint8Array => fromHex(hex.length % 2 ? `0${hex}` : hex);
export const numberOf = (hex: string): bigint => toInteger(bytesOf(hex));

export const contextOf = (fields: ContextFields | null | undefined): Context =>
  Object.fromEntries(
    Object.entries(fields ?? {}).flatMap(([name, hex]) => (hex == null ? [] : [[name, fromHex(hex)]])),
  );
