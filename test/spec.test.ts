import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { commandReference } from "../scripts/command-reference.js";
import { messageTypes } from "../scripts/message-types.js";
import { openApi } from "../scripts/openapi.js";
import { allRequirements } from "../src/harness/checks/requirements.js";
import { PROBLEMS } from "../src/protocol/problems.js";
import { isSealedRoute, ROUTES } from "../src/protocol/routes.js";
import { keywrapJson } from "./support/keywrap.js";
import { deadLinks, pagesUnder } from "./support/pages.js";

const read = (file) => readFileSync(file, "utf8");
const tableRows = (file) =>
  read(file)
    .split("\n")
    .filter((line) => line.startsWith("| `"))
    .map((line) =>
      line
        .split("|")
        .slice(1, -1)
        .map((cell) => cell.trim().replaceAll("`", "")),
    );

describe("requirements", () => {
  test("each one in the pages is listed, once", () => {
    const pages = readdirSync("spec").filter((file) => file.endsWith(".md"));
    const written = pages.flatMap((page) => [...read(join("spec", page)).matchAll(/^- \*\*([A-Z]+-\d+)\*\*/gm)]);
    const ids = allRequirements().map(({ id }) => id);
    expect(ids.toSorted()).toEqual(written.map(([, id]) => id).toSorted());
    expect(new Set(ids).size).toBe(ids.length);
  });

  test("each has a check or says why it cannot, and each check cites one", async () => {
    const { checks, requirements } = (await keywrapJson(["list"])).json;
    const cited = new Set(checks.flatMap((check) => check.requirements));
    const known = new Set(requirements.map(({ id }) => id));
    expect(requirements.filter(({ id, untestable }) => cited.has(id) === Boolean(untestable))).toEqual([]);
    expect(checks.filter((check) => check.requirements.length === 0)).toEqual([]);
    expect([...cited].filter((id) => !known.has(id))).toEqual([]);
    expect(new Set(checks.map(({ id }) => id)).size).toBe(checks.length);
  });
});

describe("spec/http.md", () => {
  const rows = tableRows("spec/http.md");

  test("has the routes that the code has", () => {
    const inCode = Object.entries(ROUTES).map(([name, route]) => [
      route.path,
      isSealedRoute(name) ? "yes" : "",
      route.request,
      route.response,
    ]);
    expect(rows.filter(([path]) => path.startsWith("/v1/")).map((row) => row.slice(0, 4))).toEqual(inCode);
  });

  test("has the errors that the code has", () => {
    const inPage = rows
      .filter(([, status]) => /^\d{3}/.test(status))
      .flatMap(([codes, statuses]) => codes.split(", ").map((code, i) => [code, Number(statuses.split(", ")[i])]));
    expect(inPage).toEqual(Object.entries(PROBLEMS).map(([code, { status }]) => [code, status]));
  });
});

describe("generated files (npm run generate)", () => {
  test("the message types follow the schemas", async () => {
    expect(read("src/protocol/messages.ts")).toBe(await messageTypes());
  });

  test("the command reference follows the command line", async () => {
    expect(read("docs/commands.md")).toBe(await commandReference());
  });

  test("the OpenAPI file follows the routes, is valid, and its references resolve", async () => {
    expect(read("spec/openapi.json")).toBe(openApi());
    const validator = new Validator();
    await validator.addSpecRef("spec/schemas/messages.schema.json", "schemas/messages.schema.json");
    expect(await validator.validate("spec/openapi.json")).toEqual({ valid: true });
    expect(validator.resolveRefs().paths["/v1/srp/start"].post.requestBody.content).toMatchObject({
      "application/json": { schema: { required: ["accountId", "method"] } },
    });
  });
});

test("every schema is a valid JSON Schema", () => {
  const files = readdirSync("spec/schemas", { recursive: true }).filter((file) => file.endsWith(".json"));
  const ajv = new Ajv2020();
  expect(files.length).toBeGreaterThan(20);
  expect(files.filter((file) => !ajv.validateSchema(JSON.parse(read(join("spec/schemas", file)))))).toEqual([]);
});

test("every link between pages leads somewhere", () => {
  expect(pagesUnder(".")).toEqual(expect.arrayContaining(["README.md", "docs/architecture.md", "spec/srp.md"]));
  expect(deadLinks(".")).toEqual([]);
});
