import { Skip } from "../../src/harness/outcomes.js";
import { findEncoded } from "../../src/harness/search/encodings.js";

/** For a mail that should not come. It is not waited for, but looked for again when the run ends. */
export const LATE_RESET_CODE = [
  "A reset code came, late, to an address that is not a verified recovery address of the account.",
  { requirement: "ACCESS-10" },
] as const;

/** A search of a dump that shows none of the names in use would pass any server. */
export function requireLiveDump(dump: Uint8Array, names: readonly string[]): void {
  if (names.length === 0 || names.some((name) => findEncoded(dump, name))) return;
  const advice = "Have --dump print the live database, with its journal, and uncompressed.";
  throw new Skip("hook", `The dump shows nothing of an account that was just made, so it proves nothing. ${advice}`);
}
