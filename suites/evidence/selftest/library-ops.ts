import type { LibraryOps } from "../../../src/harness/adapters/ops.js";
import type { AdapterTransport } from "../../../src/harness/adapters/process.js";
import type { Library } from "../../../src/vectors/format.js";
import { reference } from "../../../src/vectors/reference.js";
import { inProcessTransport } from "../../reference/in-process.js";

/** The reference's handlers for the library ops. Their results also hold intermediate values, which a suite ignores. */
export const libraryOps: Library = reference;

/** An adapter in this process that offers `handlers`. */
export function libraryTransport(handlers: Partial<Library> = libraryOps): AdapterTransport {
  return inProcessTransport<LibraryOps>(handlers, { loneSurrogates: true });
}
