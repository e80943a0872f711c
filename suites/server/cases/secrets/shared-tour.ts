import { ensure } from "../../../../src/harness/base/outcomes.js";
import type { ServerTarget } from "../../../../src/harness/targets/server-target.js";
import type { Server } from "../../driver/server.js";
import { DumpSearch } from "./dumps.js";
import { Ledger, type SecretKind } from "./ledger.js";
import { tourSecrets } from "./secret-tour.js";

interface Toured {
  readonly ledger: Ledger;
  readonly outputBefore: Buffer;
  /** A dump that cannot be had is an error of the checks that need it, and of no other. */
  readonly dumps: Promise<DumpSearch>;
}

async function tour(server: Server): Promise<Toured> {
  const ledger = new Ledger();
  const outputBefore = (await server.target.hooks.output?.().catch(() => undefined)) ?? Buffer.alloc(0);
  let dumps = DumpSearch.begin(server, ledger);
  await dumps.catch(() => {});
  await tourSecrets(server, ledger, async (moment, isLast) => {
    if (isLast) ledger.addMailedCodes(server);
    dumps = dumps.then((search) => search.look(moment));
    await dumps.catch(() => {});
  });
  return { ledger, outputBefore, dumps };
}

const tours = new WeakMap<ServerTarget, Promise<Toured>>();

/** Dumps and restarts are slow, so the checks of one run share a tour. They run alone, and so in turn. */
export function sharedTour(server: Server): Promise<Toured> {
  const toured = tours.get(server.target) ?? tour(server);
  tours.set(server.target, toured);
  return toured;
}

export async function expectNotInDumps(server: Server, kind: SecretKind): Promise<void> {
  server.needHook("dump");
  const leak = (await (await sharedTour(server)).dumps).found.get(kind);
  ensure(!leak, leak ?? "");
}
