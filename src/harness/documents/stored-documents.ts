import { readFileSync } from "node:fs";
import { Ajv2020, type ErrorObject } from "ajv/dist/2020.js";
import { suggestion } from "../../crypto/arguments/suggest.js";
import { excerpt } from "../base/excerpt.js";
import { UsageError } from "../base/outcomes.js";
import { packagePath, TOOL } from "../base/package-files.js";
import { readJsonFile } from "./user-files.js";

type Kind = "report" | "baseline" | "config";

let ajv: Ajv2020 | undefined;

function validatorOf(kind: Kind) {
  ajv ??= new Ajv2020({ validateSchema: false, meta: false, allErrors: true, verbose: true, allowUnionTypes: true });
  if (!ajv.getSchema(kind)) {
    ajv.addSchema(JSON.parse(readFileSync(packagePath("spec", "schemas", `${kind}.schema.json`), "utf8")), kind);
  }
  return ajv.getSchema(kind);
}

function describe({ instancePath, keyword, params, message, parentSchema, propertyName, data }: ErrorObject): string {
  const path = instancePath.replace(/\/(\d+)(?=\/|$)/g, "[$1]").replaceAll("/", ".");
  const place = path.replace(/^\./, "") || "the top level";
  if (keyword === "additionalProperties") {
    const guess = suggestion(params.additionalProperty, Object.keys(parentSchema?.properties ?? {}));
    return `${place} has the unknown field "${params.additionalProperty}".${guess}`;
  }
  const subject = propertyName === undefined ? place : `the name "${propertyName}" in ${place}`;
  const butIs = `but is ${excerpt(JSON.stringify(data), 60)}`;
  if (keyword === "const") return `${subject} must be ${JSON.stringify(params.allowedValue)}, ${butIs}.`;
  if (keyword === "enum") return `${subject} must be one of ${params.allowedValues.join(", ")}, ${butIs}.`;
  if (keyword === "type") return `${subject} must be of type ${[params.type].flat().join(" or ")}, ${butIs}.`;
  if (keyword === "pattern" && params.pattern === "\\S") return `${subject} must not be blank.`;
  return `${subject} ${message}.`;
}

/** Reads a file that spec/schemas/KIND.schema.json describes. */
export function readDocument<Document>(path: string, kind: Kind): Document {
  const value = readJsonFile(path);
  const version = (value as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version === "number" && version > 1) {
    throw new UsageError(`${path} has format version ${version}, and ${TOOL.name} ${TOOL.version} reads only 1.`);
  }
  const validate = validatorOf(kind);
  if (validate?.(value)) return value as Document;
  // A mistyped field is both unknown and missing, and only the first can come with a suggestion.
  const faults = validate?.errors ?? [];
  const fault = faults.find(({ keyword }) => keyword === "additionalProperties") ?? faults[0];
  throw new UsageError(`${path} is not a valid ${kind} file: ${fault && describe(fault)}`);
}
