import type { Mark } from "./mark.js";
import { ancestorsOf, HAS_PROCESS_TABLE, type ProcessInfo, processInfo, runningProcesses } from "./process-table.js";

export const HAS_GROUPS = process.platform !== "win32";

function send(target: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(target, signal);
  } catch {
    return false;
  }
}

/** The process group of a command that we started. With a mark, it takes in what leaves the group, as a daemon does. */
export class Family {
  readonly #started: number;
  /** When each member that was last seen started, by its id. */
  #known = new Map<number, number>();
  #hasGroupEnded = false;

  constructor(
    readonly leader: number,
    readonly mark?: Mark,
  ) {
    this.#started = processInfo(leader)?.started ?? 0;
  }

  get isAlive(): boolean {
    if (HAS_PROCESS_TABLE && this.mark) {
      // A daemon that forks and ends while the table is read shows neither as parent nor as child.
      return this.#members().length > 0 || this.#members().length > 0;
    }
    return this.#signalGroup(0) && (!HAS_PROCESS_TABLE || this.#members().length > 0);
  }

  signal(name: NodeJS.Signals): void {
    // The group comes first, since a kill is timed and the search takes a moment.
    this.#signalGroup(name);
    if (!this.mark) return;
    for (const { pid, group } of this.#members()) if (group !== this.leader) send(pid, name);
  }

  /** Once the group has ended, its id may be given to a stranger. */
  get #isIdOurs(): boolean {
    return !this.#hasGroupEnded && (processInfo(this.leader)?.started ?? this.#started) === this.#started;
  }

  #signalGroup(name: NodeJS.Signals | 0): boolean {
    this.#hasGroupEnded = !this.#isIdOurs || !send(HAS_GROUPS ? -this.leader : this.leader, name);
    return !this.#hasGroupEnded;
  }

  #members(): ProcessInfo[] {
    const { leader, mark } = this;
    const younger = runningProcesses().filter(({ started }) => started >= this.#started);
    const isIdOurs = this.#isIdOurs;
    if (!mark) return younger.filter(({ group }) => isIdOurs && group === leader);
    // An orphan is adopted by one of our own ancestors, so no other process is looked into.
    const adopters = [1, process.pid, ...ancestorsOf(process.pid)];
    const isMember = ({ pid, session, started, parent }: ProcessInfo) =>
      (isIdOurs && session === leader) ||
      this.#known.get(pid) === started ||
      (adopters.includes(parent) && mark.isOn(pid));
    const members = new Set(younger.filter(isMember));
    for (const { pid } of members) for (const each of younger) if (each.parent === pid) members.add(each);
    this.#known = new Map([...members].map(({ pid, started }) => [pid, started]));
    return [...members];
  }
}
