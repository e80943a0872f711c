import type { CheckInfo } from "../src/harness/checks/check.js";
import { attackChecks } from "./attack/index.js";
import { clientChecks } from "./client/index.js";
import { serverSuite } from "./server/index.js";
import { srpChecks } from "./srp/index.js";
import { systemSuite } from "./system/index.js";
import { vectorSuite } from "./vectors/index.js";

/** Every check of every suite. */
export function allChecks(): CheckInfo[] {
  return [vectorSuite().checks, serverSuite.checks, clientChecks, systemSuite.checks, attackChecks(), srpChecks].flat();
}
