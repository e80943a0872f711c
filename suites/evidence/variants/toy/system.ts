import type { AdapterTransport } from "../../../../src/harness/adapters/process.js";
import { inProcessTransport } from "../../../reference/in-process.js";
import { type SystemOptions, SystemTarget } from "../../../system/driver/target.js";
import { type DeployedToy, deployToy } from "./deployment.js";
import { DEVICE_OPS, ToyDevice, type ToyRequest } from "./device.js";
import type { Habits } from "./habits.js";
import type { ToyServer } from "./server.js";

type Request = ToyRequest & Record<"device" | "url" | "purpose", string> & { urls?: Record<string, string> };
export type ToyOps = Partial<Record<string, (request: Request) => unknown>>;

/** A toy, and what may be put into it. */
export interface Toy extends Habits, SystemOptions {
  server?(server: ToyServer): unknown;
  client?(device: ToyDevice): unknown;
  /** Gives ops to use in place of the adapter's own. `undefined` takes one away. */
  alter?(ops: ToyOps, deployed: DeployedToy): ToyOps;
  /** What `hello` says of the system, if that is not the truth. */
  readonly declared?: object;
  /** A whole and sound adapter stands by for the ops that were taken away. */
  readonly hasSecond?: boolean;
  readonly mailSeconds?: number;
}

/** It has all that a system can declare, and keeps its data on the server. */
export const FULL_TOY = {
  system: { asksOldPassword: true, recoveryKey: "alone" },
  shows: ["store", "read", "keys"],
  mail: "kept",
  confirmsLogins: true,
} as const satisfies Toy;

function isOffered(op: (typeof DEVICE_OPS)[number], habits: Habits): boolean {
  const { system = {}, shows = ["encrypt", "decrypt", "keys"], confirmsLogins = false } = habits;
  if (["keys", "encrypt", "decrypt", "store", "read"].includes(op)) return shows.includes(op);
  if (op === "verifyAddress") return system.verify !== "none";
  if (op === "stageReset" || op === "commitReset") return system.reset !== "none";
  if (op === "makeRecoveryKey" || op === "recover") return system.recoveryKey === "alone";
  return op !== "confirmLogin" || confirmsLogins;
}

function connect(toy: Toy, deployed: DeployedToy): AdapterTransport {
  const devices = new Map<string, ToyDevice>();
  const ops: ToyOps = {
    open({ device: name, url, urls = {} }) {
      const device = new ToyDevice(toy, url, Object.values(urls)[0]);
      toy.client?.(device);
      devices.set(name, device);
    },
  };
  for (const op of DEVICE_OPS)
    if (isOffered(op, toy)) ops[op] = (request) => devices.get(request.device)?.[op](request);
  if (toy.mail === "kept") {
    ops.fetchCodes = ({ address, purpose }) => ({
      codes: deployed.kept.filter((each) => each.to === address && each.purpose === purpose).map(({ code }) => code),
    });
  }
  const offered = Object.entries({ ...ops, ...toy.alter?.(ops, deployed) }).filter(([, op]) => op);
  return inProcessTransport(Object.fromEntries(offered) as object, {
    name: "toy",
    system: toy.declared ?? toy.system ?? {},
  });
}

export async function openToy(toy: Toy): Promise<SystemTarget> {
  const deployed = await deployToy(toy, toy.server);
  const { deployment, upstreams } = deployed;
  const { mailSeconds = deployment.mailSeconds, hasSecond } = toy;
  const connectSecond = hasSecond
    ? () => connect({ ...toy, alter: undefined, client: undefined }, deployed)
    : undefined;
  return SystemTarget.open({ ...deployment, mailSeconds }, () => connect(toy, deployed), {
    jobs: 8,
    upstreams,
    connectSecond,
    ...toy,
  });
}
