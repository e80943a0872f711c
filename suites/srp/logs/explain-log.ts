import { EFFORT, sameNumber } from "../model/dialects/search.js";
import type { Inputs } from "../model/formulas/evaluate.js";
import { type Group, standInBelow } from "../model/formulas/groups.js";
import { USUAL_HASH } from "../model/formulas/hashes.js";
import { type Formulas, isElement, uses, usesH } from "../model/formulas/terms.js";
import { explainValues, type Findings, type Setting } from "./explain-values.js";
import type { Item, Log } from "./log.js";
import { COMPUTED, type Fields, groupsFor, hashesFor, inputsOf, numberIn } from "./settings.js";

export interface Explanation extends Findings {
  readonly log: Log;
  readonly fields: Fields;
  /** Logged, or shown by a value that it explains. */
  readonly group?: Group;
  /** A known group that only the size of a value points to. */
  readonly likelyGroup?: Group;
  readonly isHashKnown: boolean;
  /** Each value that can be read in two ways, where the others do not show which. */
  readonly ambiguities: readonly string[];
}

/** What both parties have, so that one log may leave it to the other. */
const PUBLIC = ["N", "g", "size", "H", "I", "s", "A", "B"];

/** Which meaning of each item, which group and which hash, each by its index. */
type Choice = readonly number[];

const countOf = ({ results }: Findings, status: string): number =>
  Object.values(results).filter((each) => each.status === status).length;

function fieldsOf(items: readonly Item[], choice: Choice, other?: Fields): Fields {
  const fields = new Map([...(other ?? [])].filter(([field]) => PUBLIC.includes(field) || !/^(\w|M[12])$/.test(field)));
  for (const [index, item] of items.entries()) {
    const meaning = item.meanings[choice[index] ?? 0] ?? item.meanings[0];
    const theirs = fields.get("s");
    // With the leading zero that it has in the other log, a salt's width shows.
    const isShorter =
      meaning.field === "s" &&
      theirs &&
      theirs.bytes.length > meaning.bytes.length &&
      sameNumber(theirs.bytes, meaning.bytes);
    fields.set(meaning.field, { ...meaning, item, ...(isShorter && { bytes: theirs.bytes }) });
  }
  return fields;
}

/** A second meaning matters if it is another value, or if something is unexplained that it might have explained. */
function isInDoubt({ meanings }: Item, findings: Findings): boolean {
  const isExplained = COMPUTED.some(
    (name) => name === meanings[0].field && findings.results[name]?.status === "explained",
  );
  const isLong = meanings.every(({ bytes }) => bytes.length > 32);
  const hasTwoNames = meanings.some(({ field }) => field !== meanings[0].field);
  const isOpen = countOf(findings, "unexplained") > 0 || countOf(findings, "explained") === 0;
  return !isExplained && (hasTwoNames || (isOpen && !isLong && meanings[0].form !== "base64"));
}

export interface Beside {
  readonly fields: Fields;
  readonly inputs?: Inputs;
}

export const likeliestFields = ({ items }: Log): Fields => fieldsOf(items, []);

/** Reads the log in the way that explains most of it, and then searches further for the rest. */
export async function explainLog(
  log: Log,
  stated: Formulas,
  beside?: Beside,
  effort: number = EFFORT.thorough,
): Promise<Explanation> {
  const { items } = log;
  const [groupAt, hashAt] = [items.length, items.length + 1];
  function settingFor(choice: Choice): Setting & { fields: Fields } {
    const fields = fieldsOf(items, choice, beside?.fields);
    const group = groupsFor(fields)[choice[groupAt] ?? 0];
    const largest = ["A", "v", "S", "B"].reduce((most, field) => most | (numberIn(fields, field) ?? 0n), 3n);
    const hash = hashesFor(fields)[choice[hashAt] ?? 0] ?? USUAL_HASH;
    const known = { group: group ?? standInBelow(largest), hasGroup: Boolean(group) };
    return { ...known, hash, fields, inputs: inputsOf(fields, known.group), others: beside?.inputs, stated };
  }
  const optionsAt = (index: number, choice: Choice): number => {
    const { fields } = settingFor(choice);
    return (items[index]?.meanings ?? (index === groupAt ? groupsFor(fields) : hashesFor(fields))).length;
  };

  let choice: Choice = Array(items.length + 2).fill(0);
  const scoreOf = async (each: Choice, glance: number) =>
    countOf(await explainValues(settingFor(each), glance), "explained");
  const tied = new Set<number>();
  for (const glance of [EFFORT.glance, EFFORT.quick / 2]) {
    const found = await explainValues(settingFor(choice), glance);
    let best = countOf(found, "explained");
    if (best > 0 && countOf(found, "unexplained") === 0 && items.every(({ meanings }) => meanings.length === 1)) break;
    tied.clear();
    // One thing is changed at a time, the hash and the group first.
    for (const index of [...choice.keys()].reverse()) {
      for (let option = 1, isTied = false; option < optionsAt(index, choice); option++) {
        const score = await scoreOf(choice.with(index, option), glance);
        isTied = score === best || (isTied && score < best);
        if (score > best) [choice, best] = [choice.with(index, option), score];
        if (isTied) tied.add(index);
        else tied.delete(index);
      }
    }
    if (best > 0) break;
  }

  const setting = settingFor(choice);
  const { fields, group, hasGroup } = setting;
  const findings = await explainValues(setting, effort);
  const formulas = Object.values(findings.dialect.formulas);
  const isShown = COMPUTED.filter(isElement).some((name) =>
    ["explained", "inferred"].includes(findings.results[name]?.status ?? ""),
  );
  const isLogged = (fields.has("N") && fields.has("g")) || fields.has("size");
  const isGroupKnown = hasGroup && (isLogged || isShown || formulas.some((formula) => uses(formula, "N")));
  const ambiguities = [];
  for (const [index, item] of items.entries()) {
    if (!tied.has(index) || !isInDoubt(item, findings)) continue;
    const ways = [...new Set(item.meanings.map(({ field, form }) => `${field} as ${form}`))];
    const advice = "The first is taken. Say which in its label, as in `salt (hex)` or `client proof`.";
    ambiguities.push(`${item.place}: this may be ${ways.join(", or ")}, and no other value shows which. ${advice}`);
  }
  return {
    ...findings,
    log,
    fields,
    ...(isGroupKnown ? { group } : hasGroup && { likelyGroup: group }),
    isHashKnown: fields.has("H") || formulas.some(usesH),
    ambiguities,
  };
}
