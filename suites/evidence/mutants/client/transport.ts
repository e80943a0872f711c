import { X509Certificate } from "node:crypto";
import { request as post } from "node:https";
import type { TLSSocket } from "node:tls";
import type { ClientParts } from "../../../../src/client/parts.js";
import { pinnedTransport } from "../../../../src/client/pinned-transport.js";
import {
  asUnreachable,
  fetchTransport,
  type HttpResponse,
  readBody,
  type Transport,
} from "../../../../src/client/transport.js";
import { isObject, parseJson } from "../../../../src/crypto/bytes.js";
import { pinOf } from "../../../../src/protocol/pins.js";
import { ROUTES } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import {
  type Alter,
  beforeSchema,
  onTransport,
  refuse,
  withOps,
  withoutSchema,
} from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { blatant, mutant } from "./mutant.js";

/** `fetch` with its defaults, which follow redirects and call a string `text/plain`. */
export const plainFetch =
  (headers?: Record<string, string>): Transport =>
  async (url, body) => {
    const response = await fetch(url, { method: body ? "POST" : "GET", body, headers }).catch((error) =>
      Promise.reject(asUnreachable(url, error)),
    );
    return { status: response.status, body: new Uint8Array(await response.arrayBuffer()) };
  };

const withoutPins =
  (transport: Transport): Alter =>
  (parts) =>
    onTransport(parts.wire, (own) => (parts.config.pins.length > 0 ? own : transport));

const trusting =
  (isPinned: (socket: TLSSocket, matches: (socket: TLSSocket) => boolean, parts: ClientParts) => boolean): Alter =>
  (parts) =>
    wrapPart(parts, "isPinned", (matches) => (socket) => isPinned(socket, matches, parts));

const alsoRequiring = (isValid: (leaf: X509Certificate) => boolean): Alter =>
  trusting((socket, _, { config }) => {
    const leaf = socket.getPeerX509Certificate();
    return leaf !== undefined && isValid(leaf) && config.pins.includes(pinOf(leaf));
  });

const unpinned = pinnedTransport(() => true);

const pinAfterwards =
  (parts: ClientParts): Transport =>
  (url, json) =>
    new Promise<HttpResponse>((resolve, reject) => {
      const options = {
        method: "POST",
        agent: false,
        rejectUnauthorized: false,
        headers: { "content-type": "application/json" },
      };
      post(url, options, (response) => {
        const isPinned = parts.isPinned(response.socket as TLSSocket);
        readBody(response)
          .then((body) => (isPinned ? { status: response.statusCode ?? 0, body } : refuse("No pin matches")))
          .then(resolve, reject);
      })
        .on("error", (error) => reject(asUnreachable(url, error)))
        .end(json);
    });

function chainOf(socket: TLSSocket): string[] {
  const leaf = socket.getPeerCertificate(true);
  return [leaf, leaf.issuerCertificate].flatMap((each) => (each?.raw ? [pinOf(new X509Certificate(each.raw))] : []));
}

/** Stands for a setting that the reference would refuse at `open`. */
const NO_PIN = "0".repeat(64);
const HTTP_MARK = "/over-http";

const eachString = (message: object, change: (text: string, name: string) => unknown): object =>
  Object.fromEntries(
    Object.entries(message).map(([name, value]) => [name, typeof value === "string" ? change(value, name) : value]),
  );

/** Faults in HTTP, in JSON and in pins. */
export const transportMutants: readonly Mutant[] = [
  mutant(
    "http/follows-redirects",
    "HTTP-7",
    "It leaves its HTTP library to follow redirects.",
    withoutPins(plainFetch({ "content-type": "application/json" })),
  ),
  mutant("http/no-media-type", "HTTP-6", "It sends its JSON as text/plain.", withoutPins(plainFetch())),
  mutant(
    "http/drops-the-base-path",
    "HTTP-6",
    "It resolves each path against the base URL, which drops that URL's path.",
    {
      configure: ({ url }) => ({ url: new URL(url).origin }),
    },
  ),
  mutant("http/refuses-unknown-fields", "HTTP-6", "Its parser refuses a field that it does not know.", (parts) =>
    beforeSchema(parts, (message, name) =>
      name === "KeysResponse" && Object.keys(message).length > 2 ? refuse("An unknown field") : message,
    ),
  ),
  mutant("http/finds-the-seal-by-text", "HTTP-6", 'It looks for the text "sealed":" in an answer.', ({ wire }) =>
    wrapPart(
      wire,
      "parse",
      (parse) => (name, response) =>
        name === "SealedResponse" && !Buffer.from(response.body).includes('"sealed":"')
          ? refuse("No seal")
          : parse(name, response),
    ),
  ),
  mutant("http/takes-upper-case-hex", "HTTP-7", "It decodes hex of either case.", (parts) =>
    beforeSchema(parts, (message) => eachString(message, (text) => text.toLowerCase())),
  ),
  mutant("http/pads-a-short-ruk", "HTTP-7", "It pads a RUK of any length to 32 bytes.", (parts) =>
    beforeSchema(parts, (message) =>
      eachString(message, (text, name) => (name === "RUK" ? text.padStart(64, "0") : text)),
    ),
  ),
  mutant("http/missing-ruk-is-zero", "HTTP-7", "A missing RUK leaves its field at the zero value.", (parts) =>
    beforeSchema(parts, (message, name) => (name === "KeysResponse" ? { RUK: "00".repeat(32), ...message } : message)),
  ),
  mutant("http/coerces-flags", "HTTP-7", "It takes any value for a flag.", (parts) =>
    beforeSchema(parts, ({ addresses, ...rest }) => {
      const coerce = (entry: unknown) =>
        isObject(entry) && { ...entry, verified: Boolean(entry.verified), recovery: Boolean(entry.recovery) };
      return { ...rest, addresses: Array.isArray(addresses) ? addresses.map(coerce) : addresses };
    }),
  ),
  mutant("http/any-200-is-a-success", "HTTP-7", "It does not read an answer from which it needs nothing.", (parts) =>
    withoutSchema(parts, "Empty"),
  ),
  blatant("http/sends-upper-case-hex", "HTTP-6 CREATE-6", "It writes RUK in upper case.", (parts) =>
    onTransport(
      parts.wire,
      (send) => (url, json) =>
        send(
          url,
          json?.replace(/(?<="RUK":")\w+/, (hex) => hex.toUpperCase()),
        ),
    ),
  ),

  mutant(
    "token/ignores-pins",
    "TOKEN-5",
    "It turns validation off for the pins, and never checks them.",
    trusting(() => true),
  ),
  mutant("token/pins-after-the-answer", "TOKEN-5", "It looks at the certificate once the answer has come.", (parts) =>
    onTransport(parts.wire, (own) => (parts.config.pins.length > 0 ? pinAfterwards(parts) : own)),
  ),
  mutant(
    "token/pins-the-first-connection",
    "TOKEN-5",
    "Once a connection has matched, it trusts the host.",
    (parts) => {
      let matched = false;
      wrapPart(parts, "isPinned", (isPinned) => (socket) => {
        matched ||= isPinned(socket);
        return matched;
      });
    },
  ),
  mutant("token/sealed-requests-unpinned", "TOKEN-5", "It relies on the seal in place of the pin.", (parts) =>
    onTransport(parts.wire, (own) => (url, json) => {
      const isSealed = url.startsWith("https:") && "sealed" in Object(parseJson(Buffer.from(json ?? "")));
      return (isSealed ? unpinned : own)(url, json);
    }),
  ),
  mutant(
    "token/create-unpinned",
    "TOKEN-5",
    "Its create goes through another HTTP client, which has no pins.",
    (parts) =>
      onTransport(
        parts.wire,
        (own) => (url, json) =>
          (url.startsWith("https:") && url.endsWith(ROUTES.create.path) ? unpinned : own)(url, json),
      ),
  ),
  mutant(
    "token/pins-any-of-the-chain",
    "TOKEN-5",
    "Any certificate that the peer sends may match.",
    trusting((socket, _, { config }) => chainOf(socket).some((pin) => config.pins.includes(pin))),
  ),
  mutant("token/no-pins-means-any", "TOKEN-5", "With no pins, it pins nothing.", {
    ...withOps((ops) => ({
      open: (request) =>
        ops.open(request.method === "token" && !request.pins?.length ? { ...request, pins: [NO_PIN] } : request),
    })),
    alter: trusting((socket, matches, { config }) => config.pins.includes(NO_PIN) || matches(socket)),
  }),
  mutant("token/takes-http-on-loopback", "TOKEN-5", "It extends SRP's leave to use http on loopback to `token`.", {
    ...withOps((ops) => ({
      open: (request) =>
        ops.open(
          request.pins && request.url.startsWith("http:")
            ? { ...request, url: request.url.replace("http:", "https:") + HTTP_MARK }
            : request,
        ),
    })),
    alter: (parts) =>
      onTransport(
        parts.wire,
        (own) => (url, json) =>
          url.includes(HTTP_MARK)
            ? fetchTransport(url.replace("https:", "http:").replace(HTTP_MARK, ""), json)
            : own(url, json),
      ),
  }),
  mutant("token/first-pin-only", "TOKEN-6", "It uses only the first of its pins.", {
    configure: ({ pins }) => ({ pins: pins.slice(0, 1) }),
  }),
  mutant(
    "token/wants-a-self-signed-leaf",
    "TOKEN-6",
    "It makes the pinned leaf its trust anchor, which works only if that signed itself.",
    alsoRequiring((leaf) => leaf.verify(leaf.publicKey)),
  ),
  mutant(
    "token/still-checks-dates",
    "TOKEN-6",
    "It refuses a pinned leaf that has expired.",
    alsoRequiring((leaf) => Date.parse(leaf.validTo) > Date.now()),
  ),
];
