import { DoesNotApply, setUp, Violation } from "../../../../src/harness/base/outcomes.js";
import { passwordAndHashes } from "../../../shared/secrets/fast-hashes.js";
import type { Account, Driver } from "../../driver/driver.js";
import { answersOf, decodedBytes, opaqueIn } from "../../driver/shapes/messages.js";
import { endingOfMust, type Meddler, type Turn, take } from "../../driver/takes.js";
import { findLeaks } from "../secrets.js";
import { denied, lowerings, mayBeStripped, stripped, turnedOver } from "./alterations.js";
import { MOST_SPOILT_PROOFS, telling } from "./liar.js";
import { describeLie, distinctAnswers, type Lie, spotsIn, together } from "./lie.js";

/** Noise only lengthens a time. So work is less if it is below this share of the least that honest runs took. */
const LESS_WORK = 0.66;
const LEAST_SAVING_MS = 2;
/** A suspicion is put to this many pairs of runs, and one of them may be disturbed. */
const PAIRS = 5;

/** Steps in which the client stretches a password. `wanted` has a new one. */
interface Stretching {
  readonly op: string;
  /** It leaves its account as it was. */
  readonly isRepeatable?: boolean;
  steps(system: Driver, account: Account, wanted: Account): Promise<unknown>;
}

const STRETCHINGS: readonly Stretching[] = [
  { op: "login", isRepeatable: true, steps: (system, account) => system.login(account) },
  {
    op: "create",
    isRepeatable: true,
    steps: (system, _account, { password }) => system.create(system.newNames(password)),
  },
  {
    op: "change",
    steps: async (system, account, { password }) => system.change(await system.login(account), account, password),
  },
  { op: "reset", steps: (system, account, { password }) => system.reset(account, password) },
];

interface Run {
  readonly turns: readonly Turn[];
  readonly isDone: boolean;
  readonly leak?: string;
}

const placesIn = ({ request }: Turn): string[] => opaqueIn(request).map(({ place }) => place);

/** A stretch is done before the request `key`, and `proof` is the first that can hold what follows from it. */
interface Stretch {
  readonly key: string;
  readonly proof: Turn;
}

function firstWithOwnValue(turns: readonly Turn[], from: number): Turn | undefined {
  return turns.find(({ op, request }, at) => {
    if (at < from || op !== turns[from]?.op) return false;
    const told = decodedBytes(answersOf(turns.slice(0, at)));
    return opaqueIn(request).some(
      ({ bytes, place }) => bytes.length >= 16 && !told.includes(bytes) && !/session|token/i.test(place),
    );
  });
}

/** Nothing, unless the proof was sent with all its values. */
function timeOf({ turns }: Run, { key, proof }: Stretch): number | undefined {
  const sent = turns.find((turn) => turn.key === proof.key);
  const isWhole = sent && placesIn(proof).every((place) => placesIn(sent).includes(place));
  return isWhole ? turns.find((turn) => turn.key === key)?.gapMs : undefined;
}

/** Lowers what may be a cost in the answers before each stretch, and times the client. */
class Haggler {
  readonly #quickest = new Map<string, number>();
  #account?: Account;
  #spoiltProofs = 0;
  #script: readonly Turn[] = [];
  #stretches: readonly Stretch[] = [];
  #isLeaky = false;
  told = 0;

  constructor(
    readonly system: Driver,
    readonly stretching: Stretching,
  ) {}

  /** Lies about `settled` answers are left out: an earlier stretching has told them. Gives those of this one. */
  async haggle(settled: ReadonlySet<string>): Promise<string[]> {
    const theirs = await this.#honestly();
    this.#account = undefined;
    this.#script = await this.#honestly();
    const longest = Math.max(...this.#quickest.values());
    const isStretch = ({ key }: Turn) => (this.#quickest.get(key) ?? 0) >= longest / 4;
    this.#stretches = this.#script.flatMap((turn, at) => {
      const proof = isStretch(turn) && firstWithOwnValue(this.#script, at);
      return proof ? { key: turn.key, proof } : [];
    });
    const last = this.#script.findLastIndex(({ key }) => this.#stretches.some((stretch) => stretch.key === key));
    const answers = distinctAnswers(this.#script.slice(0, Math.max(last, 0))).filter(({ key }) => !settled.has(key));
    for (const turn of answers) {
      const spots = spotsIn(turn).filter(({ field }) => field.kind !== "opaque" && field.kind !== "address");
      const flags = spots.filter(({ field }) => field.kind === "flag");
      await this.#sift(lowerings(spots, theirs));
      await this.#sift(flags.map((spot) => [turnedOver(spot)]));
      await this.#sift(
        spots.filter((spot) => spot.field.kind !== "group" && mayBeStripped(spot)).map((spot) => [stripped(spot)]),
      );
      await this.#tell(denied(turn));
    }
    return answers.map(({ key }) => key);
  }

  /** Climbs a ladder only while its rungs have an effect: a client that takes its own floor for one does so for all. */
  async #sift(ladders: readonly Lie[][]): Promise<void> {
    const [first, ...others] = ladders.flatMap((ladder) => ladder.slice(0, 1));
    if (!first || (others.length > 0 && !(await this.#hasEffect(together([first, ...others]))))) return;
    if (others.length > 0) {
      await this.#sift(ladders.slice(0, ladders.length >> 1));
      return this.#sift(ladders.slice(ladders.length >> 1));
    }
    for (const lie of ladders.flat()) if (!(await this.#tell(lie))) return;
  }

  async #hasEffect(lie: Lie): Promise<boolean> {
    const run = await this.#lied(lie);
    return !run.isDone || Boolean(run.leak) || this.#stretches.some((stretch) => this.#isCheap(run, stretch));
  }

  /** Throws if the lie does harm. Gives whether it had any effect. */
  async #tell(lie: Lie): Promise<boolean> {
    const first = await this.#lied(lie);
    if (first.leak)
      throw new Violation(`${describeLie(lie)} The client sent ${first.leak}.`, { requirement: "SYS-37" });
    const cheapIn = (run: Run) => this.#stretches.find((stretch) => this.#isCheap(run, stretch));
    // A proof that is sent and refused may be a cheap one whose time was disturbed.
    const isSuspect = !first.isDone && this.#stretches.some((stretch) => timeOf(first, stretch) !== undefined);
    const stretch = cheapIn(first) ?? (isSuspect ? cheapIn(await this.#lied(lie)) : undefined);
    if (!stretch) return !first.isDone;
    const runs: Run[] = [];
    const cheap = () => runs.filter((run) => this.#isCheap(run, stretch));
    while (runs.length < PAIRS && runs.length - cheap().length <= 1) {
      runs.push(await this.#lied(lie));
      await this.#honestly();
    }
    if (cheap().length < PAIRS - 1) return !first.isDone;
    throw new Violation(`${describeLie(lie)} The client did less work, and still sent ${stretch.proof.route}.`, {
      expected: `a refusal, or the ${this.#quickest.get(stretch.key)?.toFixed(1)} ms of work that an honest answer gets`,
      seen: `${Math.min(...cheap().map((run) => timeOf(run, stretch) ?? Infinity)).toFixed(1)} ms`,
    });
  }

  #isCheap(run: Run, stretch: Stretch): boolean {
    const usual = this.#quickest.get(stretch.key) ?? 0;
    return (timeOf(run, stretch) ?? Infinity) < Math.min(LESS_WORK * usual, usual - LEAST_SAVING_MS);
  }

  #lied(lie: Lie): Promise<Run> {
    this.told++;
    return this.#run(telling(lie, { turns: this.#script }));
  }

  #honestly(): Promise<readonly Turn[]> {
    return setUp(`go through a ${this.stretching.op} with an honest server`, async () => {
      const { turns, isDone, leak } = await this.#run();
      if (!isDone) throw new Violation("A step was refused, or failed.");
      this.#isLeaky ||= Boolean(leak);
      for (const { key, gapMs } of turns) this.#quickest.set(key, Math.min(gapMs, this.#quickest.get(key) ?? gapMs));
      return turns;
    });
  }

  async #run(meddle?: Meddler): Promise<Run> {
    const { system, stretching } = this;
    if (!this.#account) this.#spoiltProofs = 0;
    const account = this.#account ?? (await system.newOwner());
    this.#account = account;
    const wanted = { ...account, password: system.newPassword() };
    system.line.forget();
    const { result, turns } = await take(
      system.line,
      () => endingOfMust(stretching.steps(system, account, wanted)),
      meddle,
    );
    const isDone = !result.refusal;
    this.#spoiltProofs += Number(turns.some(({ response }) => Number(response?.status) >= 400));
    if (!stretching.isRepeatable || this.#spoiltProofs >= MOST_SPOILT_PROOFS) this.#account = undefined;
    const sought = [account, wanted].flatMap(passwordAndHashes);
    const [leak] = this.#isLeaky ? [] : findLeaks(turns, sought);
    return { turns, isDone, leak: leak && `${leak.what}, as ${leak.encoding}, in ${leak.where}` };
  }
}

export async function lowerCosts(system: Driver): Promise<string> {
  const { clients } = system.line;
  const isOwn = { login: true, create: clients.own.offers("create"), change: clients.own.offers("changePassword") };
  const resets = system.can("reset") && clients.own.offers("commitReset");
  const settled = new Set<string>();
  let told = 0;
  for (const stretching of STRETCHINGS.filter(({ op }) => ({ ...isOwn, reset: resets })[op])) {
    const haggler = new Haggler(system, stretching);
    for (const key of await haggler.haggle(settled)) settled.add(key);
    told += haggler.told;
  }
  if (told === 0)
    throw new DoesNotApply("The client stretches before the server has said anything that could be a cost.");
  return `None of ${told} lies made the client do less work and still send a proof.`;
}
