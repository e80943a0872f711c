import { domainToUnicode } from "node:url";
import { deriveDomainKey } from "../../../src/crypto/domain-keys.js";
import { type Origin, originOfUrl, parseOrigin } from "../../../src/crypto/origin.js";
import { parseIdentity } from "../../../src/crypto/text.js";
import { allHex, reference } from "../../../src/vectors/reference.js";
import { bytes, refuseUnless } from "../../../src/vectors/second/refuse.js";
import { hkdf, L } from "../../../src/vectors/second/symmetric.js";
import { HKDF_MISTAKES } from "./hkdf.js";
import { always, fitted, type Mistake, mistake } from "./mistake.js";

const ofUrl = (id: string, does: string, origin: (url: string) => string): Mistake =>
  mistake(`origin/${id}`, "ORIGIN-2", does, { origin: ({ url }) => ({ origin: origin(url) }) });

/** Gets the right origin, and then writes it wrongly. */
const writing = (id: string, does: string, write: (origin: string, parsed: URL, typed: string) => string): Mistake =>
  ofUrl(id, does, (url) => write(originOfUrl(url), new URL(url), url));

/** The host and port as they stand in the URL, where it is plain enough to say. */
const authorityIn = (url: string): string => /^\w+:\/\/(?:[^/?#\\]*@)?([^/?#\\\s%]+)(?:[/?#]|$)/.exec(url)?.[1] ?? "";

function anyUrl(url: string): URL {
  refuseUnless(URL.canParse(url));
  return new URL(url);
}

interface Derivation {
  readonly key: Uint8Array;
  readonly origin: string;
  /** `L("SDK:")` or `L("RDK:")`. */
  readonly label: string;
  readonly email: string;
}

type Input = Uint8Array | string;

/** `arrange` gives HKDF's key, salt and info. */
function deriving(id: string, does: string, arrange: (parts: Derivation) => [Input, Input, Input]): Mistake {
  return mistake(`domain-key/${id}`, "DOMAIN-1", does, {
    domainKey({ userKey, category, email, origin }) {
      const label = L(category === "secure" ? "SDK:" : "RDK:");
      const parts = { key: bytes(userKey, 32), origin: parseOrigin(origin), label, email: parseIdentity(email) };
      return allHex({ key: hkdf(...arrange(parts), 32) });
    },
  });
}

const salting = (id: string, does: string, salt: (origin: string) => string): Mistake =>
  deriving(id, does, ({ key, origin, label, email }) => [key, salt(origin), label + email]);

function admitting(id: string, does: string, admit: (text: string) => string): Mistake {
  return mistake(`domain-key/${id}`, "ORIGIN-1", does, {
    domainKey({ userKey, category, email, origin }) {
      const derived = deriveDomainKey(
        { category, userKey: bytes(userKey) },
        parseIdentity(email),
        admit(origin) as Origin,
      );
      return allHex({ key: derived.domainKey });
    },
  });
}

export const originMistakes: Mistake[] = [
  ...always(
    writing("scheme-dropped", "drops the scheme from an origin", (_origin, { host }) => host),
    writing("trailing-slash", "ends an origin with a slash", (origin) => `${origin}/`),
    writing("default-port-added", "always writes the port of an origin", (origin, { port, protocol }) =>
      port ? origin : `${origin}:${protocol === "https:" ? 443 : 80}`,
    ),
  ),
  writing("default-port-kept", "keeps a default port that the URL spells out", (origin, { port }, typed) =>
    port ? origin : origin + (/:\d+$/.exec(authorityIn(typed))?.[0] ?? ""),
  ),
  writing("either-default-dropped", "drops ports 80 and 443 whatever the scheme", (origin) =>
    origin.replace(/:(80|443)$/, ""),
  ),
  writing("port-dropped", "drops the port from an origin", (origin) => origin.replace(/:\d+$/, "")),
  writing("case-kept", "keeps the capitals of a host", (origin, { host, protocol }, typed) =>
    authorityIn(typed).toLowerCase() === host ? `${protocol}//${authorityIn(typed)}` : origin,
  ),
  writing("path-kept", "keeps the path in an origin", (origin, { pathname }) => origin + pathname.replace(/^\/$/, "")),
  writing("user-kept", "keeps the user and password in an origin", (origin, { href, username }) =>
    username ? href.slice(0, href.indexOf("/", "https://".length)) : origin,
  ),
  writing("trailing-dot-removed", "removes the trailing dot of a host", (origin) => origin.replace(/\.$/, "")),
  writing("www-removed", "removes www from a host", (origin) => origin.replace("//www.", "//")),
  writing("unicode-host", "writes a host in Unicode, not in A-labels", (origin, { hostname }) =>
    origin.replace(hostname, domainToUnicode(hostname)),
  ),
  writing("ip-address-as-typed", "leaves an IP address as it was typed", (origin, { hostname, protocol }, typed) =>
    /^[\d[]/.test(hostname) ? `${protocol}//${authorityIn(typed).toLowerCase().replace(/:443$/, "")}` : origin,
  ),
  ofUrl("idna-2003", "maps hosts by IDNA 2003, or by UTS 46 with transitional processing", (url) =>
    originOfUrl(url.replaceAll("ß", "ss").replaceAll("ς", "σ").replaceAll("\u200d", "")),
  ),
  ofUrl("backslash-in-user", "does not end the host at a backslash", (url) => originOfUrl(url.replace("\\@", "%5c@"))),
  ofUrl("any-scheme", "returns the origin of any scheme, and null for an opaque one", (url) =>
    /^https?:$/.test(anyUrl(url).protocol) ? originOfUrl(url) : anyUrl(url).origin,
  ),
  ofUrl("blob-unwrapped", "takes the origin inside a blob: URL", (url) => originOfUrl(url.replace(/^blob:/, ""))),
  ofUrl("grammar-unchecked", "does not hold the parser's result to the origin grammar", (url) => {
    refuseUnless(/^https?:$/.test(anyUrl(url).protocol));
    return anyUrl(url).origin;
  }),

  ...always(
    ...HKDF_MISTAKES.map(({ id, does, derive }) =>
      mistake(`domain-key/${id}`, "DOMAIN-1", does, {
        domainKey({ userKey, category, email, origin }) {
          const name = (category === "secure" ? "SDK:" : "RDK:") + parseIdentity(email);
          return allHex({ key: derive(bytes(userKey, 32), name, 32, parseOrigin(origin)) });
        },
      }),
    ),
    deriving(
      "origin-in-info",
      "puts the origin at the end of HKDF's info, not in its salt",
      ({ key, origin, label, email }) => [key, "", label + email + origin],
    ),
    deriving(
      "origin-before-email",
      "puts the origin before the email in HKDF's info, not in its salt",
      ({ key, origin, label, email }) => [key, "", label + origin + email],
    ),
    deriving(
      "origin-and-email-swapped",
      "salts with the email, and puts the origin in the info",
      ({ key, origin, label, email }) => [key, email, label + origin],
    ),
    deriving("email-missing", "leaves the email out of a domain key", ({ key, origin, label }) => [key, origin, label]),
    deriving("one-label", "uses the SDK label for both categories", ({ key, origin, email }) => [
      key,
      origin,
      L("SDK:") + email,
    ]),
    salting("origin-missing", "leaves the origin out of a domain key", () => ""),
    salting("scheme-dropped", "salts with the host alone", (origin) => origin.replace(/^\w+:\/\//, "")),
  ),
  salting("port-dropped", "drops the port from the salt", (origin) => origin.replace(/:\d+$/, "")),
  salting("trailing-dot-removed", "removes the trailing dot from the salt", (origin) => origin.replace(/\.$/, "")),
  salting("salt-cut-to-a-block", "cuts a salt to 64 bytes, where HMAC hashes it", (origin) => origin.slice(0, 64)),
  mistake("domain-key/key-of-any-length", "DOMAIN-1", "pads or cuts a user key that is not 32 bytes", {
    domainKey: (request) => reference.domainKey({ ...request, userKey: fitted(request.userKey, 32) }),
  }),
  admitting("origin-unchecked", "uses any text as the origin, even null", (text) => text),
  admitting("null-as-salt", "uses the opaque origin null as a salt", (text) =>
    text === "null" ? text : parseOrigin(text),
  ),
  admitting("origin-repaired", "repairs an origin with a URL parser, where it has to refuse", originOfUrl),
  admitting("line-feed-after-origin", "matches an origin with a $ that allows a final line feed", (text) =>
    text.endsWith("\n") ? `${parseOrigin(text.slice(0, -1))}\n` : parseOrigin(text),
  ),
];
