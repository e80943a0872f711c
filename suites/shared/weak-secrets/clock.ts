import type { Circumstances } from "./evidence.js";
import type { Reading } from "./numbers.js";

const TICKS_PER_MS = { seconds: 0.001, milliseconds: 1, microseconds: 1000 };
type Unit = keyof typeof TICKS_PER_MS;

const reading = (unit: Unit, number: number): Reading => ({ how: `the time in ${unit} (${number})`, number });

/** What a clock showed during a draw, up to `most` readings. */
export function* clockReadings({ window: [from, to] }: Circumstances, unit: Unit, most: number): Generator<Reading> {
  const first = Math.floor(from * TICKS_PER_MS[unit]);
  const last = Math.min(Math.ceil((to + 1) * TICKS_PER_MS[unit]) - 1, first + most - 1);
  for (let number = first; number <= last; number++) yield reading(unit, number);
}

/** A coarse clock lags by a tick, and one that has to advance at each draw runs ahead when draws are quick. */
const DRIFT_MS = 4;
/** A slow op may read the clock after most of its work. */
const LATE_FACTOR = 8;

/**
 * The seconds of a draw and its first `most` milliseconds are `likely`, and get every guess. The `unlikely` readings,
 * just outside the draw or late in it, are worth only the cheapest.
 */
export function readingsOf(sample: Circumstances, most: number): { likely: Reading[]; unlikely: Reading[] } {
  const [from, to] = sample.window;
  const during = [...clockReadings(sample, "milliseconds", LATE_FACTOR * most)];
  const beside = Array.from({ length: DRIFT_MS }, (_, step) => [to + 1 + step, from - 1 - step]).flat();
  return {
    likely: [...clockReadings(sample, "seconds", most), ...during.slice(0, most)],
    unlikely: [...beside.map((number) => reading("milliseconds", number)), ...during.slice(most)],
  };
}

/** The quickest draws first, since they leave the fewest readings to try. */
export const byWindow = <Each extends Circumstances>(samples: readonly Each[]): Each[] =>
  samples.toSorted(({ window: a }, { window: b }) => a[1] - a[0] - (b[1] - b[0]));
