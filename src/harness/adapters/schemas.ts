import type { SchemaValidateFunction } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import adapterSchema from "../../../spec/schemas/adapter.schema.json" with { type: "json" };
import { describeSchemaErrors } from "../../protocol/validate.js";

/** A JSON Schema whose `$defs` hold `<op>Request` and `<op>Result`. It may refer to `adapter.schema.json#/$defs/…`. */
export interface OpSchema {
  readonly $defs: object;
}

const lowerCaseHex: SchemaValidateFunction = (encoding: string, text: string, _schema, place) => {
  if (encoding === "base16" && place) place.parentData[place.parentDataProperty] = text.toLowerCase();
  return true;
};

const keys = new Map<OpSchema, string>([[adapterSchema, "adapter.schema.json"]]);
const ajv = new Ajv2020({ validateSchema: false, meta: false, allowUnionTypes: true })
  .removeKeyword("contentEncoding")
  .addKeyword({ keyword: "contentEncoding", type: "string", modifying: true, validate: lowerCaseHex })
  .addSchema(adapterSchema, "adapter.schema.json");

function keyOf(schema: OpSchema): string {
  const key = keys.get(schema) ?? `ops-${keys.size}.schema.json`;
  if (!keys.has(schema)) ajv.addSchema(schema, key);
  keys.set(schema, key);
  return key;
}

/**
 * Says what is wrong with `value` as the definition `name`, if anything, and lower-cases its hex in place.
 * A definition in `schema` stands in place of that in spec/schemas/adapter.schema.json.
 */
export function schemaFault(name: string, value: unknown, schema?: OpSchema): string | undefined {
  const validate = ajv.getSchema(`${keyOf(schema && name in schema.$defs ? schema : adapterSchema)}#/$defs/${name}`);
  if (!validate) throw new RangeError(`There is no schema named ${name}`);
  if (validate(value)) return undefined;
  const stray = validate.errors?.[0]?.params.additionalProperty;
  return describeSchemaErrors(validate.errors, "it") + (stray ? `, such as ${JSON.stringify(stray)}` : "");
}
