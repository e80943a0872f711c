import { plan } from "../../../../src/harness/runs/plan.js";
import type { LibraryOp } from "../../../../src/vectors/format.js";
import { MISTAKES } from "../../../shared/mistakes/index.js";
import type { Mistake } from "../../../shared/mistakes/mistake.js";
import { openLibrary } from "../../../vectors/driver/session.js";
import { vectorSuite } from "../../../vectors/index.js";
import { libraryTransport } from "../../selftest/library-ops.js";
import type { Mutant } from "../mutant.js";

const FULL_COST_CHECK = /^vectors\/stretch\/(standard|strong)$/;

/**
 * A library of one op, whose handler has the mistake. The suite knows the same mistakes, but only to word its hints:
 * what fails a check is a difference from the vector files.
 */
export function libraryMutant(mistake: Mistake, op = Object.keys(mistake.handlers)[0] as LibraryOp): Mutant {
  return {
    id: `library/${mistake.id}`,
    fault: `Its \`${op}\` ${mistake.does}${mistake.where ? ` (${mistake.where})` : ""}.`,
    breaks: [mistake.breaks],
    breaksHonestPath: mistake.always,
    plan() {
      const suite = vectorSuite([op]);
      // These take seconds, so only the mutants that need them meet them.
      const checks = suite.checks.filter(({ id }) => mistake.atFullCost || !FULL_COST_CHECK.test(id));
      return plan({ ...suite, checks }, () => openLibrary(libraryTransport({ [op]: mistake.handlers[op] })));
    },
  };
}

export const libraryMutants: readonly Mutant[] = MISTAKES.map((mistake) => libraryMutant(mistake));
