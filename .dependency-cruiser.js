// The import rules are the arrows of the diagram in docs/architecture.md, so the two cannot disagree.
import { readFileSync } from "node:fs";

const page = readFileSync(new URL("docs/architecture.md", import.meta.url), "utf8");
const [, diagram] = /```mermaid\n([^`]*)```/.exec(page);

/** A label is a path within that of its frame, and may use * and {a,b} as a shell does. */
const patternOf = (label) =>
  label
    .replaceAll(".", "\\.")
    .replaceAll("*", "[^/]*")
    .replace(/\{(.*?)\}/g, (_, names) => `(?:${names.replace(/, ?/g, "|")})`);

const boxes = new Map();
const arrows = [];
let frame;
for (const line of diagram.split("\n").map((text) => text.trim())) {
  for (const [, id, label] of line.matchAll(/(\w+)\["([^"]+)"\]/g)) boxes.set(id, { frame, path: patternOf(label) });
  if (line.startsWith("subgraph")) frame = /^subgraph (\w+)/.exec(line)[1];
  if (line === "end") frame = undefined;
  const chain = line.split(" --> ").map((link) => link.split(" & ").map((box) => /^\w*/.exec(box)[0]));
  for (let at = 1; at < chain.length; at++) {
    arrows.push(...chain[at - 1].flatMap((from) => chain[at].map((to) => ({ from, to }))));
  }
}

const reachedFrom = (id) => [id, ...arrows.flatMap(({ from, to }) => (from === id ? reachedFrom(to) : []))];

/** Among the boxes of its frame, a box imports only those that its arrows lead to. */
function directionRule(id) {
  const { frame, path } = boxes.get(id);
  const allowed = [...new Set(reachedFrom(id))].map((other) => boxes.get(other).path);
  return frame
    ? {
        from: { path: `^(${boxes.get(frame).path})${path}` },
        to: { path: "^$1", pathNot: allowed.map((each) => `^$1${each}`) },
      }
    : { from: { path: `^${path}` }, to: { path: "^(src|suites)/", pathNot: allowed.map((each) => `^${each}`) } };
}

const joined = new Set(arrows.flatMap(({ from, to }) => [from, to]));
const rules = {
  ...Object.fromEntries([...joined].map((id) => [`no-arrow-from-${id}`, directionRule(id)])),
  "no-cycle": { from: {}, to: { circular: true } },
  "no-evidence-in-a-users-run": {
    from: { path: "^src/cli/", pathNot: "/commands/(selftest|mutants)\\.ts$" },
    to: { path: "^suites/evidence/" },
  },
};

export default {
  forbidden: Object.entries(rules).map(([name, rule]) => ({ name, severity: "error", ...rule })),
  options: { parser: "swc", includeOnly: "^(src|suites)/" },
};
