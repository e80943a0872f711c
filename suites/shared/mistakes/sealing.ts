import { createDecipheriv } from "node:crypto";
import { concat, fromHex, fromInteger, toHex } from "../../../src/crypto/bytes.js";
import { platform } from "../../../src/crypto/platform/index.js";
import { deriveSiteKey } from "../../../src/crypto/site-data.js";
import { frameInputs } from "../../../src/protocol/channel.js";
import { compute, type Library, type RequestOf, type VectorCase } from "../../../src/vectors/format.js";
import { allHex, channelOf, reference, siteKey } from "../../../src/vectors/reference.js";
import { bytes, refusal, refuseUnless } from "../../../src/vectors/second/refuse.js";
import { hkdf, L } from "../../../src/vectors/second/symmetric.js";
import { HKDF_MISTAKES, type HkdfMistake } from "./hkdf.js";
import { always, fitted, type Mistake, mistake } from "./mistake.js";

// Site data and frames, which are both AES-256-GCM.

type Gcm = Record<"key" | "nonce" | "aad", Uint8Array>;
type Open = (inputs: Gcm, sealed: Uint8Array) => Uint8Array;

const NOTHING = new Uint8Array();

/** Takes the last 16 bytes for the tag, or all that there is. */
const openWithAnyTag: Open = ({ key, nonce, aad }, sealed) => {
  const [encrypted, tag] = [sealed.subarray(0, -16), sealed.subarray(-16)];
  try {
    const decipher = createDecipheriv("aes-256-gcm", key, nonce, { authTagLength: tag.length });
    decipher.setAAD(aad).setAuthTag(tag);
    return concat(decipher.update(encrypted), decipher.final());
  } catch {
    throw refusal();
  }
};

const open: Open = (inputs, sealed) => {
  refuseUnless(sealed.length >= 16);
  return openWithAnyTag(inputs, sealed);
};

const openWithoutTag: Open = ({ key, nonce }, sealed) => {
  refuseUnless(sealed.length >= 16);
  return createDecipheriv("aes-256-gcm", key, nonce).update(sealed.subarray(0, -16));
};

function encrypting(
  id: string,
  does: string,
  change: (inputs: Gcm, request: RequestOf<"encryptSiteData">) => Partial<Gcm & { header: Uint8Array }>,
): Mistake {
  return mistake(`site-data/${id}`, "DATA-1", does, {
    async encryptSiteData(request) {
      const right = deriveSiteKey(siteKey(request));
      const inputs = { ...right, nonce: bytes(request.nonce, 12), aad: right.header };
      const { key, nonce, aad, header } = { ...inputs, ...change(inputs, request) };
      return allHex({
        ciphertext: concat(header, nonce, await platform.gcmSeal(key, nonce, fromHex(request.data), aad)),
      });
    },
  });
}

/** `checked` says which bytes of the header are compared with the expected one. */
function decrypting(id: string, does: string, checked: (place: number) => boolean, opener: Open): Mistake {
  return mistake(`site-data/${id}`, "DATA-2", does, {
    decryptSiteData(request) {
      const { key, header } = deriveSiteKey(siteKey(request));
      const whole = fromHex(request.ciphertext);
      refuseUnless(header.every((byte, place) => !checked(place) || byte === whole[place]));
      return allHex({
        data: opener({ key, nonce: whole.subarray(10, 22), aad: whole.subarray(0, 10) }, whole.subarray(22)),
      });
    },
  });
}

function derivingSiteKeys({ id, does, derive }: HkdfMistake): Mistake {
  const keyed = (request: Omit<RequestOf<"decryptSiteData">, "ciphertext">) => {
    const output = derive(fromHex(request.domainKey), "site-data", 40);
    const header = concat(deriveSiteKey(siteKey(request)).header.subarray(0, 2), output.subarray(32));
    return { key: output.subarray(0, 32), aad: header, header };
  };
  const { handlers, ...named } = encrypting(id, does, (_inputs, request) => keyed(request));
  const decryptSiteData: Library["decryptSiteData"] = (request) => {
    const [inputs, whole] = [keyed(request), fromHex(request.ciphertext)];
    return allHex({ data: open({ ...inputs, nonce: whole.subarray(10, 22) }, whole.subarray(22)) });
  };
  const changes = (vector: VectorCase) => compute(handlers, "encryptSiteData", { ...vector, nonce: "00".repeat(12) });
  return { ...named, handlers: { ...handlers, decryptSiteData }, probe: { op: "decryptSiteData", changes } };
}

type Frame = Omit<RequestOf<"sealFrame">, "body">;

const inputsOf = (frame: Frame): Gcm => frameInputs(...channelOf(frame));

function framing(id: string, does: string, change: (inputs: Gcm, frame: Frame) => Partial<Gcm>): Mistake {
  const changed = (frame: Frame): Gcm => ({ ...inputsOf(frame), ...change(inputsOf(frame), frame) });
  const handlers: Mistake["handlers"] = {
    async sealFrame(request) {
      const { key, nonce, aad } = changed(request);
      return allHex({ sealed: await platform.gcmSeal(key, nonce, fromHex(request.body), aad) });
    },
    openFrame: (request) => allHex({ body: open(changed(request), fromHex(request.sealed)) }),
  };
  return {
    ...mistake(`channel/${id}`, "CHAN-1", does, handlers),
    probe: { op: "openFrame", changes: (vector) => compute(handlers, "sealFrame", vector) },
  };
}

const omitting = (id: string, what: string, start: number, end = Number.POSITIVE_INFINITY): Mistake =>
  framing(`${id}-not-bound`, `leaves ${what} out of a frame's aad`, ({ aad }) => ({
    aad: concat(aad.subarray(0, start), aad.subarray(end)),
  }));

const opening = (id: string, does: string, opener: Open): Mistake =>
  mistake(`channel/${id}`, "CHAN-1", does, {
    openFrame: (request) => allHex({ body: opener(inputsOf(request), fromHex(request.sealed)) }),
  });

export const sealingMistakes: Mistake[] = [
  ...always(
    ...HKDF_MISTAKES.map(derivingSiteKeys),
    encrypting("no-aad", "does not authenticate the header of site data", () => ({ aad: NOTHING })),
    encrypting("nonce-in-aad", "puts the nonce in the aad of site data", ({ aad, nonce }) => ({
      aad: concat(aad, nonce),
    })),
    encrypting("domain-key-as-key", "encrypts site data with the domain key itself", (_inputs, { domainKey }) => ({
      key: fromHex(domainKey),
    })),
    encrypting("one-category", "marks all site data as Secure", ({ aad }) => ({
      aad: aad.with(1, 1),
      header: aad.with(1, 1),
    })),
    encrypting(
      "key-id-first",
      "takes the key id from the start of HKDF's output, not its end",
      ({ aad }, { domainKey }) => {
        const output = hkdf(fromHex(domainKey), "", L("site-data"), 40);
        const header = concat(aad.subarray(0, 2), output.subarray(0, 8));
        return { key: output.subarray(8), aad: header, header };
      },
    ),
    mistake("site-data/tag-first", "DATA-1", "puts the tag before the encrypted bytes", {
      async encryptSiteData(request) {
        const whole = (await reference.encryptSiteData(request)).ciphertext;
        return { ciphertext: whole.slice(0, 44) + whole.slice(-32) + whole.slice(44, -32) };
      },
    }),
  ),
  mistake("site-data/nonce-of-any-length", "DATA-1", "pads or cuts a nonce that is not 12 bytes", {
    encryptSiteData: (request) => reference.encryptSiteData({ ...request, nonce: fitted(request.nonce, 12) }),
  }),
  mistake(
    "site-data/empty-data-refused",
    "DATA-1",
    "refuses a ciphertext of exactly 38 bytes, which holds empty data",
    {
      decryptSiteData: (request) =>
        reference.decryptSiteData({ ...request, ciphertext: request.ciphertext.length > 76 ? request.ciphertext : "" }),
    },
  ),
  decrypting("version-unchecked", "does not look at the version of site data", (place) => place !== 0, open),
  decrypting(
    "header-chooses-category",
    "lets the header choose the category, not the site",
    (place) => place !== 1,
    open,
  ),
  decrypting("key-id-unchecked", "does not compare the key id", (place) => place < 2, open),
  decrypting("tag-unchecked", "does not check the tag of site data", () => true, openWithoutTag),
  decrypting("short-tag", "accepts a GCM tag of under 16 bytes", () => true, openWithAnyTag),

  ...always(
    ...HKDF_MISTAKES.map(({ id, does, derive }) =>
      framing(id, does, (_inputs, { K, status }) => ({
        key: derive(fromHex(K), status ? "channel-response" : "channel-request", 32),
      })),
    ),
    framing("one-key", "seals both directions with the request key", (_inputs, frame) => ({
      key: inputsOf({ ...frame, status: 0 }).key,
    })),
    framing("keys-swapped", "swaps the request and response keys", (_inputs, frame) => ({
      key: inputsOf({ ...frame, status: frame.status ? 0 : 200 }).key,
    })),
    framing("k-as-key", "seals with K itself", (_inputs, { K }) => ({ key: fromHex(K) })),
    framing("little-endian-nonce", "writes seq into the nonce little-endian", ({ nonce }) => ({
      nonce: nonce.toReversed(),
    })),
    framing("nonce-padded-right", "writes seq into the first 8 bytes of the nonce, not the last", ({ nonce }) => ({
      nonce: fromHex(fitted(toHex(nonce.subarray(4)), 12)),
    })),
    framing("login-id-as-hex", "puts the hex text of the login id in the aad", ({ aad }, { loginId }) => ({
      aad: concat(Buffer.from(loginId), aad.subarray(16)),
    })),
    framing("no-aad", "seals a frame without aad", () => ({ aad: NOTHING })),
    framing("method-missing", "leaves the method and its space out of a frame's aad", ({ aad }, { path }) => ({
      aad: concat(aad.subarray(0, 26), Buffer.from(path)),
    })),
    framing(
      "space-missing",
      "leaves the space between the method and the path out of a frame's aad",
      ({ aad }, { method, path }) => ({
        aad: concat(aad.subarray(0, 26), Buffer.from(method + path)),
      }),
    ),
    framing("little-endian-aad", "writes seq and the status into the aad little-endian", ({ aad }) => ({
      aad: concat(aad.subarray(0, 16), aad.slice(16, 24).reverse(), aad.slice(24, 26).reverse(), aad.subarray(26)),
    })),
    omitting("login", "the login id", 0, 16),
    omitting("seq", "seq", 16, 24),
    omitting("status", "the status", 24, 26),
    omitting("path", "the method and the path", 26),
  ),
  framing("seq-of-32-bits", "keeps only the low 32 bits of seq", ({ aad }, { seq }) => {
    const nonce = fromInteger(BigInt(seq % 2 ** 32), 12);
    return { nonce, aad: concat(aad.subarray(0, 16), nonce.subarray(4), aad.subarray(24)) };
  }),
  framing("status-always-200", "puts 200 in the aad of every answer, not its real status", (_inputs, frame) =>
    inputsOf({ ...frame, status: frame.status && 200 }),
  ),
  framing("status-of-one-byte", "keeps only the low byte of the status", ({ aad }) => ({ aad: aad.with(24, 0) })),
  opening("tag-unchecked", "does not check the tag of a frame", openWithoutTag),
  opening("short-tag", "accepts a GCM tag of under 16 bytes", openWithAnyTag),
];
