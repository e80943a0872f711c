import type { WireExchange } from "../../../../src/harness/network/wire.js";
import { distinct } from "../keys/cheap-steps.js";
import { valuesIn } from "../keys/haul.js";
import { findOpening } from "../keys/openings.js";
import type { Sought } from "../secrets.js";

const MOST = { keys: 4, sealed: 12, wrapBytes: 200 };

/**
 * Tries what the client has sent under a lie, in a field that `honest` exchanges do not have, as the key to a wrapped
 * secret in those. Gives what completes "The client …".
 */
export async function findSentKey(
  lied: readonly WireExchange[],
  honest: readonly WireExchange[],
  secrets: Sought,
): Promise<string | undefined> {
  const usual = honest.flatMap(valuesIn);
  const keys = lied
    .flatMap(valuesIn)
    .filter(
      ({ name, byClient, bytes }) =>
        byClient && [16, 32].includes(bytes.length) && !usual.some((each) => each.name === name),
    )
    .slice(0, MOST.keys);
  const SUK = secrets.flatMap(([name, value]) => (name === "SUK" ? { name, bytes: Buffer.from(value) } : []));
  if (keys.length === 0 || SUK.length === 0) return undefined;
  const wraps = usual.filter(
    ({ name, bytes }) => !name.startsWith("`header ") && bytes.length >= 16 && bytes.length <= MOST.wrapBytes,
  );
  const { secret } = await findOpening(keys, distinct(wraps).slice(0, MOST.sealed), SUK);
  return secret && `sent ${secret.key.name}, with which ${secret.cipher} opens ${secret.sealed.name} and gives SUK`;
}
