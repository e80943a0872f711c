import { inspect } from "node:util";
import { deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { base32 } from "@scure/base";

const hex = (byte) => byte.toString(16).padStart(2, "0");
const replacing = (pattern, write) => (bytes) =>
  Buffer.from(
    bytes.toString("latin1").replace(pattern, (sign) => write(sign.charCodeAt(0), sign)),
    "latin1",
  );
export const wrap = (text, width, ending) => text.match(new RegExp(`.{1,${width}}`, "gs")).join(ending);
const MYSQL = { "\0": "0", "\n": "n", "\r": "r", "\x1a": "Z" };
const WHOLE = { maxArrayLength: null, maxStringLength: null };

/** Each writes bytes as bytes, so that any can hold any other. */
export const PRINTERS = Object.entries({
  hex: (bytes) => bytes.toString("hex"),
  "wrapped hex": (bytes) => wrap(bytes.toString("hex").toUpperCase(), 61, "\n"),
  base64: (bytes) => bytes.toString("base64"),
  "base64url in a path": (bytes) => `/v1/token-${bytes.toString("base64url")}`,
  "wrapped base64": (bytes) => wrap(bytes.toString("base64"), 76, "\r\n"),
  base32: (bytes) => base32.encode(bytes),
  "Latin-1 in JSON": (bytes) => JSON.stringify({ key: bytes.toString("latin1") }),
  "Latin-1 in UTF-8": (bytes) => bytes.toString("latin1"),
  "an inspected string": (bytes) => inspect(bytes.toString("latin1"), WHOLE),
  "an inspected array": (bytes) => inspect(new Uint8Array(bytes), WHOLE),
  "a typed array in JSON": (bytes) => JSON.stringify(new Uint8Array(bytes)),
  "a Buffer": (bytes) => `<Buffer ${[...bytes].map(hex).join(" ")}>`,
  "C in octal": replacing(/[^ -~]|["\\]/g, (byte) => `\\${byte.toString(8).padStart(3, "0")}`),
  "C in hex": replacing(/[^ -~]|["\\]/g, (byte) => `\\x${hex(byte)}`),
  MySQL: replacing(new RegExp(`[${Object.keys(MYSQL).join("")}'"\\\\]`, "g"), (_, sign) => `\\${MYSQL[sign] ?? sign}`),
  SQL: replacing(/'/g, () => "''"),
  "a form": replacing(/\W/g, (byte) => (byte === 32 ? "+" : `%${hex(byte)}`)),
  XML: replacing(/[^\w ]/g, (byte) => `&#${byte};`),
  "quoted-printable": (bytes) =>
    String(replacing(/[^!-<>-~]/g, (byte) => `=${hex(byte).toUpperCase()}`)(bytes)).replace(
      /(?:=..|.){25}/g,
      "$&=\r\n",
    ),
  gzip: gzipSync,
  zlib: deflateSync,
  deflate: deflateRawSync,
}).map(([name, print]) => [name, (bytes) => Buffer.from(print(bytes))]);
