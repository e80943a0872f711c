import { Adapter } from "../../src/harness/adapters/adapter.js";
import { AdapterPool } from "../../src/harness/adapters/pool.js";
import type { AdapterTransport } from "../../src/harness/adapters/process.js";
import { plan, type SuitePlan } from "../../src/harness/runs/plan.js";
import { answerChecks } from "./checks/answers.js";
import { changeChecks } from "./checks/change.js";
import { channelChecks } from "./checks/channel.js";
import { deviceChecks } from "./checks/device.js";
import { freshnessChecks } from "./checks/freshness.js";
import { httpChecks } from "./checks/http.js";
import { kdfChecks } from "./checks/kdf.js";
import { leadingZeroChecks } from "./checks/leading-zeros.js";
import { lifeChecks } from "./checks/life.js";
import { logChecks } from "./checks/log.js";
import { mishapChecks } from "./checks/mishaps.js";
import { modelChecks } from "./checks/model.js";
import { moveChecks } from "./checks/move.js";
import { pinChecks } from "./checks/pins.js";
import { recordChecks } from "./checks/records.js";
import { resetChecks } from "./checks/reset.js";
import { siteChecks } from "./checks/sites.js";
import { srpChecks } from "./checks/srp.js";
import { textChecks } from "./checks/text.js";
import { weakValueChecks } from "./checks/weak-values.js";
import { wireChecks } from "./checks/wire.js";
import { wrapChecks } from "./checks/wrap.js";
import { type ClientCheck, ClientContext, type Run } from "./driver/context.js";
import { OPTIONAL_OPS, type Ops, REQUIRED_OPS } from "./driver/device.js";
import type { HonestServer } from "./driver/honest-server.js";
import { usualSetup } from "./driver/setups.js";
import { TestServer } from "./driver/test-server.js";
import { Leaks } from "./driver/watchers/leaks.js";
import { Watch } from "./driver/watchers/watch.js";

/** A check that finds no fault of its own still fails on what the watchers saw. */
const watched = (check: ClientCheck): ClientCheck => ({
  ...check,
  async run(context) {
    const note = await check.run(context);
    context.watch.requireNothingSeen();
    await context.watch.leaks.requireNoneSent();
    // One check reports this, or a single debug line would make them all warn.
    const logged = !context.run.leakInLog && (await context.watch.leaks.findInLogs());
    if (logged) context.run.leakInLog ??= `${logged}, during ${check.id}`;
    if (context.watch.lapse) throw context.watch.lapse;
    return note;
  },
});

export const clientChecks: readonly ClientCheck[] = [
  lifeChecks,
  recordChecks,
  deviceChecks,
  textChecks,
  kdfChecks,
  httpChecks,
  srpChecks,
  leadingZeroChecks,
  pinChecks,
  channelChecks,
  wrapChecks,
  changeChecks,
  resetChecks,
  siteChecks,
  moveChecks,
  wireChecks,
  freshnessChecks,
  logChecks,
  weakValueChecks,
  answerChecks,
  mishapChecks,
  modelChecks,
]
  .flat()
  .map(watched);

export interface ClientSuiteOptions {
  /** Starts the client's adapter. It is called several times. */
  connect(): AdapterTransport;
  /** Called for each check. */
  openServer(): Promise<HonestServer>;
  /** How many adapter processes work at once. Default: 1. */
  readonly jobs?: number;
  /** The most logins that are spent waiting for leading zeros. */
  readonly samples?: number;
  readonly depth?: number;
}

/** Judges a client against servers of the suite's own, honest and hostile. */
export function clientSuitePlan({ connect, openServer, jobs = 1, samples, depth = 1 }: ClientSuiteOptions): SuitePlan {
  return plan({ role: "client", checks: clientChecks }, async () => {
    const options = { requiredOps: REQUIRED_OPS, optionalOps: OPTIONAL_OPS };
    const pool = await AdapterPool.open<Ops>(connect, jobs, options);
    const run: Run = { samples, depth, shared: new Map(), startAdapter: () => Adapter.open<Ops>(connect(), options) };
    return {
      target: pool.first.target,
      concurrency: jobs,
      async contextFor(scope) {
        const setup = usualSetup(pool.first.declared);
        const adapter = pool.lease(scope.signal);
        const honest = await openServer();
        scope.signal.addEventListener("abort", () => honest.close());
        const leaks = new Leaks(honest);
        adapter.followLog((text) => leaks.seeLog(text), scope.signal);
        return new ClientContext(adapter, setup, new Watch(new TestServer(honest, scope), leaks), run);
      },
      close: () => pool.close(),
    };
  });
}
