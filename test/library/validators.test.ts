import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { messageValidators } from "../../scripts/message-validators.js";
import schema from "../../spec/schemas/messages.schema.json" with { type: "json" };
import { validators } from "../../src/protocol/validators.js";

test("the validators follow the schemas (npm run generate)", () => {
  expect(readFileSync("src/protocol/validators.ts", "utf8")).toBe(messageValidators());
});

const hex = (...sizes) => sizes.map((size) => "01".repeat(size));
const TEXTS = ["", "RS", "7", "hmac", "standard", "😀".repeat(255), "a".repeat(256), ...hex(16, 32, 81, 256)];
const leaf = fc.constantFrom(...TEXTS, 0, 1, 1.5, 400, 8192, true, null, [], [1], ["hmac", "standard"], {});

/** Has the fields of the schema, so that faults lie at every depth. */
function shapedLike(node) {
  const { properties } = node.$ref ? schema.$defs[node.$ref.split("/").at(-1)] : node;
  if (!properties) return leaf;
  const fields = Object.fromEntries(Object.entries(properties).map(([name, field]) => [name, shapedLike(field)]));
  return fc.oneof(fc.record(fields), fc.record(fields, { requiredKeys: [] }), leaf);
}

test("they give the verdict and the fault that ajv gives when it compiles at run time", () => {
  const ajv = new Ajv2020().addSchema(schema, "messages");
  const faults = (validate, value) =>
    validate(value) ? [] : validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
  const seen = new Set();
  for (const [name, validate] of Object.entries(validators)) {
    for (const value of fc.sample(shapedLike(schema.$defs[name]), { seed: 13, numRuns: 300 })) {
      const expected = faults(ajv.getSchema(`messages#/$defs/${name}`), value);
      expect(faults(validate, value), name).toEqual(expected);
      seen.add(expected[0]);
    }
  }
  expect([...seen]).toEqual(expect.arrayContaining([undefined, "/accountId must NOT have more than 255 characters"]));
});
