import { isUtf8 } from "node:buffer";
import { decodeOpaque } from "./encodings.js";
import {
  fromJson,
  fromMessagePack,
  partsOfDelimited,
  partsOfForm,
  partsOfList,
  partsOfMap,
  through,
  toMessagePack,
} from "./formats.js";
import type { Field, Kind, Parts, Slot, Value } from "./value.js";

const MOST_FIELDS = 3000;
const MOST_DEPTH = 24;
const ADDRESS = /:\/\/|@|^([\w-]+\.)+[a-z]{2,12}(:\d+)?(\/|$)|^(\d+(\.\d+){3}|localhost)\b|^\/\w+\/\w+\//;
const DATE = /^\d{4}-\d\d-\d\d([T ]|$)|^\w{3}, \d\d \w{3} \d{4}/;

type Written = Pick<Field<unknown>, "bytes" | "text">;

const isByte = (value: Value): boolean => Number.isInteger(value) && Number(value) >= 0 && Number(value) < 256;
const isText = (bytes: Buffer): boolean => isUtf8(bytes) && !/[^\P{Cc}\s]/u.test(String(bytes));

/** Takes a value apart through every layer of JSON, forms, MessagePack, hex, base64 and delimiters. */
class Reader<Whole> {
  readonly fields: Field<Whole>[] = [];

  constructor(readonly toward?: string) {}

  read(value: Value, slot: Slot<Whole>, depth: number): void {
    if (this.fields.length >= MOST_FIELDS || depth > MOST_DEPTH) return;
    if (this.toward !== undefined && !this.toward.startsWith(slot.path)) return;
    if (typeof value === "string") this.#readText(value, slot, depth);
    else if (value instanceof Uint8Array) this.#readBytes(Buffer.from(value), slot, depth);
    else if (typeof value === "number") this.#add("number", value, slot);
    else if (typeof value === "boolean") this.#add("flag", value, slot);
    else if (value === null) return;
    else if (!Array.isArray(value)) this.#group(value, slot, partsOfMap(value as Record<string, Value>, slot), depth);
    else if (value.length < 8 || !value.every(isByte)) this.#group(value, slot, partsOfList(value, slot), depth);
    else {
      const asList = through(slot, (bytes) => [...(bytes as Uint8Array)]);
      this.#readBytes(Buffer.from(value), asList, depth);
    }
  }

  #add(kind: Kind, value: Value, { path, put }: Slot<Whole>, written: Written = {}): void {
    this.fields.push({ path, put, place: path.replace(/\[\d+\]/g, "[]"), kind, value, ...written });
  }

  #group(value: Value, slot: Slot<Whole>, parts: Parts<Whole>, depth: number, written?: Written): void {
    this.#add("group", value, slot, written);
    for (const [part, place] of parts) this.read(part, place, depth + 1);
  }

  /** The outermost field of what a layer holds also stands for the layer. */
  #inside(read: () => void, written: Written): void {
    const at = this.fields.length;
    read();
    const outermost = this.fields[at];
    if (outermost) this.fields[at] = { ...written, ...outermost };
  }

  #readBytes(bytes: Buffer, slot: Slot<Whole>, depth: number, text?: string): void {
    const packed = fromMessagePack(bytes);
    // A short value may be text by chance, unless nothing has been decoded yet.
    if (isText(bytes) && (text === undefined || bytes.length >= 20 || fromJson(String(bytes)))) {
      const asBytes = through(slot, (value) => Buffer.from(String(value)));
      this.#inside(() => this.read(String(bytes), asBytes, depth + 1), { bytes, text });
    } else if (packed) this.#inside(() => this.read(packed, through(slot, toMessagePack), depth + 1), { bytes, text });
    else this.#add("opaque", bytes, slot, { bytes, text });
  }

  #readText(text: string, slot: Slot<Whole>, depth: number): void {
    const json = fromJson(text);
    const encoded = json ? undefined : decodeOpaque(text);
    if (json) this.#inside(() => this.read(json, through(slot, JSON.stringify), depth + 1), { text });
    else if (DATE.test(text)) this.#add("word", text, slot, { text });
    else if (/^\d{1,15}$/.test(text)) {
      const asText = through(slot, (value) => String(value).padStart(text.startsWith("0") ? text.length : 0, "0"));
      this.#add("number", Number(text), asText, { text });
    } else if (encoded) {
      const { bytes, encode } = encoded;
      const asText = through(slot, (other) => encode(other as Uint8Array));
      if (String(bytes) === text) this.#add("opaque", bytes, asText, { bytes, text });
      else this.#readBytes(bytes, asText, depth, text);
    } else this.#readPieces(text, slot, depth);
  }

  #readPieces(text: string, slot: Slot<Whole>, depth: number): void {
    const form = partsOfForm(text, slot);
    const parts = form ?? partsOfDelimited(text, slot);
    const holdsValues = form || parts?.some(([part]) => /\d/.test(String(part)) || decodeOpaque(String(part)));
    if (!form && ADDRESS.test(text) && !text.startsWith("<")) this.#add("address", text, slot, { text });
    else if (parts && holdsValues) this.#group(text, slot, parts, depth, { text });
    else this.#add("word", text, slot, { text });
  }
}

/** Every field in `value`, each group before its members. With `toward`, only those on the way to that path. */
export function fieldsIn<Whole>(value: Value, slot: Slot<Whole>, toward?: string): Field<Whole>[] {
  const reader = new Reader<Whole>(toward);
  reader.read(value, slot, 0);
  return reader.fields;
}
