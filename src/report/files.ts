import { extname } from "node:path";
import { UsageError } from "../harness/base/outcomes.js";
import { atomicWriter } from "../harness/documents/atomic-file.js";
import type { Report } from "../harness/runs/run-report.js";
import { comparisonPage } from "./html/comparison-page.js";
import { runPage } from "./html/run-page.js";
import { renderJunit } from "./junit.js";
import { renderMarkdown } from "./markdown.js";
import { printableJson } from "./printable.js";

export const RENDERERS: Readonly<Record<string, (report: Report) => string>> = {
  ".json": printableJson,
  ".xml": renderJunit,
  ".md": renderMarkdown,
  ".html": (report) => (report.kind === "run" ? runPage(report) : comparisonPage(report)),
};

/** Checks the path now, so that a long run is not wasted, and gives the function that writes to it. */
export function reportWriter(path: string): (report: Report) => void {
  const render = RENDERERS[extname(path).toLowerCase()];
  if (!render)
    throw new UsageError(`--report ${path}: the name must end in one of ${Object.keys(RENDERERS).join(" ")}`);
  const write = atomicWriter(path);
  return (report) => write(render(report));
}
