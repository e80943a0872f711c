import { CouldNotRun, messageOf, TargetLost } from "../base/outcomes.js";
import { Child } from "./child.js";
import { awaitHook, type Hooks } from "./hooks.js";
import type { Launcher } from "./launcher.js";
import type { Readiness } from "./readiness.js";
import { RestartProof } from "./restart-proof.js";
import { ServerOutput } from "./server-output.js";

/** `--restart CMD`. With a launcher, the server that the command starts is stopped at the end like the first. */
export function restartHook(
  command: string,
  env: Record<string, string>,
  readiness: Readiness,
  launcher?: Launcher,
  proofSeconds?: number,
): NonNullable<Hooks["restart"]> {
  let unproven: unknown;

  async function restart(proof: RestartProof): Promise<void> {
    const hook = launcher?.run(command) ?? new Child(command, env);
    const output = new ServerOutput();
    output.follow(hook);
    await awaitHook("--restart", hook);
    if (!launcher) hook.spare();
    try {
      await proof.require(proofSeconds).catch((error: unknown) => {
        unproven = error;
        throw error;
      });
      await readiness.awaitStarted().catch((error: unknown) => {
        if (!(error instanceof CouldNotRun)) throw error;
        const printed = output.since(0);
        throw new TargetLost(
          `The --restart hook ran. ${messageOf(error)}${printed && `\nIts output ends:\n${printed}`}`,
        );
      });
    } finally {
      if (!launcher) await hook.release();
    }
  }

  return async (summon) => {
    // Each further try would take as long, and a restart that comes late would upset another check.
    if (unproven) throw unproven;
    const proof = await RestartProof.begin(readiness, await summon?.());
    await restart(proof).finally(() => proof.end());
  };
}
