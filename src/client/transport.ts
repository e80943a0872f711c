import { concat } from "../crypto/bytes.js";
import { KeywrapError } from "../crypto/errors.js";
import { ClientError } from "./errors.js";

export const TIMEOUT_MS = 30_000;
const MAX_BODY_BYTES = 2 * 1024 * 1024;

export interface HttpResponse {
  readonly status: number;
  readonly retryAfter?: string;
  readonly body: Uint8Array;
}

/** POSTs the JSON, or GETs if there is none. It follows no redirect. */
export type Transport = (url: string, json?: string) => Promise<HttpResponse>;

interface ResponseWithHeaders extends Omit<HttpResponse, "retryAfter"> {
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
}

export function asHttpResponse({ status, headers, body }: ResponseWithHeaders): HttpResponse {
  return { status, retryAfter: headers["retry-after"]?.toString(), body };
}

export async function readBody(chunks: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const read: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) throw new ClientError("invalid-response", "The response is over 2 MiB");
    read.push(chunk);
  }
  return concat(...read);
}

export function asUnreachable(url: string, error: unknown): Error {
  if (error instanceof KeywrapError) return error;
  const root = error instanceof Error && error.cause instanceof Error ? error.cause : error;
  const why = root instanceof Error ? root.message : String(root);
  return new ClientError("unreachable", `No answer from ${url}: ${why}`, { cause: error });
}

/** Not every browser can iterate a stream. */
async function* chunksOf(response: Response): AsyncIterable<Uint8Array> {
  const reader = response.body?.getReader();
  if (!reader) return;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}

export const fetchTransport: Transport = async (url, json) => {
  const post = json !== undefined && { method: "POST", headers: { "content-type": "application/json" }, body: json };
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch(url, { ...post, redirect: "manual", credentials: "omit", cache: "no-store", signal });
    const retryAfter = response.headers.get("retry-after") ?? undefined;
    return { status: response.status, retryAfter, body: await readBody(chunksOf(response)) };
  } catch (error) {
    throw asUnreachable(url, error);
  }
};
