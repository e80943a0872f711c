import type { Alter } from "../../alterations/client-surgery.js";
import { type ClientChanges, clientPlan } from "../../selftest/client-plan.js";
import type { Mutant } from "../mutant.js";

/** `breaks` holds requirement ids, with spaces between them. */
export function mutant(id: string, breaks: string, fault: string, changes: ClientChanges | Alter): Mutant {
  return {
    id: `client/${id}`,
    fault,
    breaks: breaks.split(" ") as [string, ...string[]],
    plan: () => clientPlan(typeof changes === "function" ? { alter: changes } : changes),
  };
}

/** For a fault that ordinary use meets, always or by chance. */
export const blatant = (...args: Parameters<typeof mutant>): Mutant => ({ ...mutant(...args), breaksHonestPath: true });
