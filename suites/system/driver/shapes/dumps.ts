import { unescapedTexts } from "../../../../src/harness/search/encodings.js";
import { fieldsIn } from "./fields.js";
import type { Field } from "./value.js";

const MOST_VALUES = 400;
/** Hex, base64 or a PHC string; or bytes as a list of numbers. */
const TOKEN = /\$?[\w+/-][\w+/$.=-]{15,}|\[(?:\d{1,3}, ?){15,}\d{1,3}\]/g;

const tokensIn = (dump: Buffer): Set<string> =>
  new Set([dump.toString("latin1"), ...unescapedTexts(dump)].flatMap((text) => text.match(TOKEN) ?? []));

/** The values in a dump that an earlier one did not have, so that none is of an account that the suite did not make. */
export function newValuesIn(dump: Buffer, before: Buffer): Field<unknown>[] {
  const old = tokensIn(before);
  return [...tokensIn(dump)]
    .filter((token) => !old.has(token))
    .flatMap((token) => fieldsIn(token.replace(/^0?x(?=[0-9a-f]+$)/i, ""), { path: "", put: () => undefined }))
    .filter(({ bytes, text = "" }) => bytes || text.startsWith("$"))
    .slice(0, MOST_VALUES);
}
