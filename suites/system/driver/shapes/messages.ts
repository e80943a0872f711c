import type { WireExchange, WireHeaders, WireMessage, WireRequest } from "../../../../src/harness/network/wire.js";
import { fieldsIn } from "./fields.js";
import type { Field, Value } from "./value.js";

/** Headers that carry HTTP's own business, and nothing of a system's. */
const PLAIN_HEADERS =
  /^(accept|access-control-|cache-control|content-|date|etag|expires|host|last-modified|location|origin|pragma|refer|sec-|server$|strict-|trailer|user-agent|vary|via|x-(content-type|dns|download|frame|permitted|powered|xss)|cross-origin)/;

const known = new WeakMap<WireMessage, unknown>();

function headerFields<Message extends WireMessage>(message: Message, where: "headers" | "trailers"): Field<Message>[] {
  const headers: WireHeaders = message[where] ?? {};
  return Object.entries(headers).flatMap(([name, value]) => {
    const put = (other?: Value) => ({ ...message, [where]: { ...headers, [name]: other } });
    return value === undefined || PLAIN_HEADERS.test(name) ? [] : fieldsIn(value, { path: `header ${name}`, put });
  });
}

function targetFields<Message extends WireRequest>(request: Message): Field<Message>[] {
  const [route = "", query] = request.path.split(/\?(.*)/s);
  const at = (path: string) => ({ ...request, path });
  const putRoute = (parts?: Value) => at([((parts ?? []) as string[]).join("/"), ...(query ? [query] : [])].join("?"));
  return [
    ...fieldsIn(route.split("/"), { path: "path", put: putRoute }),
    ...(query ? fieldsIn(query, { path: "query", put: (other = "") => at(`${route}?${other}`) }) : []),
  ];
}

function readFields<Message extends WireMessage>(message: Message, toward?: string): Field<Message>[] {
  const putBody = (body?: Value) => ({ ...message, body: Buffer.from((body ?? []) as Uint8Array) });
  return [
    ...(message.body.length > 0 ? fieldsIn(message.body, { path: "body", put: putBody }, toward) : []),
    ...headerFields(message, "headers"),
    ...headerFields(message, "trailers"),
    ...("path" in message ? targetFields(message as Message & WireRequest) : []),
  ];
}

/** Every field of a request or an answer, each with a way to make the message with another value there. */
export function fieldsOf<Message extends WireMessage>(message: Message): readonly Field<Message>[] {
  const fields = (known.get(message) as Field<Message>[] | undefined) ?? readFields(message);
  known.set(message, fields);
  return fields;
}

/** Leaves the rest of the body unread: a long list is altered item by item, while the client waits. */
export const fieldAt = <Message extends WireMessage>(message: Message, path: string): Field<Message> | undefined =>
  readFields(message, path).find((field) => field.path === path);

export type OpaqueField<Message> = Field<Message> & { readonly bytes: Buffer };

export const opaqueIn = <Message extends WireMessage>(message: Message): OpaqueField<Message>[] =>
  fieldsOf(message).filter((field): field is OpaqueField<Message> => field.kind === "opaque");

export const requestsOf = (exchanges: readonly WireExchange[]): WireRequest[] =>
  exchanges.map(({ request }) => request);

export const answersOf = (exchanges: readonly WireExchange[]): WireMessage[] =>
  exchanges.flatMap(({ response }) => response ?? []);

/** All the bytes that some messages hold under their layers of encoding. */
export const decodedBytes = (messages: readonly WireMessage[]): Buffer =>
  Buffer.concat(messages.flatMap((message) => fieldsOf(message).flatMap(({ bytes }) => bytes ?? [])));

/** The message with a new value in each of the opaque fields that `alter` gives one for. */
export function withOpaque<Message extends WireMessage>(
  message: Message,
  alter: (field: OpaqueField<Message>) => Uint8Array | undefined,
): Message {
  return opaqueIn(message).reduce((altered, field) => {
    const bytes = alter(field);
    return (bytes && fieldAt(altered, field.path)?.put(bytes)) ?? altered;
  }, message);
}
