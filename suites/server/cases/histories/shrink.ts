import { breaksMust, runHistories, type Venue } from "./run/batch.js";
import type { Failure } from "./run/player.js";
import { isGlobal, type Step } from "./steps.js";

/** From the start of the step that failed, so that one which waited in vain for a mail is not taken again and again. */
const SHRINK_SECONDS = 20;
/** They share their restarts. */
const TRIES_AT_ONCE = 6;
/** A race or a kill need not strike each time. */
const TRIES_BY_CHANCE = 2;

/** Those of a crash are told one by one, and run as one. */
function stepsOf({ taken }: Failure): Step[] {
  const steps = taken.map(({ step }) => step);
  return steps.filter(
    (step) => !steps.some((other) => other.act === "crash" && other.during.some((each) => each === step)),
  );
}

const READS = ["keys", "listAddresses", "signCertificate", "tokenStart"];

/** Large cuts first: all that changed nothing, each kind of step, and then ever shorter runs of steps. */
function* cuts(failure: Failure): Iterable<Step[]> {
  const steps = stepsOf(failure);
  const earlier = steps.slice(0, -1);
  const idle = failure.taken.filter(
    ({ step, outcome = "success" }) => READS.includes(step.act) || !outcome.includes("success"),
  );
  yield earlier.filter((step) => idle.some((each) => each.step === step));
  yield earlier.filter(isGlobal);
  for (const act of new Set(earlier.map((step) => step.act).reverse()))
    yield earlier.filter((step) => step.act === act);
  for (let size = Math.ceil(earlier.length / 4); ; size = Math.floor(size / 2)) {
    for (let end = earlier.length; end > 0; end -= Math.max(1, size))
      yield earlier.slice(Math.max(0, end - Math.max(1, size)), end);
    if (size <= 1) return;
  }
}

/** Leaves out steps for as long as the history still fails, and no more mildly. */
export async function shrink(found: Failure, venue: Venue): Promise<Failure> {
  const deadline = found.since + 1000 * SHRINK_SECONDS;
  const needed = new Set<string>();
  let best = found;
  let spare: Step[] = [];
  while (performance.now() < deadline) {
    const { seed } = best;
    const steps = stepsOf(best);
    const copies = steps.some(({ act }) => act === "race" || act === "crash") ? TRIES_BY_CHANCE : 1;
    const untried = new Map(
      [spare.filter((step) => steps.includes(step)), ...cuts(best)].map((cut) => [JSON.stringify(cut), cut]),
    );
    const round = [...untried]
      .filter(([key, cut]) => cut.length > 0 && !needed.has(key))
      .slice(0, Math.ceil(TRIES_AT_ONCE / copies))
      .map(([key, cut]) => ({ key, cut, history: { seed, steps: steps.filter((step) => !cut.includes(step)) } }));
    if (round.length === 0) break;
    const histories = round.flatMap(({ history }) => Array.from({ length: copies }, () => ({ ...history })));
    // A fault on the way must not hide the violation that was found.
    const players = await runHistories(histories, { ...venue, runsAll: true }).catch(() => undefined);
    if (!players) break;
    const failing = players.filter(({ failure }) => failure && (breaksMust(failure) || !breaksMust(found)));
    // Cuts that work apart mostly work together, so that is tried next.
    spare = [];
    for (const { key, cut, history } of round) {
      if (failing.some((player) => player.history.steps === history.steps)) spare.push(...cut);
      else needed.add(key);
    }
    const failures = failing.flatMap(({ failure }) => failure ?? []);
    best = failures.sort((a, b) => a.taken.length - b.taken.length)[0] ?? best;
  }
  return best;
}
