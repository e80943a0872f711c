import { freshName } from "../../../src/harness/mail/mailbox.js";
import { RULES } from "../../shared/rules/catalogue.js";
import { raw } from "../../shared/rules/json-text.js";
import { adding, JSON_FORMS, nested, UNKNOWN_FIELDS } from "../../shared/rules/lawful-bodies.js";
import { nonJson, nonObjects, nonUtf8 } from "../../shared/rules/malformed-bodies.js";
import { auditedTour } from "../cases/values/audited-tour.js";
import { type Assault, refusing } from "../cases/values/refusals.js";
import { expectEachForm, inEnvelope, inRequest } from "../cases/values/rewriting.js";
import { expectRefusal } from "../driver/reply.js";
import { serverCheck as check } from "../driver/server.js";
import { sendHonestly } from "../driver/tour.js";
import { answerChecks } from "./answers.js";
import { framingChecks } from "./framing.js";

const coerces = "Validate each body against its schema in spec/schemas/messages.schema.json, with coercion off.";
const layers = ["request", "envelope"] as const;

const refuses = (id: string, hint: string, assault: Assault) =>
  check(`server/http/${id}`, { covers: ["HTTP-2", "ERR-2"], hint, searches: true }, refusing(assault));

/** Enough to overflow the stack of a parser that recurses without a limit. */
const OVERFLOWING_LEVELS = 30_000;

export const httpChecks = [
  ...answerChecks,

  refuses("refuses-non-objects", coerces, { bodies: nonObjects, layers }),
  refuses("refuses-lenient-json", "Put the parser in its strict mode, and have it read to the end of the body.", {
    bodies: nonJson,
    layers,
  }),
  refuses("refuses-invalid-utf8", "Decode the whole body with a decoder that fails, and does not substitute U+FFFD.", {
    bodies: nonUtf8,
    rules: RULES.encoding,
    layers,
  }),
  refuses("refuses-missing-fields", coerces, { rules: RULES.presence }),
  refuses("refuses-wrong-types", coerces, { rules: RULES.types }),
  refuses("refuses-values-out-of-range", "Compare the whole value with the schema, before any cast or conversion.", {
    rules: RULES.ranges,
  }),
  refuses(
    "refuses-loose-hex",
    "Match the whole value against the schema's pattern. In Python and Ruby, $ also matches before a newline.",
    { rules: RULES.hex },
  ),

  check(
    "server/http/ignores-unknown-fields",
    { covers: ["HTTP-3"], hint: "Let the parser ignore fields that it does not know, at every depth.", searches: true },
    (server) => expectEachForm(server, inRequest, UNKNOWN_FIELDS),
  ),

  check(
    "server/http/stray-fields-have-no-effect",
    {
      covers: ["HTTP-3"],
      hint: "Read only the fields of this route's schema, and bind no body to a row.",
      searches: true,
    },
    async (server) => {
      const { random } = server;
      const bystander = await server.newAccount({ accountId: freshName() });
      const { accountId, address, login } = bystander;
      const { credentials } = server.newPassword({ method: "token", kdf: "test" });
      const anywhere = { accountId, address, RUK: random.hex(32), verified: true, recovery: false };
      const atTheTop = {
        ...credentials,
        credentials,
        addresses: [{ address, verified: true, recovery: true }],
        loginId: login.loginId,
        email: address,
        active: true,
        pending: false,
        seq: 1,
        code: random.hex(16),
        secret: random.hex(32),
      };
      const write = adding((_known, level) => ({ ...anywhere, ...(level === 1 && atTheTop) }));
      const forms = { "the fields of other messages": write };
      for (const send of [inRequest, inEnvelope]) await expectEachForm(server, send, forms);
      const when = "after another account's requests named this one";
      await bystander.expectKeys(login, when);
      await bystander.expectAddresses([{ address, verified: true, recovery: true }], when);
    },
  ),

  check(
    "server/http/reads-any-json-form",
    { covers: ["HTTP-3"], hint: "Use a JSON parser, and judge the parsed value.", searches: true },
    async (server) => {
      for (const send of [inRequest, inEnvelope]) await expectEachForm(server, send, JSON_FORMS);
    },
  ),

  check(
    "server/http/survives-deep-nesting",
    { covers: ["HTTP-3"], hint: "Limit the parser's depth, and answer invalid-request beyond it.", searches: true },
    async (server) => {
      // A level takes two bytes, and twice that in a seal. The request itself takes up to 3,000.
      const levels = Math.min(OVERFLOWING_LEVELS, (server.discovery.limits.bodyBytes - 3000) >> 2);
      const atTheTop = (value: unknown) => adding((_known, level) => (level === 1 ? { "x-optional": value } : {}));
      // Python converts no more than 4,300 digits, and Java's BigDecimal no exponent beyond 32 bits.
      const huge = raw(`[1e400,-1e${2 ** 32},${"9".repeat(Math.min(4400, levels))}]`);
      const forms = Object.entries({
        [`a request that nests to ${levels} levels`]: atTheTop([raw("1e400"), nested(levels - 1)]),
        "a request with numbers beyond a 64-bit float": atTheTop(huge),
      });
      for (const send of [inRequest, inEnvelope]) {
        await auditedTour(
          server,
          async (stop) => {
            for (const [what, write] of forms) {
              const reply = await send(stop, write);
              if (reply.status === 200) return reply;
              const reachesRoute = reply.reachesRoute && send === inRequest;
              await expectRefusal({ ...reply, reachesRoute }, "invalid-request", what);
            }
            return sendHonestly(stop);
          },
          "a request with deep nesting or huge numbers",
        );
      }
    },
  ),

  ...framingChecks,
];
