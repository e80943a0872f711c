import type { Finding } from "../../../src/harness/checks/findings.js";
import { lackOf, type Target } from "../driver/world.js";
import { type Fact, type Goal, kindOf, ORACLES } from "../model/facts.js";
import { type Act, GAINS, isGain, OWNER_ACTS } from "../model/steps.js";
import type { Trial } from "./trial.js";

const COLUMNS: Partial<Record<Goal, string>> = {
  login: "login",
  certificate: "certificate",
  RUK: "RUK",
  recoverableData: "Recoverable",
  SUK: "SUK",
  secureData: "Secure",
};

function cell({ reach, reached, unconfirmed }: Trial, kind: Goal): string {
  const isOfKind = (goal: Fact): boolean => kindOf(goal) === kind;
  const goals = reach.goals.filter(isOfKind);
  const count = goals.filter((goal) => reached.has(goal)).length;
  if (goals.length === 0) return "-";
  if (unconfirmed.some(isOfKind)) return "unconfirmed";
  if (count === 0 && goals.some((goal) => reach.may.has(goal))) return "allowed";
  return count === 0 ? "no" : count === goals.length ? "yes" : `${count} of ${goals.length}`;
}

function oraclesCell(trial: Trial): string {
  const cells = ORACLES.map((oracle) => cell(trial, oracle));
  const open = ORACLES.filter((_, index) => /yes|of/.test(cells[index] ?? ""));
  const names = open.map((oracle) => oracle.replace("Oracle", "")).join(", ");
  return names || (cells.includes("unconfirmed") ? "unconfirmed" : cells.includes("no") ? "none" : "-");
}

/** What the histories that went as the model says have shown. It keeps counts, not the histories. */
export class Tally {
  readonly #rows: Map<string, string[] | undefined>;
  readonly #columns: readonly Goal[];
  readonly #acts = new Map<Act, number>();
  readonly #counts = { histories: 0, steps: 0, reached: 0, denied: 0, unconfirmed: 0 };

  constructor(
    readonly target: Target,
    holders: readonly string[],
  ) {
    this.#columns = (Object.keys(COLUMNS) as Goal[]).filter((kind) => target.goals.includes(kind));
    this.#rows = new Map(holders.map((holder) => [holder, undefined]));
  }

  add(trial: Trial, holder?: string): void {
    const { history, reach, reached, unconfirmed } = trial;
    const counts = this.#counts;
    counts.histories++;
    counts.steps += history.steps.length;
    counts.unconfirmed += unconfirmed.length;
    for (const { act } of history.steps) this.#acts.set(act, (this.#acts.get(act) ?? 0) + 1);
    if (!history.steps.some(({ act }) => isGain(act))) return;
    counts.reached += reach.goals.filter((goal) => reached.has(goal)).length;
    counts.denied += reach.goals.filter((goal) => !reach.may.has(goal)).length;
    if (!holder) return;
    const cells = this.#columns.map((kind) => cell(trial, kind));
    this.#rows.set(holder, [holder, ...cells, ...(this.target.system ? [] : [oraclesCell(trial)])]);
  }

  findings(): Finding[] {
    const rows = [...this.#rows.values()].filter((row) => row !== undefined);
    const { system } = this.target;
    const header = ["holds", ...this.#columns.map((kind) => COLUMNS[kind] ?? kind), ...(system ? [] : ["oracles"])];
    const lines = system && [
      'Tried through the adapter, and by searching stolen bytes. "allowed" was not reached so, but may be by other means.',
    ];
    const title = "Who reached what, as observed (testing, not proof)";
    const reach = { id: "attack/reach", title, ...(lines && { lines }), table: { header, rows } };
    return [...(rows.length > 0 ? [reach] : []), ...(this.#counts.histories > 0 ? [this.#usage()] : [])];
  }

  #usage(): Finding {
    const { histories, steps, reached, denied, unconfirmed } = this.#counts;
    const countOf = (act: Act): number | null => this.#acts.get(act) ?? (lackOf(this.target, act) ? null : 0);
    const cells = (act?: Act): string[] => (act ? [act, String(countOf(act) ?? "not available")] : ["", ""]);
    const countsOf = (acts: readonly Act[]) => Object.fromEntries(acts.map((act) => [act, countOf(act)]));
    return {
      id: "attack/exercised",
      title: "What the attack histories exercised",
      lines: [
        `${histories} histories with ${steps} steps. The attacker reached ${reached} goals, and was denied ${denied}.`,
        ...(unconfirmed > 0 ? [`Unconfirmed: ${unconfirmed} goals that a dump may give, and this one did not.`] : []),
      ],
      table: {
        header: ["step", "times", "capability", "times"],
        rows: OWNER_ACTS.map((act, index) => [...cells(act), ...cells(GAINS[index])]),
      },
      data: { ...this.#counts, acts: countsOf(OWNER_ACTS), capabilities: countsOf(GAINS) },
    };
  }
}
