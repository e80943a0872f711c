import { createHash } from "node:crypto";
import { suggestion } from "../../crypto/arguments/suggest.js";
import { UsageError } from "../base/outcomes.js";
import type { CheckInfo } from "./check.js";

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export interface Filters {
  readonly only?: readonly string[];
  readonly skip?: readonly string[];
  readonly shard?: Shard;
}

type Named = Pick<CheckInfo, "id">;

/** A pattern is a check's id or a folder of ids, and `*` in it stands for any text. */
function matcher(pattern: string): RegExp {
  const literal = pattern.replace(/\/$/, "").replace(/[^\w*]/g, "\\$&");
  return new RegExp(`^${literal.replace(/\*+/g, ".*")}(/|$)`);
}

function idsAndFolders(checks: readonly Named[]): Set<string> {
  return new Set(checks.flatMap(({ id }) => id.split("/").map((_, i, parts) => parts.slice(0, i + 1).join("/"))));
}

/** With no pattern, it selects everything. A pattern that matches nothing is an error. */
export function selector(
  checks: readonly Named[],
  patterns: readonly string[] = [],
  { noun = "check", lister = "keywrap list" } = {},
): (id: string) => boolean {
  const matchers = patterns.map((pattern) => {
    const regex = matcher(pattern);
    if (checks.some(({ id }) => regex.test(id))) return regex;
    const isRequirement = noun === "check" && /^[a-z]+-\d+$/i.test(pattern);
    if (isRequirement)
      throw new UsageError(`"${pattern}" is no check. \`${lister} ${pattern}\` shows a requirement's checks.`);
    const guess = suggestion(pattern.replace(/\/\*?$/, ""), idsAndFolders(checks));
    throw new UsageError(`No ${noun} matches "${pattern}".${guess} \`${lister}\` shows their ids.`);
  });
  return (id) => matchers.length === 0 || matchers.some((regex) => regex.test(id));
}

export function filterChecks(checks: readonly CheckInfo[], { only, skip = [] }: Filters): CheckInfo[] {
  const [wanted, skipped] = [selector(checks, only), selector(checks, skip)];
  const selected = checks.filter(({ id }) => wanted(id) && !(skip.length > 0 && skipped(id)));
  if (selected.length === 0 && checks.length > 0) throw new UsageError("--skip leaves no check to run.");
  return selected;
}

/** Checks are dealt out like cards, so that a slow folder is spread over the shards. */
export function dealShard(checks: readonly CheckInfo[], { index, count }: Shard): CheckInfo[] {
  if (count > checks.length) {
    throw new UsageError(`--shard ${index}/${count}: there are more shards than checks (${checks.length}).`);
  }
  return checks.filter((_, position) => position % count === index - 1);
}

/** Undoes `dealShard`, given every shard in order. */
export function gatherShards<Item>(shards: readonly (readonly Item[])[]): Item[] {
  return shards
    .flatMap((items, shard) => items.map((item, round) => ({ item, position: round * shards.length + shard })))
    .sort((a, b) => a.position - b.position)
    .map(({ item }) => item);
}

/** Lets `merge` see that its shards were made alike. */
export function digestOf(values: readonly unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("hex").slice(0, 16);
}

export function among(ids: readonly string[]): (id: string) => boolean {
  const known = new Set(ids);
  return (id) => known.has(id);
}
