import adapterSchema from "../../spec/schemas/adapter.schema.json" with { type: "json" };
import { fromHex } from "../crypto/bytes.js";
import { KeywrapError } from "../crypto/errors.js";
import type { LibraryOps } from "../harness/adapters/ops.js";

export type LibraryOp = keyof LibraryOps;
export type RequestOf<Name extends LibraryOp> = LibraryOps[Name]["request"];
export type ResultOf<Name extends LibraryOp> = LibraryOps[Name]["result"];
export type Fields = Readonly<Record<string, unknown>>;
export type Intermediates = Readonly<Record<string, string>>;

type Computed<Name extends LibraryOp> = ResultOf<Name> & { readonly intermediates?: Intermediates };

/** A way to compute the library ops. It refuses by throwing a `KeywrapError`. */
export type Library = {
  readonly [Name in LibraryOp]: (request: RequestOf<Name>) => Computed<Name> | Promise<Computed<Name>>;
};

/** A way to compute some of the ops, and perhaps only some fields of their results. */
export type Route = { readonly [Name in LibraryOp]?: (request: RequestOf<Name>) => object | Promise<object> };

/** See docs/clients.md#the-vectors. The fields of the op's request and result stand beside these. */
export interface VectorCase extends Fields {
  readonly tcId: number;
  readonly comment: string;
  readonly flags: readonly string[];
  readonly result: "valid" | "invalid";
  readonly intermediates?: Intermediates;
  /** UTF-16 code units in hex, which take the place of `SUBSTITUTE` in the request. */
  readonly loneSurrogates?: string;
}

export interface VectorGroup {
  readonly name: string;
  readonly requirements: readonly [string, ...string[]];
  readonly tests: readonly VectorCase[];
}

export interface VectorFile {
  readonly formatVersion: 1;
  readonly algorithm: LibraryOp;
  readonly schema: string;
  readonly numberOfTests: number;
  readonly notes: Readonly<Record<string, { readonly description: string }>>;
  readonly testGroups: readonly VectorGroup[];
}

/** Strict JSON parsers reject a lone surrogate. This stand-in is forbidden too, so the case is invalid either way. */
export const SUBSTITUTE = "\u001a";

/** Names an op's vector file, its schema and its checks. */
export const slugOf = (op: LibraryOp): string => op.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const casesOf = ({ testGroups }: VectorFile): VectorCase[] => testGroups.flatMap(({ tests }) => tests);

const pick = (source: Fields, names: readonly string[]): Fields =>
  Object.fromEntries(names.map((name) => [name, source[name]]));

/** The fields of the op's result, without any others. */
export const resultIn = (op: LibraryOp, source: object): Fields =>
  pick({ ...source }, adapterSchema.$defs[`${op}Result`].required);

export function requestIn<Name extends LibraryOp>(op: Name, source: Fields): RequestOf<Name> {
  const { required } = adapterSchema.$defs[`${op as LibraryOp}Request`];
  const { loneSurrogates } = source;
  if (typeof loneSurrogates !== "string") return pick(source, required) as RequestOf<Name>;
  const units = Buffer.from(fromHex(loneSurrogates)).swap16().toString("utf16le");
  const restore = (value: unknown) => (typeof value === "string" ? value.replace(SUBSTITUTE, units) : value);
  return Object.fromEntries(required.map((name) => [name, restore(source[name])])) as RequestOf<Name>;
}

/** What `route` makes of a case: its result with any intermediates, or its refusal. */
export async function compute(route: Route, op: LibraryOp, source: Fields): Promise<Fields | KeywrapError> {
  const handler = route[op] as (request: object) => Fields | Promise<Fields>;
  try {
    return await handler(requestIn(op, source));
  } catch (error) {
    if (error instanceof KeywrapError) return error;
    throw error;
  }
}
