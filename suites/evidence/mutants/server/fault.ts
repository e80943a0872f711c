import type { EmbeddedOptions } from "../../../reference/server.js";
import type { Mutant } from "../mutant.js";

/** A mutant of the reference server. Its id lacks the leading `server/`. */
export type Fault = Omit<Mutant, "plan"> & EmbeddedOptions;
