import { decode, encode } from "@msgpack/msgpack";
import type { Parts, Slot, Value } from "./value.js";

const MOST_PIECES = 200;
const FORM = /^[\w.%[\]-]+=[^&\s]*(&[\w.%[\]-]+=[^&\s]*)*$/;

/** The same slot, for a value that is written there in another form. */
export const through = <Whole>(slot: Slot<Whole>, write: (value: Value) => Value): Slot<Whole> => ({
  path: slot.path,
  put: (value) => slot.put(value === undefined ? undefined : write(value)),
});

function parsed(parse: () => unknown): Value | undefined {
  try {
    const value = parse();
    return typeof value === "object" && value !== null ? (value as Value) : undefined;
  } catch {
    return undefined;
  }
}

export const fromJson = (text: string): Value | undefined =>
  /^\s*[[{]/.test(text) ? parsed(() => JSON.parse(text)) : undefined;

/** Random bytes now and then read as a list or a map, but hardly as one that holds a name or bytes of some length. */
export function fromMessagePack(bytes: Uint8Array): Value | undefined {
  const isListOrMap = ((bytes[0] ?? 0) & 0xe0) === 0x80 || ((bytes[0] ?? 0) & 0xfc) === 0xdc;
  const value = isListOrMap ? parsed(() => decode(bytes)) : undefined;
  const isTelling = ([key, part]: [string, unknown]): boolean =>
    /^[a-z_]+$/i.test(key) ||
    (typeof part === "string" && /^[ -~]{4,}$/.test(part)) ||
    (part instanceof Uint8Array
      ? part.length >= 12
      : Object.entries(Object(part) === part ? Object(part) : {}).some(isTelling));
  return value && Object.entries(value).some(isTelling) ? value : undefined;
}

export const toMessagePack = (value: Value): Value => encode(value);

export function partsOfList<Whole>(list: readonly Value[], { path, put }: Slot<Whole>): Parts<Whole> {
  const slotAt = (at: number): Slot<Whole> => ({
    path: `${path}[${at}]`,
    put: (value) => put(value === undefined ? list.toSpliced(at, 1) : list.with(at, value)),
  });
  return list.map((value, at) => [value, slotAt(at)]);
}

export function partsOfMap<Whole>(map: Readonly<Record<string, Value>>, { path, put }: Slot<Whole>): Parts<Whole> {
  const entries = Object.entries(map);
  const slotAt = (key: string, at: number): Slot<Whole> => ({
    // A map from IDs to items is a list in all but name.
    path: /^(?=.*\d)[\w-]{12,}$/.test(key) ? `${path}[${at}]` : `${path}${path && "."}${key}`,
    put: (value) =>
      put(Object.fromEntries(value === undefined ? entries.toSpliced(at, 1) : entries.with(at, [key, value]))),
  });
  return entries.map(([key, value], at) => [value, slotAt(key, at)]);
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Only the pair that is altered is written anew. */
export function partsOfForm<Whole>(text: string, { path, put }: Slot<Whole>): Parts<Whole> | undefined {
  if (!FORM.test(text)) return undefined;
  const pairs = text.split("&");
  return pairs.map((pair, at) => {
    const [name, written] = [pair.slice(0, pair.indexOf("=")), pair.slice(pair.indexOf("=") + 1)];
    const write = (value: string) =>
      written.includes("%")
        ? encodeURIComponent(value)
        : value.replace(written.includes("+") ? /&/g : /[&+]/g, encodeURIComponent);
    const withPair = (value?: Value) =>
      value === undefined ? pairs.toSpliced(at, 1) : pairs.with(at, `${name}=${write(String(value))}`);
    return [unescaped(written), { path: `${path}.${name}`, put: (value) => put(withPair(value).join("&")) }];
  });
}

/** Such as `2.iv|data|mac`, a JWT, a PHC string or a cookie. */
export function partsOfDelimited<Whole>(text: string, { path, put }: Slot<Whole>): Parts<Whole> | undefined {
  const pieces = text.split(/([^\w+/=%-]+)/);
  if (pieces.length === 1 || pieces.length > MOST_PIECES) return undefined;
  const withPiece = (at: number, value?: Value) =>
    value === undefined ? pieces.toSpliced(Math.max(at - 1, 0), 2) : pieces.with(at, String(value));
  return pieces.flatMap((piece, at): Parts<Whole> => {
    const slot: Slot<Whole> = { path: `${path}#${at / 2 + 1}`, put: (value) => put(withPiece(at, value).join("")) };
    return at % 2 === 0 && piece ? [[piece, slot]] : [];
  });
}
