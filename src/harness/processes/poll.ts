import { setTimeout as sleep } from "node:timers/promises";

export const POLL_MS = 15;

/** For ports and other people's processes, which give no event. It looks once more when the time is up. */
export async function cameTrue(holds: () => boolean | Promise<boolean>, seconds: number): Promise<boolean> {
  for (const deadline = performance.now() + 1000 * seconds; ; await sleep(POLL_MS)) {
    const isLast = performance.now() >= deadline;
    if (await holds()) return true;
    if (isLast) return false;
  }
}
