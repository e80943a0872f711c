// Today's tests and suites beside those of the first release, which is built from git's history.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { CLI, costOf, duration, inScratchFolder, millisecondsOf } from "./measure.js";

const RELEASE = "66199b4";
const ROOT = join(import.meta.dirname, "..");
const MOST_MEGABYTES = 400;

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, stdio: "pipe", maxBuffer: 2 ** 28 });

const besideRelease = (work) =>
  inScratchFolder((folder) => {
    run(ROOT, "git", "archive", "--output", join(folder, "release.tar"), RELEASE);
    run(folder, "tar", "--extract", "--file", "release.tar");
    run(folder, "npm", "ci");
    return work(folder);
  });

export const tests = () =>
  besideRelease(async (release) => {
    const before = await millisecondsOf(() => run(release, "npm", "test"));
    const now = await millisecondsOf(() => run(ROOT, "npm", "test"));
    const detail = `${duration(now)}; ${duration(before)}`;
    return [{ work: `\`npm test\` ÷ ${RELEASE}`, ratio: now / before, most: 0.333, detail }];
  });

// Both judge today's example, so that only the suite differs.
const python = (file) => ["/usr/bin/python3", join(ROOT, "examples/python", file)];
const RUNS = {
  "`selftest`": ["selftest"],
  "`server` on the Python example": [
    ...["server", "--tls", "--restart"],
    ...["--start", `KEYWRAP_CLOCK_FILE="$KEYWRAP_DATA_DIR/clock" '${python("server.py").join("' '")}'`],
    ...["--dump", 'sqlite3 -cmd ".timeout 30000" "$KEYWRAP_DATA_DIR/accounts.db" .dump'],
    ...["--signing-key", 'cat "$KEYWRAP_DATA_DIR/issuer.pem"'],
    ...["--advance-clock", 'cd "$KEYWRAP_DATA_DIR"; echo $(($(cat clock) + KEYWRAP_SECONDS)) >next && mv next clock'],
  ],
  "`client` on the Python example": ["client", "--", ...python("adapter.py")],
};

export const suites = () =>
  besideRelease(async (release) => {
    const rows = [];
    for (const [what, args] of Object.entries(RUNS)) {
      const before = await costOf(args, join(release, "dist/src/cli/main.js"));
      const now = await costOf(args, CLI);
      rows.push(
        {
          work: `${what} ÷ ${RELEASE}`,
          ratio: now.ms / before.ms,
          most: 1.5,
          detail: `${duration(now.ms)}; ${duration(before.ms)}`,
        },
        {
          work: `${what}: peak memory ÷ ${MOST_MEGABYTES} MB`,
          ratio: now.megabytes / MOST_MEGABYTES,
          most: 1,
          detail: `${now.megabytes.toFixed(0)} MB; ${RELEASE} ${before.megabytes.toFixed(0)} MB`,
        },
      );
    }
    return rows;
  });
