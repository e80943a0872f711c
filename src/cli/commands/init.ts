import { lstatSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Argument, type Command } from "commander";
import { UsageError } from "../../harness/base/outcomes.js";
import { packagePath } from "../../harness/base/package-files.js";
import { atomicWriter } from "../../harness/documents/atomic-file.js";
import { printable } from "../../report/printable.js";
import { shellWords } from "../../report/wording.js";
import { examples } from "../options.js";

interface Template {
  /** The first is the one to edit. */
  readonly files: readonly [string, ...string[]];
  /** What starts the adapter, given where a file of it is. */
  command(place: (file: string) => string): string[];
}

/** Node runs TypeScript itself from 22.18 on. */
const runsTypeScript = Boolean(Reflect.get(process.features, "typescript"));

const TEMPLATES = {
  javascript: { files: ["adapter.mjs"], command: (place) => ["node", place("adapter.mjs")] },
  typescript: {
    files: ["adapter.mts"],
    command: (place) => [...(runsTypeScript ? ["node"] : ["npx", "--yes", "tsx@4"]), place("adapter.mts")],
  },
  python: { files: ["adapter.py"], command: (place) => ["python3", place("adapter.py")] },
  java: { files: ["Adapter.java"], command: (place) => ["java", place("Adapter.java")] },
  rust: {
    files: ["src/main.rs", "src/json.rs", "Cargo.toml"],
    command: (place) => ["cargo", "run", "--quiet", "--release", "--manifest-path", place("Cargo.toml")],
  },
  system: { files: ["adapter.mjs"], command: (place) => ["node", place("adapter.mjs")] },
} satisfies Record<string, Template>;

/** A dangling link counts as a file. A path that cannot be looked at fails later, with its cause. */
function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

function init(language: keyof typeof TEMPLATES, folder: string): void {
  const { files, command }: Template = TEMPLATES[language];
  const place = (file: string) => join(folder, file);
  // All are looked at first, so that a refusal leaves nothing behind.
  const taken = files.map(place).find(exists);
  if (taken) throw new UsageError(`${taken} exists already, so nothing was written. Name another folder.`);
  for (const file of files) atomicWriter(place(file))(readFileSync(packagePath("templates", language, file), "utf8"));

  const adapter = shellWords(command(place));
  const [page, ...next] =
    language === "system"
      ? [
          "system.md",
          "Then start your server, and judge the two:",
          `  keywrap system URL --only system/life/ordinary-use -- ${adapter}`,
        ]
      : [
          "adapters.md",
          "Then judge a library, or a client:",
          `  keywrap vectors run -- ${adapter}`,
          `  keywrap client -- ${adapter}`,
        ];
  const lines = [
    ...files.map((file) => `Wrote ${place(file)}`),
    "",
    `It answers hello, and offers no op of yours yet. Add them to ${place(files[0])}; they are listed in`,
    packagePath("spec", page),
    "",
    ...next,
  ];
  console.log(lines.map(printable).join("\n"));
}

export function define(command: Command): void {
  command
    .addArgument(
      new Argument("<language>", "the adapter's language, or `system` for one of `keywrap system`").choices(
        Object.keys(TEMPLATES),
      ),
    )
    .argument("[folder]", "where to write it; no file is overwritten", "keywrap-adapter")
    .addHelpText("after", examples("keywrap init python", "keywrap init rust tests/adapter", "keywrap init system"))
    .action(init);
}
