import { type Plan, plan } from "../../../src/harness/runs/plan.js";
import { openLibrary } from "../../vectors/driver/session.js";
import { vectorSuite } from "../../vectors/index.js";
import { libraryTransport } from "./library-ops.js";

/** scrypt runs off the main thread, so the two full-cost checks leave room for a third. */
const CONCURRENCY = 3;

/** The vectors, aimed at the reference library. */
export function vectorsPlan(): Plan {
  return plan(vectorSuite(), () => openLibrary(libraryTransport(), CONCURRENCY));
}
