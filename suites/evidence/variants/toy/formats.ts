import { decode, encode } from "@msgpack/msgpack";
import type { Fields, Habits } from "./habits.js";

interface Format {
  write(fields: Fields): Buffer;
  read(bytes: Buffer): Fields;
}

const mapped = <From, To>(fields: Readonly<Record<string, From | undefined>>, map: (value: From) => To) =>
  Object.fromEntries(
    Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, map(value)]])),
  );

const typed = (text: string): string | number => (/^[1-9]\d{0,9}$/.test(text) ? Number(text) : text);
const binary = (text: string) => (/^([0-9a-f]{2}){16,}$/.test(text) ? Buffer.from(text, "hex") : typed(text));
const untyped = (value: unknown): string =>
  value instanceof Uint8Array ? Buffer.from(value).toString("hex") : String(value);

const FORMATS: Record<NonNullable<Habits["format"]>, Format> = {
  json: {
    write: (fields) => Buffer.from(JSON.stringify(mapped(fields, typed))),
    read: (bytes) => mapped(JSON.parse(String(bytes)), untyped),
  },
  form: {
    write: (fields) => Buffer.from(String(new URLSearchParams(mapped(fields, String)))),
    read: (bytes) => Object.fromEntries(new URLSearchParams(String(bytes))),
  },
  messagepack: {
    write: (fields) => Buffer.from(encode(mapped(fields, binary))),
    read: (bytes) => mapped(decode(bytes) as Record<string, unknown>, untyped),
  },
};

export const formatOf = ({ format = "json" }: Habits): Format => FORMATS[format];
