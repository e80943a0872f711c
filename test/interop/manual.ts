// Follows the manual in an installed package, as its reader would. Each `sh` block of a page is run, in order:
//
//   ```sh exits=1      ends with that status, and not with 0
//   ```sh not-run      needs something that only the reader has, such as Docker or a server of their own
//   ```json file=NAME  is saved under that name first
//   ```text            straight after a command, has lines that it prints. "…" stands for any text
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { blocksOf, deadLinks, pagesUnder, proseOf } from "../support/pages.js";
import { openSink, runAnsweringCodes, startListener } from "../support/serve.js";

const PACKAGE = "node_modules/keywrap-conformance";
const FIRST_PAGE = "docs/getting-started.md";
/** Generated, or about working in a clone. */
const NOT_GUIDES = /\/(commands|traceability|architecture)\.md$/;
const GUIDES = pagesUnder("docs").filter((page) => !NOT_GUIDES.test(page));

/** A whole run takes minutes, so a command that chooses no checks gets these. Those of `server` use every hook. */
const FEW_CHECKS = {
  server: [
    "server/life/ordinary-use",
    "server/restart/keeps-accounts",
    "server/expiry/login",
    "attack/signing-key/with-a-dump-opens-recoverable-data",
  ],
  client: ["client/life/ordinary-use"],
  system: ["system/life/ordinary-use", "system/dump/no-password"],
  "vectors run": ["vectors/unwrap"],
  matrix: ["matrix/*/ordinary-use"],
};

const narrowed = (script: string) =>
  script.replace(/^keywrap (server|client|system|vectors run|matrix)((?:\\\n|.)*)/gm, (whole, command, rest) =>
    rest.includes("--only") ? whole : `keywrap ${command} --only '${FEW_CHECKS[command].join("' --only '")}'${rest}`,
  );

async function shell(script: string, cwd: string, PATH: string) {
  const env = { ...process.env, PATH, npm_config_prefer_offline: "true", npm_config_audit: "false" };
  const child = spawn("bash", ["-euo", "pipefail", "-c", script], { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { status, stdout, transcript: `${script}\n${stdout}\n${stderr}` };
}

/** What the commands of the first page leave as the reader's PATH. */
let readersPath: string;

/** Runs the first commands of the manual, in a folder that holds only the packed file. */
export async function installAsTheManualSays(project: string) {
  const [{ code }] = blocksOf(FIRST_PAGE);
  // The examples need Debian's Python packages, and another python3 may come first.
  const script = `${code}ln -s /usr/bin/python3 node_modules/.bin/python3\necho "$PATH"`;
  const { status, stdout, transcript } = await shell(script, project, process.env.PATH);
  expect(status, transcript).toBe(0);
  readersPath = stdout.trimEnd().split("\n").at(-1);
}

const squeezed = (output: string) => output.replace(/ +/g, " ");

/** Gives the number of commands that it ran. */
async function follow(blocks: ReturnType<typeof blocksOf>, project: string) {
  let ran = 0;
  for (const [index, { language, marks, code }] of blocks.entries()) {
    if (marks.file) writeFileSync(join(project, marks.file), code);
    if (language !== "sh" || marks["not-run"]) continue;
    const { status, stdout, transcript } = await shell(narrowed(code), project, readersPath);
    expect(status, transcript).toBe(Number(marks.exits ?? 0));
    const next = blocks[index + 1];
    const promised = next?.language === "text" && next.followsABlock ? next.code.split(/[\n…]/) : [];
    for (const part of promised) expect(squeezed(stdout)).toContain(squeezed(part).trim());
    ran++;
  }
  return ran;
}

export function testTheManual(project: string) {
  const shipped = (path: string) => join(project, PACKAGE, path);

  test("every link of every page leads somewhere", () => {
    expect(pagesUnder(shipped("."))).toEqual(expect.arrayContaining(["README.md", ...GUIDES].map(shipped)));
    expect(deadLinks(shipped("."))).toEqual([]);
  });

  test("every flag that a guide names exists, also where its command is not run", () => {
    const flagsIn = (words: string) => words.match(/(?<![\w-])--[a-z][a-z-]*/g) ?? [];
    const known = flagsIn(readFileSync(shipped("docs/commands.md"), "utf8"));
    const named = ["README.md", ...GUIDES].map(shipped).flatMap((page) => {
      const spans = [...proseOf(page).matchAll(/`([^`]+)`/g)].map(([, span]) => span);
      const lines = blocksOf(page).flatMap(({ code }) => code.replaceAll("\\\n", "").split("\n"));
      return [...spans, ...lines].filter((words) => /^(keywrap |--)/.test(words)).flatMap(flagsIn);
    });
    expect(named).toContain("--smtp-host");
    expect(named.filter((flag) => !known.includes(flag))).toEqual([]);
  });

  test.each(GUIDES.filter((page) => page !== "docs/library.md"))("the commands of %s work", async (page) => {
    const blocks = blocksOf(shipped(page)).slice(page === FIRST_PAGE ? 1 : 0);
    expect(blocks.find(({ language }) => language === "sh").marks).not.toHaveProperty("not-run");
    expect(await follow(blocks, project)).toBeGreaterThan(0);
  });

  test("the commands of the examples' pages work", async () => {
    expect(await follow(pagesUnder(shipped("examples")).flatMap(blocksOf), project)).toBeGreaterThan(0);
  });

  test("the program of docs/library.md, and the example that it names, work with keywrap serve", async () => {
    const sink = await openSink();
    const { url } = await startListener([join(project, "node_modules/.bin/keywrap"), "serve"], {
      KEYWRAP_PORT: "0",
      KEYWRAP_SMTP_PORT: String(sink.port),
      KEYWRAP_DATA_DIR: project,
    });
    const blocks = blocksOf(shipped("docs/library.md")).filter(({ language }) => language === "js");
    const program = blocks.map(({ code }) => code).join("");
    writeFileSync(
      join(project, "library.mjs"),
      `const url = "${url}";
      const mailedCode = (purpose) => new Promise((resolve) => {
        console.log("Type the " + purpose + " code that was mailed to " + address + ":");
        process.stdin.once("data", (line) => resolve(String(line).trim()));
      });
      ${program}
      process.stdin.destroy();`,
    );
    const promised = [...program.matchAll(/console\.log\(.*\/\/ (.*)/g)].map(([, line]) => line);
    expect(promised).toContain("wrong-key");
    expect(await runAnsweringCodes([join(project, "library.mjs")], sink)).toEqual(promised);

    const printed = await runAnsweringCodes([join(project, "examples/external-c/two-devices.js"), url], sink);
    expect(printed).toContain("The phone reads the secure note: my diary");
  });
}
