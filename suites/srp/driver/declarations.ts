import { UsageError } from "../../../src/harness/base/outcomes.js";
import type { Clues } from "../model/dialects/candidates.js";
import { EFFORT } from "../model/dialects/search.js";
import { type Group, groupOf } from "../model/formulas/groups.js";
import { isReserved, parseStatements } from "../model/formulas/parse.js";
import type { Formulas } from "../model/formulas/terms.js";
import { numberOf, type SrpHello } from "./library.js";

const BITS = { least: 128, most: 8192 };
/** The default patience gives `EFFORT.thorough`. */
const EFFORT_A_SECOND = 2000;

/** What the suite is told of a library, by its `hello` and by the user. */
export interface Told extends Clues {
  readonly group?: Group;
  /** The formulas of `hello`, which the library is held to. Those of the command line are only tried. */
  readonly declared: Formulas;
  readonly tried: Formulas;
  readonly patienceSeconds: number;
  /** The effort of the longest offline search for one value. */
  readonly thorough: number;
}

function declaredGroup({ N, g }: NonNullable<SrpHello["group"]>): Group {
  const group = groupOf(numberOf(N), numberOf(g));
  const fault =
    (group.bits < BITS.least || group.bits > BITS.most) &&
    `N has ${group.bits} bits, not ${BITS.least} to ${BITS.most}`;
  const cause =
    fault ||
    (group.N % 2n === 0n && "N is even") ||
    ((group.g < 2n || group.g >= group.N - 1n) && "g is not between 2 and N − 2");
  if (cause) throw new UsageError(`In the \`group\` of \`hello\`, ${cause}. Give both as big-endian hex.`);
  return group;
}

export function toldBy(hello: SrpHello, statements: readonly string[], patienceSeconds: number): Told {
  const context = Object.keys(hello.context ?? {});
  const clash = context.find(isReserved);
  if (clash)
    throw new UsageError(`The \`context\` of \`hello\` cannot have a value named ${clash}. Choose another name.`);
  const texts = Object.entries(hello.formulas ?? {}).flatMap(([step, text]) => (text ? `${step} = ${text}` : []));
  const [declared, tried] = [parseStatements(texts, context), parseStatements(statements, context)];
  const thorough = Math.min(Math.max(EFFORT_A_SECOND * patienceSeconds, EFFORT.quick), 10 * EFFORT.thorough);
  return {
    patienceSeconds,
    thorough,
    group: hello.group && declaredGroup(hello.group),
    context,
    declared,
    tried,
    stated: [declared, tried],
  };
}
