import { withDeadline } from "../deadline.js";
import { CouldNotRun, Skip } from "../outcomes.js";
import { Child } from "./child.js";

const HOOK_SECONDS = 60;
const MAX_OUTPUT_BYTES = 128 * 1024 * 1024;

/** What a user may let the suites do to a server beyond HTTP. */
export interface Hooks {
  /** All of the database, in any format. */
  dump?(): Promise<Buffer>;
  /** Resolves once the server listens again. */
  restart?(): Promise<void>;
  /** A restart with no warning: SIGKILL. Resolves once the server listens again. */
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

/** Runs a user's command through the shell, and gives its standard output. */
export async function runHook(flag: string, command: string, env: Record<string, string>): Promise<Buffer> {
  const child = new Child(command, env);
  const failure = (why: string) => new CouldNotRun(`The ${flag} hook ${why}.${child.log && `\n${child.log}`}`);
  const chunks: Buffer[] = [];
  let size = 0;
  const flood = new Promise<never>((_resolve, reject) =>
    child.process.stdout.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > MAX_OUTPUT_BYTES) reject(failure("printed more than 128 MiB"));
      else chunks.push(chunk);
    }),
  );
  child.process.stdin.end();
  try {
    const late = () => failure(`did not end in ${HOOK_SECONDS} s`);
    const how = await withDeadline(Promise.race([child.ended, flood]), { seconds: HOOK_SECONDS, late });
    if (child.process.exitCode !== 0) throw failure(how);
    await child.release();
    return Buffer.concat(chunks);
  } finally {
    await child.stop();
  }
}
