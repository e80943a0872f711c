import type { Mutant } from "../mutant.js";
import { answerMutants } from "./answers.js";
import { cacheMutants } from "./caches.js";
import { channelMutants } from "./channel.js";
import { deviceMutants } from "./devices.js";
import { keyMutants } from "./keys.js";
import { leakMutants } from "./leaks.js";
import { moveMutants } from "./move.js";
import { randomnessMutants } from "./randomness.js";
import { secondTryMutants } from "./second-tries.js";
import { siteMutants } from "./sites.js";
import { srpMutants } from "./srp.js";
import { stretchingMutants } from "./stretching.js";
import { transportMutants } from "./transport.js";

export const clientMutants: readonly Mutant[] = [
  deviceMutants,
  stretchingMutants,
  leakMutants,
  transportMutants,
  srpMutants,
  channelMutants,
  keyMutants,
  siteMutants,
  moveMutants,
  randomnessMutants,
  secondTryMutants,
  cacheMutants,
  answerMutants,
].flat();
