import type { PlanOptions } from "../harness/runs/run.js";
import { printable } from "../report/printable.js";
import { plural } from "../report/wording.js";

const REDRAW_MS = 100;
const CLEAR_LINE = "\r\u001b[K";
const PARTS = 4;
/** A silence this long gets a line too. It doubles each time, and stays below what CI services allow. */
const SILENCE_MS = { first: 60_000, longest: 480_000 };

type Listeners = Pick<PlanOptions, "onSelected" | "onStart" | "onResult">;

interface Work {
  readonly seed: string;
  /** What is counted. */
  readonly noun: string;
}

interface State {
  total: number;
  done: number;
  failed: number;
  current: string;
  readonly startedAt: number;
}

interface Display {
  begin?(): void;
  update(): void;
  end?(): void;
}

const summaryOf = ({ done, total, failed, startedAt }: State): string =>
  `${done} of ${total} done, ${failed} failed, ${Math.floor((Date.now() - startedAt) / 1000)} s`;

function redrawnLine(state: State, terminal: NodeJS.WriteStream): Display {
  let drawnAt = state.startedAt;
  return {
    update() {
      if (Date.now() - drawnAt < REDRAW_MS) return;
      drawnAt = Date.now();
      const line = `${summaryOf(state)}  ${printable(state.current)}`;
      terminal.write(CLEAR_LINE + line.slice(0, (terminal.columns || 80) - 1));
    },
    end: () => terminal.write(CLEAR_LINE),
  };
}

function fewLines(state: State, log: NodeJS.WriteStream, { seed, noun }: Work): Display {
  const last = { part: 0, at: state.startedAt, silence: SILENCE_MS.first };
  return {
    begin: () => log.write(`Running ${plural(state.total, noun)} (seed ${printable(seed)})\n`),
    update() {
      const part = Math.floor((PARTS * state.done) / state.total);
      const isSilent = Date.now() - last.at >= last.silence;
      if (!isSilent && !(part > last.part && part < PARTS)) return;
      log.write(`${summaryOf(state)}\n`);
      Object.assign(last, { part, at: Date.now() });
      if (isSilent) last.silence = Math.min(2 * last.silence, SILENCE_MS.longest);
    },
  };
}

/** Shows progress on standard error while `work` runs: one line that is redrawn in a terminal, and a few in a log. */
export async function withProgress<Result>(
  what: Work,
  work: (listeners: Listeners) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  const state: State = { total: 0, done: 0, failed: 0, current: "opening the target", startedAt: Date.now() };
  const display =
    stderr.isTTY && process.env.TERM !== "dumb" ? redrawnLine(state, stderr) : fewLines(state, stderr, what);
  const timer = setInterval(display.update, REDRAW_MS).unref();
  // The terminal may close under a run, whose reports are still to be written.
  stderr.on("error", () => {});
  try {
    return await work({
      onSelected(count) {
        state.total = count;
        display.begin?.();
      },
      onStart(id) {
        state.current = id;
        // Checks that only compute never let the timer fire.
        display.update();
      },
      onResult({ status }) {
        state.done++;
        if (status === "failed") state.failed++;
      },
    });
  } finally {
    clearInterval(timer);
    display.end?.();
  }
}
