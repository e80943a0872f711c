import { ensure, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import type { Device, Stored } from "./device.js";
import { CATEGORY_NAMES, KEY_NAMES } from "./traits.js";

const subject = ({ line }: Device, { category }: Stored): string =>
  line.system.traits.data === "keys" ? `The account's ${KEY_NAMES[category]}` : `${CATEGORY_NAMES[category]} data`;

/** `when` ends a sentence: "after a change". */
export async function expectReads(
  device: Device,
  items: readonly Stored[],
  when: string,
  requirement?: string,
): Promise<void> {
  for (const item of items) {
    const { result, refusal } = await device.read(item);
    const seen = result ? result.data : `a refusal: ${refusal.message ?? refusal.reason ?? ""}`;
    ensure(seen === item.data, `${subject(device, item)} does not come back ${when}.`, {
      requirement,
      expected: item.data,
      seen,
    });
  }
}

export async function expectShut(
  device: Device,
  items: readonly Stored[],
  when: string,
  details?: ViolationDetails,
): Promise<void> {
  for (const item of items) {
    ensure(!(await device.reaches(item)), `${subject(device, item)} can be read ${when}.`, {
      expected: "a refusal, or other bytes",
      seen: item.data,
      ...details,
    });
  }
}
