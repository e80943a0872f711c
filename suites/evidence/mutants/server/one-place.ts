import { hashToken } from "../../../../src/crypto/account-keys.js";
import { fromHex, isObject, parseJson, toHex } from "../../../../src/crypto/bytes.js";
import { N } from "../../../../src/crypto/srp.js";
import { ProblemError } from "../../../../src/protocol/problems.js";
import { ROUTES, type RouteName } from "../../../../src/protocol/routes.js";
import { listen } from "../../../../src/server/listen.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { alterAnswers, refuse, reviveRequests, strayFields, whileReplaced } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";

/** Changes the bytes of one route's body, inside the seal if it has one. */
const reading =
  (route: RouteName, change: (body: Buffer) => string | Buffer) =>
  ({ router }: Parts) =>
    wrapPart(router, "perform", (perform) => async (name, body, loginId) => {
      try {
        return await perform(name, name === route ? Buffer.from(change(Buffer.from(body))) : body, loginId);
      } catch (error) {
        return router.failure(error);
      }
    });

/** Java's `equalsIgnoreCase`. */
const ignoringCase = (text: string): string =>
  text.replace(/./gu, (each) => (each.toUpperCase().length === each.length ? each.toUpperCase().toLowerCase() : each));

/** One route finds an address of the account by what `fold` makes of it. */
const findingAddressBy =
  (route: RouteName, fold: (address: string) => string) =>
  ({ router, store: { addresses } }: Parts) => {
    const find = (instance: string, wanted: string) => {
      const entry = addresses.list(instance).find(({ address }) => fold(address) === fold(wanted));
      return entry && { ...entry, address: wanted };
    };
    wrapPart(router, "perform", (perform) => (name, body, loginId) => {
      return whileReplaced(addresses, name === route ? { find } : {}, () => perform(name, body, loginId));
    });
  };

/** Faults of parsing, comparing and framing that show at one route, one field or one kind of value alone. */
export const onePlaceFaults: Fault[] = [
  {
    id: "http/commit-ignores-text-after-the-json",
    fault: "A commit reads one value from a stream, and never looks at what follows.",
    breaks: ["HTTP-2"],
    alter: reading("commitReset", (body) => (body[0] === 0x7b ? body.subarray(0, body.lastIndexOf("}") + 1) : body)),
  },
  {
    id: "http/sealed-bodies-are-decoded-leniently",
    fault: "Inside the seal of an add, bytes that are no UTF-8 become U+FFFD.",
    breaks: ["HTTP-2"],
    alter: reading("addAddress", (body) => body.toString()),
  },
  {
    id: "http/lifetime-has-no-least-value",
    fault: "A lifetime below a minute is raised to one, and not refused.",
    breaks: ["HTTP-2"],
    alter: (parts) =>
      reviveRequests(parts, (field, value) =>
        field === "lifetimeSeconds" && typeof value === "number" && Number.isInteger(value)
          ? Math.max(60, value)
          : value,
      ),
  },
  {
    id: "http/create-binds-stray-fields",
    fault: "A create is bound to the row of its address, so `verified` in the request verifies it.",
    breaks: ["HTTP-3"],
    alter: ({ accounts, store }) =>
      wrapPart(accounts, "create", (create) => async (request) => {
        await create(request);
        const account = store.accounts.byId(request.accountId);
        const { verified = false, recovery = true } = strayFields<Record<"verified" | "recovery", boolean>>(request);
        if (account) store.addresses.put(account.instance, { address: request.address, verified, recovery });
      }),
  },
  {
    id: "http/deep-nesting-overflows-the-stack",
    fault: "Its parser recurses without a limit, and a deep body gets a 500.",
    breaks: ["HTTP-3"],
    alter: reading("stageReset", (body) => (body.includes("[".repeat(5000)) ? refuse("internal") : body)),
  },
  {
    id: "http/takes-15-levels",
    fault: "Its limit on nesting is one level short.",
    breaks: ["HTTP-3"],
    quotas: { jsonDepth: 15 },
  },
  {
    id: "http/limit-reads-only-content-length",
    fault: "The limit on bodies is held against Content-Length, which a chunked body lacks.",
    breaks: ["HTTP-4"],
    listen(parts, endpoint) {
      const { router, settings } = parts;
      const { limits } = settings.discovery;
      wrapPart(router, "answer", (answer) => async (call) => {
        return Number(call.headers["content-length"]) > limits.bodyBytes ? refuse("too-large") : answer(call);
      });
      const discovery = { ...settings.discovery, limits: { ...limits, bodyBytes: 2 ** 24 } };
      return listen(Object.create(parts, { settings: { value: { ...settings, discovery } } }), endpoint);
    },
  },
  {
    id: "http/chunked-body-is-empty",
    fault: "It reads as many bytes as Content-Length says, and so none of a chunked body.",
    breaks: ["HTTP-4"],
    alter: ({ router }) =>
      wrapPart(router, "answer", (answer) => (call) => {
        return answer(call.headers["content-length"] ? call : { ...call, body: new Uint8Array() });
      }),
  },
  {
    id: "http/replay-may-be-cached",
    fault: "The error for a replay is written by hand, without Cache-Control.",
    breaks: ["HTTP-5"],
    alter: (parts) =>
      alterAnswers(parts, (answer) => {
        const { "cache-control": _, ...headers } = answer.headers;
        return "code" in answer.body && answer.body.code === "replayed" ? { ...answer, headers } : answer;
      }),
  },
  {
    id: "reset/finds-the-address-ignoring-case",
    fault: "A staging finds the address with equalsIgnoreCase, so ı matches i, and mails the typed one.",
    breaks: ["RESET-2"],
    alter: findingAddressBy("stageReset", ignoringCase),
  },
  {
    id: "reset/decoy-takes-any-verifier",
    fault: "A staging looks at v only once it has found the account, so the refusal tells which accounts exist.",
    breaks: ["CRED-1"],
    alter: ({ input, reset, store }) =>
      wrapPart(reset, "stage", (stage) => (request) => {
        const unchecked = store.accounts.byId(request.accountId) ? {} : { verifier: (v: string) => v };
        return whileReplaced(input, unchecked, () => stage(request));
      }),
  },
  {
    id: "text/sign-finds-the-address-by-nfkc",
    fault: "A certificate request finds the address in NFKC, and certifies the typed one.",
    breaks: ["TEXT-3"],
    alter: findingAddressBy("signCertificate", (address) => address.normalize("NFKC")),
  },
  {
    id: "channel/last-number-is-stored-in-32-bits",
    fault: "It compares the whole number, but stores its low 32 bits, so a large one can be replayed.",
    breaks: ["CHAN-4"],
    alter: ({ channel }) =>
      wrapPart(channel, "spend", (spend) => (login, seq) => {
        spend(login, seq);
        login.lastSeq = seq | 0;
      }),
  },
  {
    id: "channel/list-spends-no-number",
    fault: "A list changes nothing, so its number is neither compared nor spent.",
    breaks: ["CHAN-4"],
    alter({ channel }) {
      const listing = new WeakSet<object>();
      wrapPart(channel, "open", (open) => (login, frame, sealed) => {
        if (frame.path === ROUTES.listAddresses.path) listing.add(login);
        else listing.delete(login);
        return open(login, frame, sealed);
      });
      wrapPart(channel, "spend", (spend) => (login, seq) => (listing.has(login) ? undefined : spend(login, seq)));
    },
  },
  {
    id: "code/verify-reads-16-bytes",
    fault: "A verify compares as many bytes as its codes have, and ignores any after them.",
    breaks: ["ADDR-6"],
    alter: ({ addresses }) =>
      wrapPart(addresses, "verify", (verify) => (loginId, request) => {
        verify(loginId, { ...request, code: request.code.slice(0, 32) });
      }),
  },
  {
    id: "srp/differences-in-m1-cancel",
    fault: "Its constant-time comparison joins the differences with xor, where it needs or.",
    breaks: ["SRP-7"],
    alter: ({ srp }) =>
      wrapPart(srp, "isProved", (isProved) => (agreement, proof) => {
        const differences = Buffer.from(proof, "hex").map((byte, index) => byte ^ (agreement.M1[index] ?? 0));
        // One wrong proof in 256 would pass by chance, and make other checks fail now and then.
        const cancel = differences.filter(Boolean).length === 2 && differences.reduce((a, b) => a ^ b) === 0;
        return cancel || isProved(agreement, proof);
      }),
  },
  {
    id: "srp/refuses-the-greatest-a",
    fault: "It holds A to the bounds of v, and so refuses N − 1.",
    breaks: ["SRP-3"],
    alter: ({ srp }) =>
      wrapPart(
        srp,
        "agree",
        (agree) => (handshake, A) => (A < N - 1n ? agree(handshake, A) : refuse("invalid-request")),
      ),
  },
  {
    id: "token/compares-half-of-the-hash",
    fault: "It compares the first 16 bytes of the hash of S1.",
    breaks: ["TOKEN-3"],
    tls: true,
    alter: ({ token }) =>
      wrapPart(token, "isProved", () => (credentials, S1) => {
        return Boolean(credentials?.token?.hash.startsWith(toHex(hashToken(fromHex(S1)).subarray(0, 16))));
      }),
  },
  {
    id: "record/refuses-the-least-verifier",
    fault: "Its lower bound on v is one too high.",
    breaks: ["CRED-3"],
    alter: ({ input }) =>
      wrapPart(
        input,
        "verifier",
        (verifier) => (v) => (BigInt(`0x${v}`) > 2n ? verifier(v) : refuse("invalid-request")),
      ),
  },
  {
    id: "certificate/lifetime-is-cast-to-32-bits",
    fault: "The lifetime is cast to an unsigned 32-bit integer before it is capped.",
    breaks: ["CERT-4"],
    alter: ({ certificates }) =>
      wrapPart(certificates, "claims", (claims) => (request) => {
        return claims({ ...request, lifetimeSeconds: request.lifetimeSeconds >>> 0 });
      }),
  },
  {
    id: "mail/error-names-the-expected-code",
    fault: "The error for a wrong reset code says which one was expected.",
    breaks: ["MAIL-4"],
    alter(parts) {
      const { codes, store } = parts;
      const drawn = new Map<string, string>();
      wrapPart(codes, "compose", (compose) => (purpose, to, code) => {
        drawn.set(codes.hash(code), code);
        return compose(purpose, to, code);
      });
      alterAnswers(parts, (answer, { path, body }) => {
        const request = parseJson(body);
        if (path !== ROUTES.commitReset.path || answer.status !== 403 || !isObject(request)) return answer;
        const staging = store.stagings.find(codes.hash(String(request.secret)));
        return { ...answer, body: { ...answer.body, detail: `Expected ${drawn.get(staging?.codeHash ?? "")}` } };
      });
    },
  },
  {
    id: "http/trailer-is-refused",
    fault: "Its reader of chunks takes nothing between the last one and the empty line.",
    breaks: ["HTTP-4"],
    alter: ({ router }) =>
      wrapPart(
        router,
        "answer",
        (answer) => async (call) => (call.headers.trailer ? refuse("invalid-request") : answer(call)),
      ),
  },
  {
    id: "http/huge-exponent-is-a-crash",
    fault: "The exception of its decimal type for an exponent beyond 32 bits is not caught.",
    breaks: ["HTTP-3"],
    alter: reading("markAddress", (body) => (/[[,]-?1e\d{10}/.test(body.toString()) ? refuse("internal") : body)),
  },
  {
    id: "record/bare-form-may-be-upper-case",
    fault: "The branch for a bare WSUK decodes hex of either case.",
    breaks: ["CRED-2"],
    alter: (parts) =>
      reviveRequests(parts, (field, value) =>
        field === "WSUK" && /^02/.test(String(value)) && typeof value === "string" ? value.toLowerCase() : value,
      ),
  },
  {
    id: "srp/refusal-says-where-m1-differs",
    fault: "The refusal of a wrong M1 names the first byte that differs.",
    breaks: ["SRP-7"],
    alter: ({ srp }) =>
      wrapPart(srp, "isProved", () => ({ M1 }, proof) => {
        const at = fromHex(proof).findIndex((byte, index) => byte !== M1[index]);
        if (at >= 0) throw new ProblemError("invalid-proof", `M1 differs at byte ${at}`);
        return true;
      }),
  },
];
