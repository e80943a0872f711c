import { AdapterProcess } from "../../src/harness/adapters/process.js";
import type { Check } from "../../src/harness/checks/check.js";
import { type Plan, plan, type Suite } from "../../src/harness/runs/plan.js";
import { LIBRARY_OPS } from "../../src/vectors/files.js";
import type { LibraryOp } from "../../src/vectors/format.js";
import { checksOf } from "./checks/vectors.js";
import { type LibraryContext, openLibrary } from "./driver/session.js";

/** The longest right answer is 9 KiB, and a check keeps all its answers. */
const MAX_LINE_KIB = 128;

const loaded = new Map<LibraryOp, Check<LibraryContext>[]>();

/** One check for each group of the vector files of these ops. */
export function vectorSuite(ops: readonly LibraryOp[] = LIBRARY_OPS): Suite<LibraryContext> {
  for (const op of ops) loaded.set(op, loaded.get(op) ?? checksOf(op));
  return { role: "library", checks: ops.flatMap((op) => loaded.get(op) ?? []) };
}

/** All the vectors, aimed at the adapter that `command` starts. */
export function adapterVectorsPlan(command: readonly string[], timeoutSeconds: number): Plan {
  return plan(vectorSuite(), () =>
    openLibrary(new AdapterProcess(command, { timeoutSeconds, maxLineKiB: MAX_LINE_KIB })),
  );
}
