import { readFileSync } from "node:fs";
import { Ajv2020 } from "ajv/dist/2020.js";
import ucs2length from "ajv/dist/runtime/ucs2length.js";
import standaloneCode from "ajv/dist/standalone/index.js";

const HEADER = `// Written by \`npm run generate\` from spec/schemas/messages.schema.json, with ajv (MIT licence).
// @ts-nocheck
import type { ErrorObject } from "ajv";
import type { Messages } from "./messages.js";

type Validator = ((value: unknown) => boolean) & { errors?: ErrorObject[] | null };
`;

/** Even as ESM, ajv's output `require`s its helpers: https://github.com/ajv-validator/ajv/issues/2209. */
function withHelpersInlined(code) {
  // Node and vitest differ on what the default export of a CommonJS module is.
  const helper = ucs2length.default ?? ucs2length;
  const inlined = code.replaceAll('require("ajv/dist/runtime/ucs2length").default', () => String(helper));
  const [left] = /require\(.*?\)/.exec(inlined) ?? [];
  if (left) throw new Error(`The schemas now need ${left}: inline it too.`);
  return inlined;
}

/** The text of src/protocol/validators.ts. Compiling at run time needs eval, which add-ons and strict pages forbid. */
export function messageValidators() {
  const schema = JSON.parse(readFileSync("spec/schemas/messages.schema.json", "utf8"));
  const names = Object.keys(schema.$defs).filter((name) => schema.$defs[name].type === "object");
  const ajv = new Ajv2020({ code: { source: true, esm: true, lines: true } }).addSchema(schema, "messages");
  const code = standaloneCode(ajv, Object.fromEntries(names.map((name) => [name, `messages#/$defs/${name}`])));
  const body = withHelpersInlined(code).replace('"use strict";', "").replaceAll("export const ", "const ");
  return `${HEADER}${body}\nexport const validators: Record<keyof Messages, Validator> = { ${names.join(", ")} };\n`;
}
