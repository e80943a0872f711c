import { attackMutants } from "./attack/index.js";
import { clientMutants } from "./client/index.js";
import { libraryMutants } from "./library/index.js";
import type { Mutant } from "./mutant.js";
import { serverMutants } from "./server/index.js";
import { srpMutants } from "./srp/index.js";
import { systemMutants } from "./system/index.js";

export const allMutants: readonly Mutant[] = [
  attackMutants,
  libraryMutants,
  serverMutants,
  clientMutants,
  srpMutants,
  systemMutants,
].flat();
