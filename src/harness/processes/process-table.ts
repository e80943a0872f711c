import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";

/** Only Linux shows its processes without the help of another program. */
export const HAS_PROCESS_TABLE = process.platform === "linux" && existsSync("/proc/self/stat");

export interface ProcessInfo {
  readonly pid: number;
  readonly name: string;
  readonly parent: number;
  readonly group: number;
  readonly session: number;
  /** In clock ticks. It tells two processes of one id apart. */
  readonly started: number;
  /** The address of its stack, which changes when it executes a program anew. */
  readonly image: string;
  /** It only waits for its parent to notice, which a container's first process may never do. */
  readonly hasEnded: boolean;
}

/** A process may end at any moment, or be another user's. */
export function ifReadable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** The numbers are those of proc_pid_stat(5). */
export function processInfo(pid: number): ProcessInfo | undefined {
  const stat = ifReadable(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
  if (!stat) return undefined;
  const nameEnd = stat.lastIndexOf(")");
  const fields = stat.slice(nameEnd + 2).split(" ");
  const field = (number: number) => fields[number - 3] ?? "";
  return {
    pid,
    name: stat.slice(stat.indexOf("(") + 1, nameEnd),
    parent: Number(field(4)),
    group: Number(field(5)),
    session: Number(field(6)),
    started: Number(field(22)),
    image: field(28),
    // Its files stay open until its last thread has ended.
    hasEnded: /[ZX]/.test(field(3)) && Number(field(20)) <= 1,
  };
}

export function runningProcesses(): ProcessInfo[] {
  const ids = HAS_PROCESS_TABLE ? readdirSync("/proc").filter((name) => /^\d+$/.test(name)) : [];
  return ids.flatMap((id) => processInfo(Number(id)) ?? []).filter(({ hasEnded }) => !hasEnded);
}

/** The ids of its parent, of that one's parent, and so on. */
export function ancestorsOf(pid: number): number[] {
  const parent = processInfo(pid)?.parent;
  return parent ? [parent, ...ancestorsOf(parent)] : [];
}

/** Paths, and names such as `socket:[123]`. */
export const openFilesOf = (pid: number): string[] =>
  (ifReadable(() => readdirSync(`/proc/${pid}/fd`)) ?? []).flatMap(
    (fd) => ifReadable(() => readlinkSync(`/proc/${pid}/fd/${fd}`)) ?? [],
  );
