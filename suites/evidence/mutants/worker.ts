import { parentPort } from "node:worker_threads";
import { allMutants } from "./index.js";
import { tryMutant } from "./trial.js";

parentPort?.on("message", async ({ id, seed }: { id: string; seed: string }) => {
  const mutant = allMutants.find((each) => each.id === id);
  if (!mutant) throw new RangeError(`There is no mutant ${id}`);
  parentPort?.postMessage(await tryMutant(mutant, seed));
});
