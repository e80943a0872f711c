import { onTestFinished } from "vitest";
import { reservePort } from "../../src/harness/network/reserved-port.js";

/** A port that is this test's own. */
export async function freePort() {
  const { port, release } = await reservePort();
  onTestFinished(release);
  return port;
}
