import { workerData } from "node:worker_threads";
import { servePlans } from "../../../src/harness/runs/threads.js";
import { referencePlans } from "./plans.js";

servePlans(referencePlans(workerData));
