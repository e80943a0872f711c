import schema from "../../../../spec/schemas/messages.schema.json" with { type: "json" };
import { isObject, parseJson, utf8 } from "../../../../src/crypto/bytes.js";
import type { Messages } from "../../../../src/protocol/messages.js";
import { ROUTES } from "../../../../src/protocol/routes.js";
import type { Answer } from "../../../../src/server/answer.js";
import type { Parts } from "../../../../src/server/parts.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { alterAnswers, announce, isRefusal, refuse, reviveRequests } from "../../alterations/server-surgery.js";
import type { Fault } from "./fault.js";
import { onePlaceFaults } from "./one-place.js";

const withHeader = (answer: Answer, name: string, value: string): Answer => ({
  ...answer,
  headers: { ...answer.headers, [name]: value },
});

/** Also those that the framework raises before any route runs. */
const alterFailures = ({ router }: Parts, change: (answer: Answer, error: unknown) => Answer) =>
  wrapPart(router, "failure", (failure) => (error) => change(failure(error), error));

const refusingUnknownFields = (isStrict: (message: keyof Messages) => boolean) => (parts: Parts) =>
  reviveRequests(parts, (field, value, message) => {
    if (field !== "" || !isObject(value) || !isStrict(message)) return value;
    const definition = schema.$defs[message];
    const known = "properties" in definition ? definition.properties : {};
    return Object.keys(value).every((name) => name in known) ? value : refuse("invalid-request");
  });

const tidyingHex = (pattern: RegExp, tidy: (text: string) => string) => (parts: Parts) =>
  reviveRequests(parts, (_field, value) => (typeof value === "string" && pattern.test(value) ? tidy(value) : value));

export const httpFaults: Fault[] = [
  ...onePlaceFaults,
  {
    id: "http/commit-answers-201",
    fault: "A commit is answered with 201.",
    breaks: ["HTTP-1"],
    alter: (parts) =>
      alterAnswers(parts, (answer, { path }) =>
        path === ROUTES.commitReset.path && answer.status === 200 ? { ...answer, status: 201 } : answer,
      ),
  },
  {
    id: "http/success-is-text",
    fault: "It writes JSON as a string, which the framework sends as text/plain.",
    breaks: ["HTTP-1"],
    alter: (parts) =>
      alterAnswers(parts, (answer) =>
        answer.status === 200 ? withHeader(answer, "content-type", "text/plain; charset=utf-8") : answer,
      ),
  },
  {
    id: "http/flags-are-numbers",
    fault: "The list of addresses has SQLite's 0 and 1 for its flags.",
    breaks: ["HTTP-1"],
    alter: ({ router }) =>
      wrapPart(router, "success", (success) => (body) => {
        const asStored = (_field: string, value: unknown) => (typeof value === "boolean" ? Number(value) : value);
        return success(JSON.parse(JSON.stringify(body, asStored)));
      }),
  },
  {
    id: "http/crashes-on-bad-json",
    fault: "The JSON parser's exception is not caught.",
    breaks: ["HTTP-2"],
    alter: ({ input }) =>
      wrapPart(input, "message", (message) => (name, body) => {
        JSON.parse(Buffer.from(body).toString());
        return message(name, body);
      }),
  },
  {
    id: "http/missing-flag-is-false",
    fault: "A missing `recovery` takes the language's zero value.",
    breaks: ["HTTP-2"],
    alter: (parts) =>
      reviveRequests(parts, (field, value, message) =>
        field === "" && message === "MarkedAddress" && isObject(value) ? { recovery: false, ...value } : value,
      ),
  },
  {
    id: "http/coerces-types",
    fault: "Its validator turns strings into the numbers and booleans that the schema wants.",
    breaks: ["HTTP-2"],
    alter: (parts) =>
      reviveRequests(parts, (field, value) =>
        typeof value === "string" && ["seq", "lifetimeSeconds", "recovery"].includes(field)
          ? (parseJson(utf8(value)) ?? value)
          : value,
      ),
  },
  {
    id: "http/takes-a-newline-after-hex",
    fault: "Its patterns end in Python's $, which also matches before a final newline.",
    breaks: ["HTTP-2"],
    alter: tidyingHex(/^[0-9a-f]{32,}\n$/, (text) => text.trimEnd()),
  },
  {
    id: "http/takes-upper-case-seals",
    fault: "The envelope's `sealed` goes straight to a hex decoder that takes either case.",
    breaks: ["HTTP-2"],
    alter: (parts) =>
      reviveRequests(parts, (field, value) =>
        field === "sealed" && typeof value === "string" ? value.toLowerCase() : value,
      ),
  },
  {
    id: "http/seals-have-no-least-length",
    fault: "A `sealed` that is shorter than a tag gets as far as the cipher.",
    breaks: ["HTTP-2"],
    alter: (parts) =>
      reviveRequests(parts, (field, value) =>
        field === "sealed" && typeof value === "string" ? value.padEnd(32, "0") : value,
      ),
  },
  {
    id: "http/refuses-unknown-fields",
    fault: "Its parser refuses a field that the route does not know.",
    breaks: ["HTTP-3"],
    alter: refusingUnknownFields((message) => message !== "SealedRequest"),
  },
  {
    id: "http/refuses-unknown-envelope-fields",
    fault: "A sealed request's envelope has to hold exactly its three fields.",
    breaks: ["HTTP-3"],
    alter: refusingUnknownFields((message) => message === "SealedRequest"),
  },
  {
    id: "http/wants-a-brace-first",
    fault: "It tells an object by the body's first byte, so white space before it is refused.",
    breaks: ["HTTP-3"],
    alter: ({ input }) =>
      wrapPart(input, "message", (message) => (name, body) => {
        return Buffer.from(body).toString().startsWith("{") ? message(name, body) : refuse("invalid-request");
      }),
  },
  {
    id: "http/body-limit-is-lower",
    fault: "It lists a limit of 1 MiB on bodies, behind a proxy that takes 64 KiB.",
    breaks: ["HTTP-4"],
    alter: (parts) => announce(parts, { limits: { ...parts.settings.discovery.limits, bodyBytes: 2 ** 20 } }),
  },
  {
    id: "http/body-limit-is-not-enforced",
    fault: "It lists a limit of 16 KiB on bodies, and leaves the framework at its own.",
    breaks: ["HTTP-4"],
    alter: (parts) => announce(parts, { limits: { ...parts.settings.discovery.limits, bodyBytes: 2 ** 14 } }),
  },
  {
    id: "http/allows-caching",
    fault: "It sends no-cache, which allows storing, in place of no-store.",
    breaks: ["HTTP-5"],
    alter: (parts) => alterAnswers(parts, (answer) => withHeader(answer, "cache-control", "no-cache")),
  },
  {
    id: "http/errors-may-be-cached",
    fault: "Errors bypass the code that sets Cache-Control.",
    breaks: ["HTTP-5"],
    alter: (parts) =>
      alterFailures(parts, ({ headers: { "cache-control": _, ...headers }, ...answer }) => ({ ...answer, headers })),
  },
  {
    id: "http/errors-are-plain-json",
    fault: "Unsealed errors have the media type application/json.",
    breaks: ["ERR-1"],
    alter: (parts) => alterFailures(parts, (answer) => withHeader(answer, "content-type", "application/json")),
  },
  {
    id: "http/too-large-is-plain-json",
    fault: "The framework's own handler answers a body that is too large, with application/json.",
    breaks: ["ERR-1"],
    alter: (parts) =>
      alterFailures(parts, (answer, error) =>
        isRefusal(error, "too-large") ? withHeader(answer, "content-type", "application/json") : answer,
      ),
  },
  {
    id: "http/every-refusal-is-400",
    fault: "Each refusal has the status 400, whatever its code.",
    breaks: ["ERR-1"],
    alter: (parts) =>
      alterFailures(parts, (answer) => ({ ...answer, status: 400, body: { ...answer.body, status: 400 } })),
  },
  {
    id: "http/framework-answers-unknown-paths",
    fault: "An unknown path gets the framework's own 404.",
    breaks: ["ERR-3"],
    alter: (parts) =>
      alterFailures(parts, (answer, error) =>
        isRefusal(error, "not-found") ? { ...answer, body: { detail: "Not Found" } } : answer,
      ),
  },
];
