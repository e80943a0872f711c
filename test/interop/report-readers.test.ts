import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { runPlans } from "../../src/harness/runs/run.js";
import { RENDERERS } from "../../src/report/files.js";
import { EVERY_STATUS, HOSTILE, toyPlan } from "../reports/toy-suite.js";
import { scratchFolder } from "../support/keywrap.js";

const report = await runPlans([toyPlan(EVERY_STATUS, { text: HOSTILE, target: HOSTILE })], { seed: "1" });

/** Opens the page in Chromium with `steps` added and allowed by its policy, and gives what they return. */
function inChromium(steps: string) {
  const folder = scratchFolder();
  const script = `document.documentElement.dataset.result = encodeURIComponent(JSON.stringify((() => { ${steps} })()))`;
  const allowed = `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
  const page = join(folder, "report.html");
  writeFileSync(page, `${RENDERERS[".html"](report).replace("script-src", allowed)}<script>${script}</script>`);
  const flags = ["--headless", "--no-sandbox", "--disable-background-networking", `--user-data-dir=${folder}`];
  const dom = execFileSync("chromium", [...flags, "--dump-dom", pathToFileURL(page).href], {
    encoding: "utf8",
    stdio: "pipe",
  });
  return JSON.parse(decodeURIComponent(/data-result="([^"]*)"/.exec(dom)[1]));
}

test("the page's own style and script run, and nothing else does", () => {
  const seen = inChromium(`
    document.body.append(Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }));
    return {
      title: document.title,
      foreign: document.querySelectorAll("img, [onfocus], [onerror]").length,
      styled: getComputedStyle(document.body).marginTop,
      filtersHidden: document.querySelector("form").hidden,
    };`);
  expect(seen).toEqual({
    title: expect.stringMatching(/^Does not conform: .*<img src=x/),
    foreign: 0,
    styled: "0px",
    filtersHidden: false,
  });
});

test("the filters hide checks by status and by text", () => {
  const shown = inChromium(`
    const form = document.querySelector("#checks form");
    const shown = () => [...document.querySelectorAll("#checks .check:not([hidden]) summary code")].map((id) => id.textContent);
    form.querySelector("[value=failed]").click();
    const unticked = shown();
    form.elements.words.value = "TOY/A warn";
    form.dispatchEvent(new Event("input"));
    return [unticked, shown(), form.elements.count.value];`);
  expect(shown).toEqual([
    ["toy/c/errs", "toy/a/warns", "toy/c/skips", "toy/a/passes"],
    ["toy/a/warns"],
    "1 of 6 shown",
  ]);
});

test("an XML parser reads the JUnit file", () => {
  const program =
    "import sys, xml.etree.ElementTree as E; print(*(c[0].tag for c in E.parse(sys.stdin.buffer).iter('testcase')))";
  const tags = execFileSync("python3", ["-c", program], { input: RENDERERS[".xml"](report), encoding: "utf8" });
  expect(tags.trim()).toBe("system-out system-out failure failure skipped error");
});
