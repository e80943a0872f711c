import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../base/package-files.js";

export type Role = "server" | "client" | "library" | "system" | "srp-library";
export type Level = "MUST" | "SHOULD";

export interface Requirement {
  readonly id: string;
  readonly role: Role;
  readonly level: Level;
  readonly text: string;
  /** Such as `spec/srp.md#padding`. */
  readonly source: string;
  /** Why no check can see it, if none can. */
  readonly untestable?: string;
}

const HEADING_OR_REQUIREMENT =
  /^#+ (?<heading>.+)|^- \*\*(?<id>[A-Z]+-\d+)\*\* \((?<role>server|client|library|system|srp-library), (?<level>MUST|SHOULD)\) (?<body>.+(?:\n {2}.+)*)/gm;
const UNTESTABLE = / [*_]Not testable from outside: (.+)[*_]$/;

function parsePage(file: string): Requirement[] {
  const found: Requirement[] = [];
  let anchor = "";
  for (const match of readFileSync(packagePath("spec", file), "utf8").matchAll(HEADING_OR_REQUIREMENT)) {
    const { heading, id, role, level, body } = match.groups ?? {};
    if (heading)
      anchor = heading
        .toLowerCase()
        .replace(/[^a-z0-9 -]/g, "")
        .replaceAll(" ", "-");
    if (!id || !body) continue;
    const text = body.replace(/\n +/g, " ").replace(/\[([^\]]+)\]\([^)]+\)/g, "$1");
    const untestable = UNTESTABLE.exec(text)?.[1];
    found.push({
      id,
      role: role as Role,
      level: level as Level,
      text: text.replace(UNTESTABLE, ""),
      source: `spec/${file}#${anchor}`,
      ...(untestable && { untestable }),
    });
  }
  return found;
}

let parsed: Requirement[] | undefined;

/** Read from the spec's own pages, so that the list cannot drift from them. */
export function allRequirements(): readonly Requirement[] {
  parsed ??= readdirSync(packagePath("spec"))
    .filter((file) => file.endsWith(".md"))
    .sort()
    .flatMap(parsePage);
  return parsed;
}

export function requirement(id: string): Requirement {
  const found = allRequirements().find((candidate) => candidate.id === id);
  if (!found) throw new RangeError(`The spec has no requirement ${id}`);
  return found;
}
