import type { WireExchange } from "../../../../src/harness/network/wire.js";
import { decodeOpaque } from "../../driver/shapes/encodings.js";
import { answersOf, fieldsOf, opaqueIn, requestsOf } from "../../driver/shapes/messages.js";
import { distinct, fromOne, fromTwo, type Known, underLabels } from "../keys/cheap-steps.js";
import { findLeaks } from "../secrets.js";

/** A shorter code could stand on the wire by chance. As a whole field, one of six characters hardly does. */
export const MIN_CODE_LENGTH = { anywhere: 8, asField: 6 };
const MOST_VALUES = 12;

/** Says how someone who has only these exchanges and names gets the code. Completes "The code …". */
export function deriveCode(
  code: string,
  exchanges: readonly WireExchange[],
  names: readonly string[],
  labels: readonly string[],
) {
  const bytes = decodeOpaque(code)?.bytes;
  const [leak] = findLeaks(exchanges, [["", code], ...(bytes ? [["", bytes] as const] : [])]);
  if (leak) return `crosses the wire, as ${leak.encoding}, in ${leak.where}`;
  const isIt = ({ text, value }: { text?: string; value: unknown }) => (text ?? String(value)) === code;
  const field = code.length >= MIN_CODE_LENGTH.asField && answersOf(exchanges).flatMap(fieldsOf).find(isIt);
  if (field) return `is \`${field.path}\` of an answer`;
  if (!bytes) return undefined;
  const onWire = [...answersOf(exchanges), ...requestsOf(exchanges)].flatMap((message) => opaqueIn(message));
  const held = distinct<Known>([
    ...names.map((name) => ({ name: "the account's name", bytes: Buffer.from(name) })),
    ...onWire.map(({ path, ...rest }) => ({ ...rest, name: `\`${path}\`` })),
  ]).slice(0, MOST_VALUES);
  const steps = held.flatMap((value) => [
    ...fromOne(value),
    ...underLabels(value, labels),
    ...held.flatMap((other) => fromTwo(value, other)),
  ]);
  const same = steps.find(
    (step) => step.bytes.includes(bytes.subarray(0, 8)) && step.bytes.includes(bytes.subarray(-8)),
  );
  return same && `is taken from ${same.name}`;
}
