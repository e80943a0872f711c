import { setUp, TargetLost, Violation } from "../../../../src/harness/base/outcomes.js";
import type { Driver } from "../../driver/driver.js";
import type { Meddler, Turn } from "../../driver/takes.js";
import { cutting } from "../cutting.js";
import { findLeaks } from "../secrets.js";
import { answerTo, describeLie, type Lie, type Script, together } from "./lie.js";
import type { Harm, Played, Scene, Stage } from "./scenes.js";
import { findSentKey } from "./sent-keys.js";
import { Tally } from "./tally.js";

/** A proof that a lie has spoilt counts as a wrong guess, and a server may allow an account few. */
export const MOST_SPOILT_PROOFS = 4;
/** A play may store an item, and a long list may come in pages. */
const MOST_STORES = 40;

/** `untold`: the answer did not come, or had no such field. */
export type Outcome = Played["ending"] | "harmed" | "untold";

interface Standing {
  readonly stage: Stage;
  readonly script: Script;
  /** Secrets that the client gives away with no lie, which other checks report. */
  readonly openSecrets: readonly string[];
  /** Refused since the account last worked. One of them may have ruined it for the others. */
  doubtful: Lie[];
  /** A change wraps SUK anew in each play that goes through. */
  lastUnchanged: readonly Turn[];
  stores: number;
  spoiltProofs: number;
}

/** Alters the one answer that a lie is about. */
export function telling(lie: Lie, script: Script): Meddler & { told?: boolean } {
  const meddle: Meddler & { told?: boolean } = async ({ key, request }, forward) => {
    const answer = await forward(request);
    const altered = key === lie.turn.key && answer.status < 400 ? lie.alter(answer, script) : undefined;
    meddle.told ||= Boolean(altered);
    return altered ?? answer;
  };
  return meddle;
}

/** Tells lies in one scene, one at a time. */
export class Liar {
  readonly #tally = new Tally();
  readonly #cutHarms = new Map<string, boolean>();
  #standing?: Standing;

  /** With `aged`, each account has had a change of password. */
  constructor(
    private system: Driver,
    readonly scene: Scene,
    readonly aged = false,
  ) {}

  async script(): Promise<Script> {
    return (await this.#stand()).script;
  }

  /**
   * The honest answers on an account that no lie is told about. Its client never gets those to `unspent`, so that a
   * token in them which serves once is still good.
   */
  async anotherAccount(unspent: readonly Turn[] = []): Promise<readonly Turn[]> {
    const stage = await this.scene(this.system);
    const turns = new Map((await this.#honestly(stage)).map((turn) => [turn.key, turn]));
    for (const { key } of unspent) {
      let isCut = false;
      await stage.play(async (turn, forward) => {
        if (isCut) return "drop";
        const response = await forward(turn.request);
        isCut = turn.key === key;
        if (isCut) turns.set(key, { ...turn, response });
        return isCut ? "drop" : response;
      });
    }
    return [...turns.values()];
  }

  /** Two honest plays on one account, which show what changes from each login to the next. */
  async twoPlays(): Promise<(readonly Turn[])[]> {
    const { stage, script } = await this.#stand();
    return [script.turns, await this.#honestly(stage)];
  }

  /** With `quietly`, a harm is not kept: the caller is about to narrow it down. */
  async tell(lie: Lie, quietly = false): Promise<Outcome> {
    if (this.#tally.isFull) return "untold";
    // An honest answer in which there is nothing to alter saves a play.
    const standing = await this.#stand();
    const honest = answerTo(standing.script.turns, lie.turn) ?? lie.turn.response;
    if (!lie.isReplay && !lie.alter(honest, standing.script)) return "untold";
    const outcome = await this.#play(lie, standing, quietly);
    if (outcome === "unchanged") standing.doubtful = [];
    else if (!quietly) standing.doubtful.push(lie);
    if (standing.stores >= MOST_STORES || standing.spoiltProofs >= MOST_SPOILT_PROOFS) await this.#leave();
    return outcome;
  }

  /** Tells them at once, and by halves only if that has an effect. Gives those that had one. */
  async sift<Each extends Lie>(lies: readonly Each[]): Promise<Each[]> {
    const [first, ...others] = lies;
    if (!first) return [];
    const { length: deaths } = this.#tally.deaths;
    const outcome = await this.tell(others.length > 0 ? together([first, ...others]) : first, others.length > 0);
    // A batch only points the way: each lie of it gets its verdict when it is told alone.
    if (others.length > 0) this.#tally.deaths.length = deaths;
    if (outcome === "unchanged" || outcome === "untold") return [];
    if (others.length === 0) return [first];
    const parts =
      lies.length <= 4 ? lies.map((lie) => [lie]) : [lies.slice(0, lies.length >> 1), lies.slice(lies.length >> 1)];
    const found: Each[] = [];
    const { length: harms } = this.#tally.harms;
    for (const part of parts) found.push(...(await this.sift(part)));
    // The harm takes several of them.
    if (outcome === "harmed" && this.#tally.harms.length === harms) await this.tell(together([first, ...others]));
    return found;
  }

  hasHarmed(lie: Lie): boolean {
    return this.#tally.harms.some((harm) => harm.lie.turn.key === lie.turn.key && harm.lie.says === lie.says);
  }

  async verdict(): Promise<string> {
    await this.#leave();
    return this.#tally.verdict();
  }

  #honestly(stage: Stage): Promise<readonly Turn[]> {
    return setUp("go through the steps with an honest server", async () => {
      const { turns, ending, harm } = await stage.play();
      if (ending !== "unchanged" || harm) throw new Violation("A step was refused, failed, or gave other data.");
      return turns;
    });
  }

  async #stand(): Promise<Standing> {
    if (this.#standing) return this.#standing;
    const stage = await this.scene(this.system);
    const past = this.aged ? await this.#honestly(stage) : undefined;
    if (past) await setUp("change the password", async () => stage.age?.());
    const turns = await this.#honestly(stage);
    const openSecrets = findLeaks(turns, stage.secrets()).map(({ what }) => what);
    this.#standing = {
      stage,
      script: { turns, past },
      openSecrets,
      doubtful: [],
      lastUnchanged: [],
      stores: 0,
      spoiltProofs: 0,
    };
    return this.#standing;
  }

  /** If the account no longer works, its last refusals show nothing, and each of those lies gets an account of its own. */
  async #leave(): Promise<void> {
    const left = this.#standing;
    this.#standing = undefined;
    if (!left?.doubtful.length || (await left.stage.play()).ending === "unchanged") return;
    for (const lie of left.doubtful) {
      await this.#play(lie, await this.#stand(), false);
      this.#standing = undefined;
    }
  }

  async #play(lie: Lie, standing: Standing, quietly: boolean): Promise<Outcome> {
    const { stage, openSecrets } = standing;
    this.system.line.forget();
    const played = await this.#playCheaply(lie, standing).catch((error: unknown) => this.#outlive(lie, error));
    if (!played) return "broke";
    const { turns, ending } = played;
    standing.stores += Number(turns.some(({ op, response }) => op === "store" && response));
    standing.spoiltProofs += Number(
      turns.some(({ op, response }) => op !== "read" && op !== "store" && Number(response?.status) >= 400),
    );
    if (!played.told) return "untold";
    const sent = turns.map(({ request }) => ({ request }));
    const leak = findLeaks(sent, stage.secrets()).find(({ what }) => !openSecrets.includes(what));
    const given = leak
      ? `sent ${leak.what}, as ${leak.encoding}, in ${leak.where}`
      : await findSentKey(turns, [...standing.lastUnchanged, ...standing.script.turns], stage.secrets());
    const harm: Harm | undefined = given ? { requirement: "SYS-37", what: given } : played.harm;
    if (!harm) {
      if (ending === "unchanged") standing.lastUnchanged = turns;
      this.#tally.counts[ending]++;
      return ending;
    }
    this.#standing = undefined;
    if (harm.requirement === "SYS-36" && ending !== "unchanged" && (await this.#isHarmedByACut(lie.turn))) {
      this.#tally.counts.cut++;
      return "broke";
    }
    if (!quietly) this.#tally.harms.push({ ...harm, lie });
    return "harmed";
  }

  /** If no answer at all does the same, the lie has only broken a step off, and has decided no key. */
  async #isHarmedByACut(turn: Turn): Promise<boolean> {
    // A client may undo a step if the line comes back, and lose data in that.
    for (const lasts of this.#cutHarms.has(turn.key) ? [] : [true, false]) {
      const { stage } = await this.#stand();
      this.#standing = undefined;
      const { harm } = await stage.play(cutting({ turn, isLate: true, lasts }));
      this.#cutHarms.set(turn.key, Boolean(harm));
      if (harm) break;
    }
    return Boolean(this.#cutHarms.get(turn.key));
  }

  /** A used device may hold what the lie is about, so only its refusal counts. */
  async #playCheaply(lie: Lie, { stage, script }: Standing): Promise<Played & { told?: boolean }> {
    const [quick, whole] = [telling(lie, script), telling(lie, script)];
    const isAfterLogin = !["login", "confirmLogin"].includes(lie.turn.op);
    const played = lie.isCrude && isAfterLogin ? await stage.playOnUsedDevice?.(quick) : undefined;
    if (played && quick.told && (played.harm || played.ending !== "unchanged")) return { ...played, told: true };
    return { ...(await stage.play(whole)), told: whole.told };
  }

  /** A client that hangs or dies has not refused. The other lies are still told, to a new process. */
  async #outlive(lie: Lie, error: unknown): Promise<undefined> {
    if (!(error instanceof TargetLost) || this.system.scope.signal.aborted) throw error;
    this.#tally.deaths.push(`${describeLie(lie)} ${error.message}`);
    await this.system.line.clients.close();
    this.system = await this.system.apart();
    this.#standing = undefined;
    return undefined;
  }
}
