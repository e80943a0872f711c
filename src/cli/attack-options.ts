import { Option } from "commander";
import { DEFAULT_RUNS } from "../../suites/attack/cases/runs.js";
import { integerBetween } from "./options.js";

export type { AttackOptions } from "../../suites/attack/cases/runs.js";

/** The mail sink holds the mail of about this many. */
const MOST_RUNS = 10_000;

export const runsOption = (command: keyof typeof DEFAULT_RUNS): Option =>
  new Option(
    "--runs <count>",
    `how many histories the attack suite runs, and never fewer than its fixed ones (default: ${DEFAULT_RUNS[command]})`,
  ).argParser(integerBetween(1, MOST_RUNS));
