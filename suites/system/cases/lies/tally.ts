import { CouldNotRun, DoesNotApply, Violation } from "../../../../src/harness/base/outcomes.js";
import { describeLie, type Lie } from "./lie.js";
import type { Harm } from "./scenes.js";

const MOST_HARMS = 8;
const MOST_DEATHS = 2;

/** What came of the lies of one check. */
export class Tally {
  readonly harms: (Harm & { readonly lie: Lie })[] = [];
  readonly deaths: string[] = [];
  readonly counts = { unchanged: 0, refused: 0, broke: 0, cut: 0 };

  /** More lies would not change the verdict, or would take a time-out each. */
  get isFull(): boolean {
    return this.harms.length >= MOST_HARMS || this.deaths.length >= MOST_DEATHS;
  }

  verdict(): string {
    const [first, ...others] = this.harms.map((harm) => ({
      ...harm,
      told: `${describeLie(harm.lie)} The client ${harm.what}.`,
    }));
    if (first) {
      const seen = others.length > 0 ? ["likewise:", ...others.map(({ told }) => told)].join(" ") : undefined;
      throw new Violation(first.told, {
        requirement: first.requirement,
        expected: "a refusal, or an unchanged result",
        seen,
      });
    }
    if (this.deaths.length > 0) throw new CouldNotRun(this.deaths.join("\n"));
    const { unchanged, refused, broke, cut } = this.counts;
    const all = unchanged + refused + broke + cut;
    if (all === 0) throw new DoesNotApply("No answer holds a value that can be altered in this way.");
    const errors = broke > 0 ? `, and ${broke} ended in an error of the client's, which gave nothing` : "";
    const losses = cut > 0 ? ` ${cut} lost data, as a cut connection does there: see SYS-33.` : "";
    return `Of ${all} lies, ${refused} were refused, ${unchanged} changed nothing${errors}.${losses}`;
  }
}
