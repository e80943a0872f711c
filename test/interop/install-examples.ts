import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";

/** Once, before any test, since an install takes the packages from under a test that runs beside it. */
export default function installExamples(): void {
  for (const cwd of readdirSync("examples").map((name) => `examples/${name}`)) {
    if (existsSync(`${cwd}/package-lock.json`)) {
      execFileSync("npm", ["ci", "--no-audit", "--no-fund", "--prefer-offline"], { cwd, stdio: "pipe" });
    }
  }
}
