import { isLoopback } from "../../crypto/origin.js";
import { UsageError } from "../base/outcomes.js";

export const LOOPBACK = "127.0.0.1";

/** A base URL as a user types it, with no trailing slash. It is refused off loopback unless that is allowed. */
export function parseTargetUrl(typed: string, { allowRemote = false, tls = false } = {}): string {
  const text = typed.includes("://") ? typed : `${tls ? "https" : "http"}://${typed.trim()}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // WHATWG reads a bare port as an IPv4 address.
  const isPortAlone = /^\d+$/.test(typed.trim());
  if (
    !url ||
    isPortAlone ||
    !["http:", "https:"].includes(url.protocol) ||
    url.username ||
    url.password ||
    url.search ||
    url.hash
  ) {
    throw new UsageError(`"${typed}" is not a base URL such as http://127.0.0.1:8080.`);
  }
  if (!allowRemote && ["0.0.0.0", "[::]"].includes(url.hostname)) {
    throw new UsageError(`${url.hostname} is where a server listens, not where it is reached. Use ${LOOPBACK}.`);
  }
  if (!allowRemote && !isLoopback(url)) {
    throw new UsageError(
      `${url.hostname} is not loopback, and the suite creates accounts. If the server is yours, add --allow-remote.`,
    );
  }
  return url.origin + url.pathname.replace(/\/+$/, "");
}
