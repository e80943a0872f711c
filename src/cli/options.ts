import { InvalidArgumentError, Option } from "commander";

export type Format = "text" | "json";

export const formatOption = (): Option =>
  new Option("--format <format>", "what to print on standard output").choices(["text", "json"]).default("text");

/** For an option that may repeat. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function integerBetween(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${lowest} to ${highest}.`);
  };
}

export const portNumber = integerBetween(0, 65_535);

export const timeoutOption = (what: string, seconds: number): Option =>
  new Option("--timeout <seconds>", `how long to wait for ${what}`).argParser(integerBetween(1, 3600)).default(seconds);

export function hexOf(length: number): (text: string) => Uint8Array {
  return (text) => {
    if (text.length === 2 * length && /^[0-9a-f]*$/i.test(text)) return Buffer.from(text, "hex");
    throw new InvalidArgumentError(`It must be ${length} bytes as ${2 * length} hex digits.`);
  };
}

export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;

/** The mail sink holds the mail of such a run. */
const MOST_DEPTH = 8;

export const depthOption = (): Option =>
  new Option("--depth <times>", "search this many times as far, as for a nightly job")
    .argParser(integerBetween(1, MOST_DEPTH))
    .default(1);
