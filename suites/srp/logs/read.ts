import { basename } from "node:path";
import { isObject } from "../../../src/crypto/bytes.js";
import { groupBy } from "../../../src/harness/base/group-by.js";
import { UsageError } from "../../../src/harness/base/outcomes.js";
import type { SideName } from "../driver/sides.js";
import { hashNamed } from "../model/formulas/hashes.js";
import { Damaged, type Meaning, meaningsOf } from "./decode.js";
import { sideIn } from "./labels.js";
import { type Case, fieldOf, type Item, isSameValue, type Log, otherSide } from "./log.js";
import { type Entry, scan } from "./scan.js";

export interface Source {
  readonly name: string;
  readonly text: string;
}

/** Who sends each value over the wire. */
const SENDERS: Record<string, SideName> = { A: "client", M1: "client", B: "server", s: "server", M2: "server" };
const SECRETS: Record<string, SideName> = { a: "client", b: "server" };
/** Inputs of its proof, and everyday words in any other log. */
const OF_COGNITO = ["pool", "timestamp"];
const isProof = (field: string): boolean => field === "M1" || field === "M2";

/** A proof belongs to the side that computed it, and any other value to the side that goes on to use it. */
function ownerOf({ side, role, logger }: Entry, field: string): SideName | undefined {
  const sender = SENDERS[field];
  if (sender && isProof(field)) {
    if (role) return role === "received" ? sender : otherSide(sender);
    return side ?? logger;
  }
  if (sender) return role === "received" ? otherSide(sender) : (logger ?? side);
  return SECRETS[field] ?? side ?? logger;
}

/** Such names are common in logs, and count only with a value that fits them. */
function isMeant({ field, bytes }: Meaning): boolean {
  const text = Buffer.from(bytes).toString();
  if (field === "H") return hashNamed(text.replace(/^.*\./, "")) !== undefined;
  return field !== "size" || /(?<!\d)(1024|1536|2048|3072|4096|6144|8192)(?!\d)/.test(text);
}

/** An open name gives way to a plain one, and a small letter may stand for a capital that is nowhere else. */
function amongOthers(items: readonly Item[]): Item[] {
  const isPlain = ({ meanings }: Item) => meanings.every(({ field }) => field === meanings[0].field);
  return items.map((item) => {
    const isTaken = (field: string) =>
      items.some(
        (other) =>
          other !== item &&
          isPlain(other) &&
          fieldOf(other) === field &&
          other.owner === item.owner &&
          !isSameValue(item, other),
      );
    const capitals = item.meanings
      .filter(({ field, bytes }) => isPlain(item) && /^[ab]$/.test(field) && bytes.length > 96)
      .map((meaning) => ({ ...meaning, field: meaning.field.toUpperCase() }))
      .filter(({ field }) => !items.some((other) => fieldOf(other) === field));
    const [first, ...others] = [...capitals, ...item.meanings].filter(({ field }) => isPlain(item) || !isTaken(field));
    return first ? { ...item, meanings: [first, ...others] } : item;
  });
}

class Reader {
  /** Each value that had to be left out, with its place and the cause. */
  readonly faults: string[] = [];

  constructor(readonly further: readonly string[]) {}

  logOf({ name, text }: Source, lineOf = (line: number) => line): Log {
    const named = sideIn(basename(name));
    // A long log may say the same thing on every line.
    const repeats = groupBy(scan(text, named, this.further), (entry) => JSON.stringify({ ...entry, line: 0 }));
    const all = [...repeats.values()].map(([entry]) => entry);
    const isOfCognito = all.some(({ fields }) => fields.includes("secretBlock"));
    const isStray = (field: string) => OF_COGNITO.includes(field) && !isOfCognito && !this.further.includes(field);
    const entries = all.filter(({ fields }) => !fields.some(isStray));
    const items = amongOthers(entries.flatMap((entry) => this.#itemOf(entry, name, lineOf(entry.line))));
    const has = (field: string) => items.some((item) => fieldOf(item) === field);
    const expected = entries.find(({ role, fields: [field = ""] }) => role === "expected" && isProof(field))?.fields[0];
    const [logger, ...otherLoggers] = new Set(entries.flatMap((entry) => entry.logger ?? []));
    const bySecret = has("a") === has("b") ? undefined : has("a") ? "client" : "server";
    const byProof = expected && !has("a") ? (expected === "M1" ? "server" : "client") : undefined;
    const side = otherLoggers.length > 0 ? named : (named ?? bySecret ?? logger ?? byProof);
    return { title: name, side, items };
  }

  #itemOf(entry: Entry, name: string, line: number): Item[] {
    const place = line > 0 ? `${name}, line ${line}` : name;
    try {
      const [first, ...others] = meaningsOf(entry).filter(isMeant);
      return first ? [{ place, line, meanings: [first, ...others], owner: ownerOf(entry, first.field) }] : [];
    } catch (error) {
      if (!(error instanceof Damaged)) throw error;
      this.faults.push(`${place}: ${entry.fields[0]} is left out, because ${error.message}. Paste it again, whole.`);
      return [];
    }
  }
}

/** The vectors of a file in the format of secure-remote-password/test-vectors, or of a plain list. */
function vectorsIn(text: string): object[] | undefined {
  try {
    const parsed: unknown = JSON.parse(text.replace(/^\s*(```|\/\/).*$|,(?=\s*[\]}])/gm, ""));
    const list = isObject(parsed) ? Object.entries(parsed).find(([key]) => /^test_?vectors$/i.test(key))?.[1] : parsed;
    const isVector = (each: unknown) => isObject(each) && (list !== parsed || ("A" in each && "B" in each));
    return Array.isArray(list) && list.length > 0 && list.every(isVector) ? list : undefined;
  } catch {
    return undefined;
  }
}

function conflictIn(items: readonly Item[]): [Item, Item] | undefined {
  for (const [index, item] of items.entries()) {
    const isRival = (other: Item) => fieldOf(other) === fieldOf(item) && !isSameValue(item, other);
    const other = items.slice(index + 1).find(isRival);
    if (other) return [item, other];
  }
  return undefined;
}

/** One item for each value. Two that may each be either of two values, such as two `proof`s, are taken in order. */
function unique(log: Log): Log {
  const items: Item[] = [];
  for (const item of log.items) {
    const holder = (field: string) => items.find((other) => fieldOf(other) === field);
    const isRepeat = (other: Item) =>
      item.meanings.some(({ field }) => field === fieldOf(other)) && isSameValue(item, other);
    if (items.some(isRepeat)) continue;
    const [first, ...others] = item.meanings.filter(({ field }) => !holder(field));
    if (first) items.push({ ...item, meanings: [first, ...others] });
    else {
      const advice = "Keep the lines of one login, or say of each value whether it is the client's or the server's.";
      throw new UsageError(
        `${item.place}: ${fieldOf(item)} has another value than in ${holder(fieldOf(item))?.place}. ${advice}`,
      );
    }
  }
  return { ...log, items };
}

/** What a side has by its own account comes before what the other says of it, or what stands there for both. */
function partyOf(title: string, side: SideName | undefined, own: readonly Item[], others: readonly Item[]): Log {
  const isMissing = (item: Item) => !own.some((each) => fieldOf(each) === fieldOf(item));
  return unique({ title, side, items: [...own, ...others.filter(isMissing)] });
}

/** One file is one log, unless it gives a value once for each side. */
function caseOfOne(log: Log): Case {
  const [one, other] = conflictIn(log.items) ?? [];
  if (!one || !other || one.owner === other.owner) return [unique(log)];
  const party = (side: SideName) => {
    const unowned = log.items.filter(({ owner }) => !owner && (log.side ?? side) === side);
    return partyOf(
      `${log.title}, the ${side}`,
      side,
      log.items.filter(({ owner }) => owner === side),
      unowned,
    );
  };
  return [party("client"), party("server")];
}

function caseOfTwo(one: Log, other: Log): Case {
  const sideOf = (log: Log, beside: Log) => log.side ?? (beside.side && otherSide(beside.side));
  const party = (log: Log, beside: Log) => {
    const side = sideOf(log, beside);
    const hasTwoSides = side !== undefined && side !== sideOf(beside, log);
    const isOwn = (item: Item) =>
      !hasTwoSides || (item.owner ?? side) === side || (Boolean(SENDERS[fieldOf(item)]) && !isProof(fieldOf(item)));
    const marked = log.items.filter((item) => item.owner === side && isProof(fieldOf(item)));
    const isOutranked = (item: Item) => !item.owner && marked.some((each) => fieldOf(each) === fieldOf(item));
    const heard = beside.items.filter((item) => hasTwoSides && item.owner === side);
    return partyOf(
      log.title,
      side,
      log.items.filter((item) => isOwn(item) && !isOutranked(item)),
      heard,
    );
  };
  return [party(one, other), party(other, one)];
}

/** Two logs are the two parties to one login. Any other number of them, and each vector, stand alone. */
export function readCases(sources: readonly Source[], further: readonly string[]): { cases: Case[]; faults: string[] } {
  const reader = new Reader(further);
  const logs: Log[] = [];
  const vectors: Case[] = [];
  for (const source of sources) {
    const known = reader.faults.length;
    const listed = vectorsIn(source.text)?.map((vector, index) =>
      reader.logOf({ name: `${source.name}, vector ${index + 1}`, text: JSON.stringify(vector, null, 1) }, () => 0),
    );
    const read = listed ?? [reader.logOf(source)];
    const empty = read.find(({ items }) => items.every((item) => ["I", "P", "H", "size"].includes(fieldOf(item))));
    if (empty) {
      const cause =
        reader.faults[known] ?? `${empty.title} has no value of SRP. Give each on a line such as "A: 61d5e490…".`;
      throw new UsageError(cause);
    }
    if (listed) vectors.push(...listed.map((log): Case => [unique({ ...log, side: undefined })]));
    else logs.push(...read);
  }
  const [one, other, third] = logs;
  const cases = one && other && !third ? [caseOfTwo(one, other)] : logs.map(caseOfOne);
  return { cases: [...cases, ...vectors], faults: reader.faults };
}
