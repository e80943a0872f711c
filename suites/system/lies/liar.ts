import { CouldNotRun, Skip, setUp, TargetLost, Violation } from "../../../src/harness/outcomes.js";
import type { Driver } from "../driver.js";
import { findLeaks } from "../secrets.js";
import type { Meddler, Turn } from "../takes.js";
import { answerTo, describeLie, type Lie, type Script, together } from "./lie.js";
import type { Harm, Played, Scene, Stage } from "./scenes.js";
import { findSentKey } from "./sent-keys.js";

/** A proof that a lie has spoilt counts as a wrong guess, and a server may allow an account few. */
const MOST_SPOILT_PROOFS = 4;
/** A play may store an item, and a long list may come in pages. */
const MOST_STORES = 40;
const MOST_HARMS = 8;
const MOST_DEATHS = 2;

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

/** Tells lies in one scene, one at a time, and keeps what came of them. */
export class Liar {
  readonly #harms: (Harm & { readonly lie: Lie })[] = [];
  readonly #deaths: string[] = [];
  readonly #counts = { unchanged: 0, refused: 0, broke: 0 };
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
    if (this.#harms.length >= MOST_HARMS || this.#deaths.length >= MOST_DEATHS) return "untold";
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
    const { length: deaths } = this.#deaths;
    const outcome = await this.tell(others.length > 0 ? together([first, ...others]) : first, others.length > 0);
    // A batch only points the way: each lie of it gets its verdict when it is told alone.
    if (others.length > 0) this.#deaths.length = deaths;
    if (outcome === "unchanged" || outcome === "untold") return [];
    if (others.length === 0) return [first];
    const parts =
      lies.length <= 4 ? lies.map((lie) => [lie]) : [lies.slice(0, lies.length >> 1), lies.slice(lies.length >> 1)];
    const found: Each[] = [];
    for (const part of parts) found.push(...(await this.sift(part)));
    return found;
  }

  hasHarmed(lie: Lie): boolean {
    return this.#harms.some((harm) => harm.lie.turn.key === lie.turn.key && harm.lie.says === lie.says);
  }

  async verdict(): Promise<string> {
    await this.#leave();
    const [first, ...others] = this.#harms.map((harm) => ({
      ...harm,
      told: `${describeLie(harm.lie)} The client ${harm.what}.`,
    }));
    if (first) {
      const seen = others.length > 0 ? ["likewise:", ...others.map(({ told }) => told)].join("\n") : undefined;
      throw new Violation(first.told, {
        requirement: first.requirement,
        expected: "a refusal, or an unchanged result",
        seen,
      });
    }
    if (this.#deaths.length > 0) throw new CouldNotRun(this.#deaths.join("\n"));
    const { unchanged, refused, broke } = this.#counts;
    if (unchanged + refused + broke === 0)
      throw new Skip("feature", "No answer holds a value that can be altered in this way.");
    const errors = broke > 0 ? `, and ${broke} ended in an error of the client's, which gave nothing` : "";
    return `Of ${unchanged + refused + broke} lies, ${refused} were refused, ${unchanged} changed nothing${errors}.`;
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
      this.#counts[ending]++;
      return ending;
    }
    if (!quietly) this.#harms.push({ ...harm, lie });
    this.#standing = undefined;
    return "harmed";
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
    this.#deaths.push(`${describeLie(lie)} ${error.message}`);
    await this.system.line.clients.close();
    this.system = await this.system.apart();
    this.#standing = undefined;
    return undefined;
  }
}
