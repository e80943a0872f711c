import { setUp } from "../../../../../src/harness/base/outcomes.js";
import { requirement } from "../../../../../src/harness/checks/requirements.js";
import type { Server } from "../../../driver/server.js";
import { type GlobalStep, type History, scheduleOf } from "../steps.js";
import { Clock } from "./clock.js";
import { Kill } from "./kill.js";
import type { Pace } from "./pace.js";
import { type Failure, Player } from "./player.js";

/** In a larger one, a handshake could expire while its history waits for the others. */
const LARGEST_BATCH = 96;

export interface Venue {
  readonly server: Server;
  readonly pace: Pace;
  /** How many histories have a request under way at once. */
  readonly width: number;
  /** Goes on after a history has broken a MUST. */
  readonly runsAll?: boolean;
}

export const breaksMust = (failure?: Failure): failure is Failure =>
  failure !== undefined && requirement(failure.violation.details.requirement ?? "HTTP-1").level === "MUST";

const isDecided = (players: readonly Player[], { runsAll }: Venue): boolean =>
  !runsAll && players.some(({ failure }) => breaksMust(failure));

/** Lets all work end before it throws, so that no request outlives its batch. */
async function inParallel(work: readonly Promise<unknown>[]): Promise<void> {
  const rejected = (await Promise.allSettled(work)).find((result) => result.status === "rejected");
  if (rejected) throw rejected.reason;
}

async function crash(players: readonly Player[], { server, pace }: Venue): Promise<void> {
  const requests = players.flatMap(({ awaits }) => (awaits?.act === "crash" ? awaits.during : []));
  const kill = new Kill(server, pace, requests.length);
  await inParallel(players.map((player) => player.writeUntil(kill))).finally(() => kill.finish());
}

/** Runs histories side by side. Each stops at its next global step until all have, and that step is then taken once. */
async function runBatch(histories: readonly History[], venue: Venue): Promise<Player[]> {
  const { server, pace, width } = venue;
  const clock = new Clock(server);
  const players = histories.map((history) => new Player(history, { server, pace, now: () => clock.now() }));
  const take = (step: GlobalStep): Promise<void> => {
    if (step.act === "wait") return clock.wait(step);
    return step.act === "crash" ? crash(players, venue) : clock.keepAcross(server.needHook("restart"));
  };
  for (;;) {
    const queue = players.values();
    const work = async (): Promise<void> => {
      for (const player of queue) {
        if (isDecided(players, venue)) return;
        await player.advance();
      }
    };
    await inParallel(Array.from({ length: width }, work));
    const step = players.find(({ awaits }) => awaits)?.awaits;
    if (isDecided(players, venue)) return players;
    if (!step) break;
    await take(step);
    for (const player of players) player.pass();
  }
  await setUp("have a later mail sent", () => server.draftAccount().create());
  for (const player of players) player.requireNoOtherMail();
  return players;
}

/** In as few batches as their schedules allow. */
export async function runHistories(histories: readonly History[], venue: Venue): Promise<Player[]> {
  const players: Player[] = [];
  let waiting = histories.toSorted((a, b) => scheduleOf(b).length - scheduleOf(a).length);
  while (waiting.length > 0 && !isDecided(players, venue)) {
    const [longest = ""] = waiting.map(scheduleOf);
    const batch = waiting.filter((history) => longest.startsWith(scheduleOf(history))).slice(0, LARGEST_BATCH);
    waiting = waiting.filter((history) => !batch.includes(history));
    players.push(...(await runBatch(batch, venue)));
  }
  return players;
}
