import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Adapter } from "../../src/harness/adapters/adapter.js";
import { AdapterProcess } from "../../src/harness/adapters/process.js";
import { LIBRARY_OPS, vectorPath } from "../../src/vectors/files.js";
import { casesOf } from "../../src/vectors/format.js";
import { keywrap, keywrapJson, scratchFolder } from "../support/keywrap.js";

/** What a user adds: an `identity` that refuses "no", breaks on "oops", and otherwise gives its text back. */
const LANGUAGES = [
  ...Object.entries({ javascript: "adapter.mjs", typescript: "adapter.mts" }).map(([language, file]) => ({
    language,
    tool: "node",
    file,
    op: `identity({ text }) {
      if (text === "no" || text === "oops") throw text === "no" ? new Refused("no") : new Error("oops");
      return { identity: text };
    },`,
  })),
  {
    language: "python",
    tool: "python3",
    file: "adapter.py",
    op: `"identity": lambda r: exec({"no": "raise Refused('no')", "oops": "1 / 0"}.get(r["text"], "")) or {"identity": r["text"]},`,
  },
  {
    language: "java",
    tool: "javac",
    file: "Adapter.java",
    op: `OPS.put("identity", request -> switch ((String) request.get("text")) {
      case "no" -> throw new Refused("no");
      case "oops" -> throw new IllegalStateException();
      default -> Map.of("identity", request.get("text"));
    });`,
  },
  {
    language: "rust",
    tool: "cargo",
    file: "src/main.rs",
    op: `("identity", |request| match request["text"].text() {
      "no" => Err(Refused("no".into())),
      "oops" => panic!(),
      text => Ok(Json::object([("identity", text.into())])),
    }),`,
  },
];

const has = (tool) => spawnSync(tool, ["--version"]).status === 0;

describe.each(LANGUAGES)("the $language template", ({ language, tool, file, op }) => {
  async function initialize() {
    const folder = scratchFolder();
    const { stdout } = await keywrap(["init", language, folder]);
    return { folder, command: ["sh", "-c", /vectors run -- (.*)/.exec(stdout)[1]] };
  }

  test.skipIf(!has(tool))("answers hello as it is, with the command that init prints", async () => {
    const { command } = await initialize();
    const { status, json } = await keywrapJson(["vectors", "run", "--timeout", "300", "--", ...command]);
    expect([status, json.verdict.outcome]).toEqual([2, "nothing-ran"]);
    expect(json.target).toBe("my-implementation 0.1.0");
  });

  test.skipIf(!has(tool))("reads every vector, and tells a refusal from an exception", async () => {
    const { folder, command } = await initialize();
    const path = join(folder, file);
    writeFileSync(
      path,
      readFileSync(path, "utf8").replace(/(\/\/|#) .*identity.*/, () => op),
    );
    const adapter = await Adapter.open(new AdapterProcess(command, { timeoutSeconds: 300 }));
    onTestFinished(() => adapter.close());
    const call = (fields) => adapter.call({ record: (sent) => ({ sent }) }, "identity", fields);

    expect(await call({ text: "no" })).toEqual({ refusal: { message: "no" } });
    await expect(call({ text: "oops" })).rejects.toThrow(/"internal"/);
    for (const vector of LIBRARY_OPS.flatMap((name) => casesOf(JSON.parse(readFileSync(vectorPath(name), "utf8"))))) {
      const text = vector.text ?? vector.url ?? vector.comment;
      expect(await call({ ...vector, text })).toEqual({ result: { identity: text } });
    }
  });
});
