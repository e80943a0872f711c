import { DISCOVERY_PATH } from "../../protocol/routes.js";
import { messageOf } from "../base/outcomes.js";
import { HttpClient, NoAnswer, NoAnswerInTime } from "../network/http-client.js";

const PROBE_SECONDS = 5;
const CUT_OFF = /ECONNRESET|EPIPE/;
const CLOSED = /ECONNREFUSED|EADDRNOTAVAIL|ENETUNREACH|EHOSTUNREACH|ENOTFOUND|EAI_AGAIN/;

/** What a proxy answers for a server that it cannot reach. */
export const isGatewayError = (status: number): boolean => [502, 503, 504].includes(status);

export interface Sighting {
  /**
   * `closed`: nothing listens. `vacant`: something listens, but gives a gateway's error or cuts the connection.
   * `answers`: anything else came, be it of another protocol.
   */
  readonly state: "closed" | "vacant" | "silent" | "answers";
  readonly status?: number;
  /** In words, such as "status 502". */
  readonly seen: string;
}

export type Probe = () => Promise<Sighting>;

export const isAway = ({ state }: Sighting): boolean => state === "closed" || state === "vacant";

function codeOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(codeOf).join();
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

/** Asks for discovery, on a new connection. A server of another protocol shows itself by its 404. */
export async function probe(url: string, pins: readonly string[]): Promise<Sighting> {
  const client = new HttpClient(url, { pins, timeoutSeconds: PROBE_SECONDS });
  try {
    const { status } = await client.send({ method: "GET", path: DISCOVERY_PATH });
    return { state: isGatewayError(status) ? "vacant" : "answers", status, seen: `status ${status}` };
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    if (error instanceof NoAnswerInTime) return { state: "silent", seen: `no answer in ${PROBE_SECONDS} s` };
    const [code, seen] = [codeOf(error.cause), messageOf(error.cause ?? error)];
    return { state: CLOSED.test(code) ? "closed" : CUT_OFF.test(code) ? "vacant" : "answers", seen };
  } finally {
    await client.close();
  }
}
