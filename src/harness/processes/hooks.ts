import { withDeadline } from "../base/deadline.js";
import { CouldNotRun, Skip } from "../base/outcomes.js";
import { Child } from "./child.js";

const HOOK_SECONDS = 60;
const QUIET_SECONDS = 2;
const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;

/** Says whether the server has forgotten something that it would still know if it had not been restarted. */
export type Witness = () => Promise<boolean>;

/** What a user may let the suites do to a server beyond HTTP. */
export interface Hooks {
  /** All of the database, in any format. */
  dump?(): Promise<Buffer>;
  /** Resolves once the old server is gone and the next is ready. */
  restart?(summon?: () => Promise<Witness | undefined>): Promise<void>;
  /** A restart with no warning: SIGKILL. */
  kill?(): Promise<void>;
  /** All that the server has printed since it was first started. */
  output?(): Promise<Buffer>;
  advanceClock?(seconds: number): Promise<void>;
  /** The issuer's private key, as PEM or as a JWK. */
  signingKey?(): Promise<string>;
}

const HOW_TO_GIVE: Record<keyof Hooks, string> = {
  dump: "--dump with a command that prints the database",
  restart: "--restart with a command that restarts the server (with --start, no command is needed)",
  kill: "--start with a command that starts the server, and --restart without one",
  output: "--start with a command that starts the server, so that the suite sees what it prints",
  advanceClock: "--advance-clock with a command that moves the server's clock on by $KEYWRAP_SECONDS",
  signingKey: "--signing-key with a command that prints the issuer's private key",
};

export function needHook<Name extends keyof Hooks>(hooks: Hooks, name: Name): NonNullable<Hooks[Name]> {
  const hook = hooks[name];
  if (!hook) throw new Skip("hook", `This needs a hook: give ${HOW_TO_GIVE[name]}.`);
  return hook;
}

function failure(flag: string, why: string, { log }: Child): CouldNotRun {
  return new CouldNotRun(`The ${flag} hook ${why}.${log && `\n${log}`}`);
}

/** Waits for a hook to succeed, and then for `rest`. One that does not is stopped, with all that it started. */
export async function awaitHook(flag: string, hook: Child, rest?: Promise<unknown>): Promise<void> {
  hook.stdin.end();
  hook.stdout.resume();
  const success = hook.ended.then((how) => hook.process.exitCode === 0 || Promise.reject(failure(flag, how, hook)));
  const late = () => {
    const why = hook.process.exitCode === 0 ? "left a process that still prints after" : "did not end in";
    return failure(flag, `${why} ${HOOK_SECONDS} s`, hook);
  };
  try {
    await withDeadline(Promise.all([success, rest]), { seconds: HOOK_SECONDS, late });
  } catch (error) {
    await hook.stop();
    throw error;
  }
}

/** A process that the hook left behind may have more to print, or may only hold the pipe open. */
async function outputOf(flag: string, hook: Child): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  const closed = new Promise<boolean>((resolve, reject) => {
    hook.stdout.on("close", () => resolve(true));
    hook.stdout.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_OUTPUT_BYTES) reject(failure(flag, "printed more than 128 MiB", hook));
      else chunks.push(chunk);
    });
  });
  await Promise.race([hook.ended, closed]);
  for (let seen = -1; seen !== size; ) {
    seen = size;
    const quiet = new Error();
    const waiting = withDeadline(closed, { seconds: QUIET_SECONDS, late: () => quiet });
    if (await waiting.catch((error) => (error === quiet ? false : Promise.reject(error)))) break;
  }
  return Buffer.concat(chunks);
}

/** Runs a user's command through the shell, and gives its standard output. */
export async function runHook(flag: string, command: string, env: Record<string, string>): Promise<Buffer> {
  const hook = new Child(command, env);
  const output = outputOf(flag, hook);
  await awaitHook(flag, hook, output);
  await hook.release();
  return output;
}

/** Runs one whose output is of no use. */
export async function runSilentHook(flag: string, command: string, env: Record<string, string>): Promise<void> {
  const hook = new Child(command, env);
  await awaitHook(flag, hook);
  await hook.release();
}
