import { spawn, spawnSync } from "node:child_process";
import { closeSync, constants, mkdtempSync, openSync, rmSync } from "node:fs";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Readable } from "node:stream";

export interface Pipe {
  readonly reader: Readable;
  /** For the child. The caller closes it. */
  readonly fd: number;
}

/**
 * Pipes for standard output and error, if Node's will not do. Those are sockets, which Linux does not let a child open
 * as /dev/stdout or /dev/stderr, as scripts and nginx do.
 */
export function openPipes(): Pipe[] {
  if (process.platform !== "linux") return [];
  const folder = mkdtempSync(join(tmpdir(), "keywrap-"));
  try {
    const paths = ["stdout", "stderr"].map((name) => join(folder, name));
    // The folder keeps strangers out, and the mode lets a child that changes its user open them again.
    if (spawnSync("mkfifo", ["-m", "622", ...paths]).status !== 0) return [];
    return paths.map((path) => ({
      reader: new Socket({ fd: openSync(path, constants.O_RDONLY | constants.O_NONBLOCK), writable: false }),
      fd: openSync(path, constants.O_WRONLY),
    }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const closeAll = (fds: readonly number[]): void => fds.forEach((fd) => void closeSync(fd));

/** Stops reading. Whoever still writes would get SIGPIPE, so a `cat` reads on until they have ended. */
export function letGo(pipe: Readable): void {
  if (!pipe.destroyed && !pipe.readableEnded && process.platform !== "win32") {
    const drain = spawn("cat", [], { stdio: [pipe, "ignore", "ignore"], detached: true, cwd: "/" });
    drain.on("error", () => {}).unref();
  }
  pipe.destroy();
}
