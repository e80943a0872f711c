import { formulaText } from "../formulas/print.js";
import { isElement, STEPS, type Step, type Value } from "../formulas/terms.js";
import { isSigned, type Slot, settledWidth, stepOf, type Width } from "../formulas/widths.js";
import { type Rules, slotsOf } from "./dialect.js";

export const describeValue = (value: Value): string => (value === "inner" ? "the password's hash" : value);

/** A step's formula with its widths. A `?` follows a value whose width is open. */
export function describeStep({ formulas, widths }: Rules, step: Step): string | undefined {
  const show = (text: string, value: Value): string => {
    const open = widths[`${step}.${value}`];
    const width = settledWidth(open);
    if (!width) return open?.every(isSigned) ? `SIGNED(${text})?` : `${text}?`;
    return width === "PAD" && !isElement(value) ? text : `${width}(${text})`;
  };
  const formula = formulas[step];
  return formula && formulaText(step, formula, show);
}

/** Each slot's width as a report has it: null while it is open. */
export const reportedWidths = (rules: Rules): Record<string, Width | null> =>
  Object.fromEntries([...slotsOf(rules)].map(([slot, open]) => [slot, settledWidth(open) ?? null]));

const LEGEND = [
  [/\bPAD\(/, "PAD(n): as wide as N."],
  [/MIN\(/, "MIN(n): without leading zero bytes."],
  [/TRIM\(/, "TRIM(n): without leading zero digits."],
  [/SIGNED\(/, "SIGNED(n): as MIN, but with a zero byte before a top bit."],
  [/SIGNPAD\(/, "SIGNPAD(n): in full, and with a zero byte before a top bit."],
  [/SENT\(/, "SENT(n): as wide as it was on the wire."],
  [/hex\(/i, "hex(…), HEX(…): the text is hashed, in lower or upper case."],
  [/LE\(/, "LE(n): its bytes in reverse."],
  [/DEC\(/, "DEC(n): decimal text."],
  [/SIZED\(/, "SIZED(n): after its length in 4 bytes."],
  [/\?/, "?: whether its leading zeros are kept was not determined."],
] as const;

/** Explains the notation that these formulas use. */
export const legendFor = (formulas: readonly string[]): string =>
  LEGEND.flatMap(([mark, text]) => (formulas.some((formula) => mark.test(formula)) ? [text] : [])).join(" ");

export interface Differences {
  /** Steps whose formulas differ, so that they never agree. */
  readonly formulas: readonly Step[];
  /** Slots that differ only when their value has a leading zero, or a top bit. */
  readonly widths: readonly Slot[];
  /** Those of `widths` in which just one of the two has a sign byte. */
  readonly signs: readonly Slot[];
  /** Steps and slots that one of the two leaves open. */
  readonly open: readonly (Step | Slot)[];
}

const signed = (open: readonly Width[]): boolean => open.every(isSigned);

export function differences(one: Rules, other: Rules): Differences {
  const found = { formulas: [] as Step[], widths: [] as Slot[], signs: [] as Slot[], open: [] as (Step | Slot)[] };
  const otherSlots = slotsOf(other);
  for (const step of STEPS) {
    const [ourFormula, theirFormula] = [one.formulas[step], other.formulas[step]];
    if (!ourFormula || !theirFormula) found.open.push(step);
    else if (formulaText(step, ourFormula) !== formulaText(step, theirFormula)) found.formulas.push(step);
    else {
      for (const [slot, ours] of slotsOf({ formulas: { [step]: ourFormula }, widths: one.widths })) {
        const theirs = otherSlots.get(slot) ?? [];
        if (ours.some((width) => theirs.includes(width))) {
          if (ours.length > 1 || theirs.length > 1) found.open.push(slot);
          continue;
        }
        found.widths.push(slot);
        if (signed(ours) !== signed(theirs)) found.signs.push(slot);
      }
    }
  }
  return found;
}

export function differingSteps(one: Rules, other: Rules): Step[] {
  const { formulas, widths } = differences(one, other);
  return STEPS.filter((step) => formulas.includes(step) || widths.some((slot) => stepOf(slot) === step));
}

export const describeSteps = (rules: Rules, steps: readonly Step[]): string =>
  steps.map((step) => `${step} = ${describeStep(rules, step)}`).join("; ");
