import type { Suite } from "../../src/harness/runs/plan.js";
import { changeChecks } from "./checks/change.js";
import { codeChecks } from "./checks/codes.js";
import { cutChecks } from "./checks/cuts.js";
import { dataChecks } from "./checks/data.js";
import { exposureChecks } from "./checks/exposure.js";
import { isolationChecks } from "./checks/isolation.js";
import { keySeparationChecks } from "./checks/key-separation.js";
import { lieChecks } from "./checks/lies.js";
import { lifeChecks } from "./checks/life.js";
import { loginChecks } from "./checks/login.js";
import { oldLoginChecks } from "./checks/old-logins.js";
import { oldPasswordChecks } from "./checks/old-password.js";
import { recoveryChecks } from "./checks/recovery.js";
import { replayChecks } from "./checks/replays.js";
import { resetChecks } from "./checks/reset.js";
import { resetCodeChecks } from "./checks/reset-codes.js";
import { secondPathChecks } from "./checks/second-paths.js";
import { storedRecordChecks } from "./checks/stored-record.js";
import { stretchChecks } from "./checks/stretch.js";
import type { Driver } from "./driver/driver.js";

/** The suite of spec/system.md. Its session is a `SystemTarget`. */
export const systemSuite: Suite<Driver> = {
  role: "system",
  checks: [
    ...lifeChecks,
    ...loginChecks,
    ...dataChecks,
    ...isolationChecks,
    ...changeChecks,
    ...resetChecks,
    ...resetCodeChecks,
    ...secondPathChecks,
    ...replayChecks,
    ...oldPasswordChecks,
    ...oldLoginChecks,
    ...cutChecks,
    ...recoveryChecks,
    ...exposureChecks,
    ...keySeparationChecks,
    ...stretchChecks,
    ...storedRecordChecks,
    ...lieChecks,
    ...codeChecks,
  ],
};
