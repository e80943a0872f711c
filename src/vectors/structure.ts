import { Ajv2020 } from "ajv/dist/2020.js";
import adapterSchema from "../../spec/schemas/adapter.schema.json" with { type: "json" };
import fileSchema from "../../spec/schemas/vectors/file.schema.json" with { type: "json" };
import { packagePath } from "../harness/base/package-files.js";
import { readJsonFile } from "../harness/documents/user-files.js";
import { describeSchemaErrors } from "../protocol/validate.js";
import { casesOf, type LibraryOp, requestIn, slugOf, type VectorFile } from "./format.js";

const ajv = new Ajv2020({ strictTypes: false })
  .addSchema(adapterSchema, "schemas/adapter.schema.json")
  .addSchema(fileSchema, "schemas/vectors/file.schema.json");

export function schemaFaults(op: LibraryOp, content: unknown): string[] {
  const key = `schemas/vectors/${slugOf(op)}.schema.json`;
  if (!ajv.getSchema(key)) ajv.addSchema(readJsonFile(packagePath("spec", key)) as object, key);
  return ajv.validate(key, content) ? [] : [`${describeSchemaErrors(ajv.errors, "the file")} (spec/${key})`];
}

/** What a schema cannot say: the count, the numbering, the flags, and that no case repeats another. */
export function bookkeepingFaults(file: VectorFile): string[] {
  const cases = casesOf(file);
  const faults = [];
  if (cases.length !== file.numberOfTests)
    faults.push(`numberOfTests is ${file.numberOfTests}, but there are ${cases.length} cases`);
  const seen = new Map<string, number>();
  let previous = 0;
  for (const vector of cases) {
    const { tcId, flags } = vector;
    if (tcId !== previous + 1) faults.push(`case ${tcId} stands where case ${previous + 1} belongs`);
    previous = tcId;
    for (const flag of flags) {
      if (!Object.hasOwn(file.notes, flag))
        faults.push(`case ${tcId} has the flag ${flag}, which notes does not explain`);
    }
    const request = JSON.stringify(requestIn(file.algorithm, vector));
    if (seen.has(request)) faults.push(`case ${tcId} has the same input as case ${seen.get(request)}`);
    else seen.set(request, tcId);
  }
  return faults;
}
