/** Bytes that were written as text, and the way to write others alike. */
export interface Encoded {
  readonly bytes: Buffer;
  encode(bytes: Uint8Array): string;
}

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const LETTERS_AND_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";

function fromHex(text: string): Encoded | undefined {
  const isUuid = UUID.test(text);
  const digits = isUuid ? text.replaceAll("-", "") : text;
  // A long number may have lost a leading zero.
  if (!/^[0-9a-f]{16,}$/i.test(digits) || (digits.length % 2 === 1 && digits.length < 64)) return undefined;
  return {
    bytes: Buffer.from(digits.length % 2 === 1 ? `0${digits}` : digits, "hex"),
    encode(bytes) {
      const plain = Buffer.from(bytes).toString("hex");
      const written = isUuid ? plain.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-") : plain;
      return /[A-F]/.test(text) ? written.toUpperCase() : written;
    },
  };
}

function fromBase64(text: string): Encoded | undefined {
  const isPadded = text.endsWith("=") || (text.length % 4 === 0 && !/[_-]/.test(text));
  const alphabet = /[+/]/.test(text) || (isPadded && !/[_-]/.test(text)) ? "base64" : "base64url";
  const encode = (bytes: Uint8Array): string => {
    const bare = Buffer.from(bytes).toString(alphabet).replace(/=+$/, "");
    return isPadded ? bare.padEnd(4 * Math.ceil(bare.length / 4), "=") : bare;
  };
  const bytes = Buffer.from(text, "base64");
  return encode(bytes) === text ? { bytes, encode } : undefined;
}

/** Random characters in no known encoding stand for themselves. */
function fromToken(text: string): Encoded {
  const character = (byte: number): string => {
    const plain = String.fromCharCode(byte);
    return /[0-9a-z]/.test(plain) || text.includes(plain) ? plain : (LETTERS_AND_DIGITS[byte % 36] ?? "");
  };
  return { bytes: Buffer.from(text), encode: (bytes) => Array.from(bytes, character).join("") };
}

/** Reads text that looks like 8 or more random bytes. */
export function decodeOpaque(text: string): Encoded | undefined {
  const isMixed = /[\d+=]/.test(text) || (text.match(/[A-Z]/g) ?? []).length > 3;
  const isWordy = /^[A-Z_]+$/.test(text) || /^[a-z]{3,}([_/-][a-z0-9]{1,8})+$/i.test(text);
  const mayBeRandom = /^[\w+/-]{15,}={0,2}$/.test(text) && isMixed && !(isWordy && text.length < 22);
  return fromHex(text) ?? (mayBeRandom ? (fromBase64(text) ?? fromToken(text)) : undefined);
}
