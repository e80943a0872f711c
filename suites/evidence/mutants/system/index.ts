import type { Mutant } from "../mutant.js";
import { accountMutants } from "./accounts.js";
import { dataMutants } from "./data.js";
import { exposureMutants } from "./exposure.js";
import type { ToyMutant } from "./faulty-toy.js";
import { oldPowerMutants } from "./old-powers.js";
import { recoveryMutants } from "./recovery.js";
import { resetMutants } from "./reset.js";
import { secondPathMutants } from "./second-paths.js";
import { secretMutants } from "./secrets.js";
import { trustMutants } from "./trust.js";

export const toyMutants: readonly ToyMutant[] = [
  ...secondPathMutants,
  ...oldPowerMutants,
  ...secretMutants,
  ...recoveryMutants,
  ...trustMutants,
];

export const systemMutants: readonly Mutant[] = [
  ...accountMutants,
  ...dataMutants,
  ...resetMutants,
  ...exposureMutants,
  ...toyMutants,
];
