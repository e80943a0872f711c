import type { HttpResponse } from "../../../src/harness/network/http-client.js";

interface Answer {
  readonly body: Uint8Array;
  readonly headers?: HttpResponse["headers"];
  /** Every header and trailer as it came. */
  readonly fields?: readonly (readonly [string, string])[];
  /** The HTTP body of an answer that was opened. */
  readonly outerBody?: Buffer;
}

/** All that a server answered, as bytes to search. */
export function wholeAnswer({ body, outerBody = Buffer.alloc(0), headers = {}, fields }: Answer): Buffer {
  const lines = (fields ?? Object.entries(headers)).map(([name, value]) => `\n${name}: ${value}`);
  return Buffer.concat([body, outerBody, Buffer.from(`${lines.join("")}\n`, "latin1")]);
}
