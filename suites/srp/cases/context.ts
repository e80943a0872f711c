import { type Check, type CheckInfo, check } from "../../../src/harness/checks/check.js";
import type { Library } from "../driver/library.js";
import type { Side } from "../driver/sides.js";
import type { Study } from "./study.js";

export interface SrpContext {
  readonly library: Library;
  readonly study: Study;
}

export type SrpCheck = Check<SrpContext>;

/** A check of one side, skipped for a library without it. */
export function sideCheck(side: Side, name: string, info: Omit<CheckInfo, "id">, run: SrpCheck["run"]): SrpCheck {
  return check(`srp/${side.name}/${name}`, info, (context) => {
    context.library.adapter.need(side.op);
    return run(context);
  });
}

/** For samples that only make up for an unknown dialect, and give up after a tenth of the run's patience. */
export const shortDeadline = ({ told }: Study): number => Date.now() + 100 * told.patienceSeconds;
