import type { Records } from "../../../../src/client/records.js";
import { fromHex, isObject, parseJson, utf8 } from "../../../../src/crypto/bytes.js";
import { platform } from "../../../../src/crypto/platform/index.js";
import { unwrap, wrapFormOf } from "../../../../src/crypto/wrap.js";
import { pinOf } from "../../../../src/protocol/pins.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { beforeSchema, onCall, onKeyring, onTransport, refuse, without } from "../../alterations/client-surgery.js";
import type { Mutant } from "../mutant.js";
import { mutant } from "./mutant.js";

/** Clients that misread an answer at one place. */
export const answerMutants: readonly Mutant[] = [
  mutant(
    "answer/bad-hex-is-no-bytes",
    "HTTP-7",
    "A staging's secret with a digit that is not hex decodes to no bytes.",
    ({ wire }) =>
      wrapPart(wire, "parse", (parse) => (name, response) => {
        const { secret } = Object(parseJson(response.body));
        return name === "StageResetResponse" && /^(?=.*[g-z]).{64}$/.test(secret)
          ? Object({ secret: "" })
          : parse(name, response);
      }),
  ),

  mutant(
    "answer/only-the-first-entry-is-checked",
    "HTTP-7",
    "It coerces `verified` in all entries of a list but the first.",
    (parts) =>
      beforeSchema(parts, (message) => {
        const { addresses } = message;
        if (!Array.isArray(addresses)) return message;
        return {
          addresses: addresses.map((entry, index) =>
            index > 0 && isObject(entry) ? { ...entry, verified: Boolean(entry.verified) } : entry,
          ),
        };
      }),
  ),

  mutant(
    "answer/change-reads-any-wrap",
    "WRAP-4",
    "In a change, and only there, it takes the wrap from the first byte of WSUK.",
    (parts) =>
      onKeyring(parts, (keyring) =>
        wrapPart(keyring, "changePassword", (change) => (secret) => {
          const byForm: Records["unwrap"] = (keys, WSUK) => unwrap(keys, WSUK, wrapFormOf(WSUK) ?? "hmac");
          return without(parts.records, { unwrap: byForm }, () => change(secret));
        }),
      ),
  ),

  mutant("answer/bad-utf-8-is-replaced", "HTTP-7", "It reads bytes that are no UTF-8 as U+FFFD.", ({ wire }) =>
    wrapPart(
      wire,
      "parse",
      (parse) => (name, response) => parse(name, { ...response, body: utf8(Buffer.from(response.body).toString()) }),
    ),
  ),

  mutant(
    "answer/error-without-a-code-is-a-success",
    "DEVICE-1",
    "It takes a 409 for an error only if its body has a `code`.",
    ({ wire }) =>
      wrapPart(wire, "interpret", (interpret) => (name, response, sealed) => {
        const lacksCode = response.status === 409 && !("code" in Object(parseJson(response.body)));
        return interpret(name, lacksCode ? { ...response, status: 200 } : response, sealed);
      }),
  ),

  mutant(
    "answer/m2-differences-cancel",
    "SRP-13",
    "It joins the differences in M2 by xor, so that two can cancel.",
    ({ handshakes }) => {
      const summary = (bytes: Uint8Array) =>
        Uint8Array.of(
          bytes.reduce((sum, byte) => sum ^ byte),
          ...[0, 16].map((at) => (bytes[at] ?? 0) & 1),
        );
      handshakes.requireServerProof = ({ M2 }, proof) =>
        void (platform.equal(summary(M2), summary(fromHex(proof))) || refuse("M2 is wrong"));
    },
  ),

  mutant("answer/pin-is-compared-in-part", "TOKEN-5", "It compares only the first half of a pin.", (parts) => {
    parts.isPinned = (socket) =>
      parts.config.pins.some((pin) => pinOf(socket.getPeerX509Certificate()).startsWith(pin.slice(0, 32)));
  }),

  mutant("answer/names-are-read-in-any-case", "HTTP-6", "It takes an unknown field `ruk` for RUK.", (parts) =>
    beforeSchema(parts, (message) =>
      "RUK" in message && "ruk" in message ? { ...message, RUK: message.ruk } : message,
    ),
  ),

  mutant(
    "answer/reads-only-a-mebibyte",
    "ADDR-12",
    "It refuses a body of over 1 MiB, which a long list can be.",
    (parts) =>
      onTransport(parts.wire, (send) => async (url, json) => {
        const response = await send(url, json);
        return response.body.length > 2 ** 20 ? refuse("The response is too long") : response;
      }),
  ),

  mutant(
    "answer/secret-loses-its-leading-zeros",
    "DEVICE-1",
    "It keeps a staging's secret as a number, and pads it on the wrong side.",
    (parts) =>
      onCall(parts, "commitReset", (request, send) =>
        send({ ...request, secret: request.secret.replace(/^(0000)(.*)/, "$2$1") }),
      ),
  ),
];
