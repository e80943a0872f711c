import { base64urlnopad } from "@scure/base";
import { isObject, toHex, utf8 } from "../../../../src/crypto/bytes.js";
import { decodeSignedObject } from "../../../../src/crypto/signed-object.js";
import { sealFrame } from "../../../../src/protocol/channel.js";
import type { Problem } from "../../../../src/protocol/messages.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { useIssuerKey } from "../../alterations/server-keys.js";
import { alterAnswers } from "../../alterations/server-surgery.js";
import type { Trait } from "./trait.js";

/** Every list and every object's keys reversed, and one more field in each object. */
function rearranged(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(rearranged).reverse();
  if (!isObject(value)) return value;
  const fields = Object.entries(value).map(([field, inner]) => [field, rearranged(inner)]);
  return { "x-trace": { note: "é😀", hops: [1, null] }, ...Object.fromEntries(fields.reverse()) };
}

/** Indented, and in ASCII alone. */
export const spaciousJson = (value: unknown): string =>
  ` ${JSON.stringify(value, null, "\t")}\r\n`.replace(
    /[/\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`,
  );

export const wordyAnswers: Trait = {
  discovery: { versions: [1, 2], issuer: "id.example.org:8443" },
  alter(parts) {
    const { channel, settings } = parts;
    wrapPart(channel, "seal", (seal) => async (login, frame, answer) => {
      const body = utf8(spaciousJson(rearranged(answer.body)));
      const sealed = toHex(await sealFrame(login.keys, { ...frame, status: answer.status }, body));
      return { ...(await seal(login, frame, answer)), body: { sealed } };
    });
    alterAnswers(parts, ({ status, headers, body }) => {
      const { methods, wraps, kdfs } = settings.discovery;
      const unknownNames = body === settings.discovery && {
        methods: [...methods, "opaque"],
        wraps: [...wraps, "aes-kw"],
        kdfs: [...kdfs, "argon2id"],
      };
      const mediaType = `${headers["content-type"]?.replace("application", "Application")} ; charset=UTF-8`;
      return {
        status,
        headers: { ...headers, "content-type": mediaType, "cache-control": "private, No-Store, max-age=0" },
        body: rearranged({ ...body, ...unknownNames }) as object,
      };
    });
  },
};

/** A problem has `status` and `code` alone. */
export const terseErrors: Trait = {
  alter: ({ router }) =>
    wrapPart(router, "failure", (failure) => (error) => {
      const answer = failure(error);
      const { status, code } = answer.body as Problem;
      return { ...answer, body: { status, code } };
    }),
};

/** Dated almost a minute back, with more in the header and the claims, under a key of an unusual size. */
export const otherCertificates: Trait = {
  async alter(parts) {
    const key = await useIssuerKey(parts);
    wrapPart(parts.certificates, "claims", (claims) => (request) => {
      const { iat, exp, ...rest } = claims(request);
      return { ...rest, iat: iat - 59_000, exp: exp - 59_000 };
    });
    wrapPart(parts.certificates, "sign", (sign) => async (loginId, request) => {
      const { header, claims } = decodeSignedObject((await sign(loginId, request)).certificate) ?? {};
      const objects = [{ typ: "JWT", ...header }, rearranged(claims)];
      const signed = objects.map((object) => base64urlnopad.encode(utf8(spaciousJson(object)))).join(".");
      return { certificate: `${signed}.${base64urlnopad.encode(await key.sign(utf8(signed)))}` };
    });
  },
};
