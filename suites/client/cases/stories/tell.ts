import { CouldNotRun, TargetLost, Violation } from "../../../../src/harness/base/outcomes.js";
import type { ClientContext } from "../../driver/context.js";
import type { Setup } from "../../driver/device.js";
import { Cast } from "./cast.js";
import { narrate } from "./narration.js";
import type { Step, Taken } from "./steps.js";
import { Story } from "./story.js";

const SHRINK_SECONDS = 10;

interface Failure {
  readonly error: Violation | CouldNotRun;
  readonly taken: readonly Taken[];
  /** Of a SHOULD, which ends no check. */
  readonly isLapse?: boolean;
}

type Plot = (story: Story) => Promise<unknown>;

const kindOf = ({ error }: Failure): string | undefined =>
  error instanceof Violation ? error.details.requirement : "no verdict";

const takeAll =
  (steps: readonly Step[]): Plot =>
  async (story) => {
    for (const step of steps) await story.take(step);
  };

/** Shorter stories, the boldest first: an ending with or without the login before it, fewer steps, fewer twists. */
function* shorter(steps: readonly Step[]): Generator<Step[]> {
  for (let kept = 1; kept < steps.length; kept = Math.ceil(1.5 * kept + 0.5)) {
    const login = steps.slice(0, -kept).findLast((step) => "op" in step && step.op === "login");
    if (login && kept + 1 < steps.length) yield [login, ...steps.slice(-kept)];
    else if (!login) yield steps.slice(-kept);
  }
  for (let size = steps.length >> 1; size > 0; size >>= 1) {
    for (let at = 0; at + size < steps.length; at += size) yield steps.toSpliced(at, size);
  }
  for (const [at, step] of steps.entries()) {
    if ("event" in step) continue;
    for (const index of step.meets?.keys() ?? [])
      yield steps.with(at, { ...step, meets: step.meets?.toSpliced(index, 1) });
  }
}

const describe = ({ method, wrap, kdf, floor }: Setup): string =>
  `${method}, the ${wrap} wrap and the KDF ${kdf}${floor && floor !== kdf && kdf !== "external" ? ` (floor ${floor})` : ""}`;

/** Plays stories on devices of one kind, and shrinks the first that fails. */
export class Teller {
  readonly cast: Cast;
  stepsTaken = 0;

  constructor(readonly context: ClientContext) {
    this.cast = new Cast(context);
  }

  async tell(plot: Plot | readonly Step[]): Promise<void> {
    const found = await this.#play(typeof plot === "function" ? plot : takeAll(plot));
    const { watch } = this.context;
    if (!found || (found.isLapse && watch.lapse)) return;
    const { error, taken } = await this.#shrink(found);
    error.message = `${error.message}\nOn a device with ${describe(this.context.setup)}:\n${narrate(taken)}`;
    if (!found.isLapse) throw error;
    watch.lapse = error;
  }

  async #play(plot: Plot): Promise<Failure | undefined> {
    const story = new Story(this.context, this.cast);
    try {
      await plot(story);
      const { lapse, taken, stepsWithoutLapse } = story;
      return lapse && { error: lapse, taken: taken.slice(0, stepsWithoutLapse + 1), isLapse: true };
    } catch (error) {
      const isOwn = error instanceof Violation || (error instanceof CouldNotRun && !(error instanceof TargetLost));
      if (isOwn) return { error, taken: story.taken };
      throw error;
    } finally {
      this.stepsTaken += story.taken.length;
      story.end();
    }
  }

  async #shrink(found: Failure): Promise<Failure> {
    const deadline = performance.now() + 1000 * SHRINK_SECONDS;
    const stepsOf = ({ taken }: Failure): Step[] => taken.map(({ step }) => step);
    const failsAlike = async (steps: Step[]): Promise<Failure | undefined> => {
      // An adapter that is lost on the way must not hide what was found.
      const failure = await this.#play(takeAll(steps)).catch(() => undefined);
      return failure && kindOf(failure) === kindOf(found) ? failure : undefined;
    };
    let best = found;
    for (let next: Failure | undefined = found; next; ) {
      [best, next] = [next, undefined];
      for (const steps of shorter(stepsOf(best)))
        if (!next && performance.now() < deadline) next = await failsAlike(steps);
    }
    // Once more, so that the check's last exchanges are this story's.
    return (await failsAlike(stepsOf(best))) ?? best;
  }
}
