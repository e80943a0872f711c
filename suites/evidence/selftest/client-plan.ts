import { EventEmitter } from "node:events";
import { type Config, resolveOptions } from "../../../src/client/options.js";
import { ClientParts } from "../../../src/client/parts.js";
import { fromHex, toHex, toInteger } from "../../../src/crypto/bytes.js";
import type { SigningKey } from "../../../src/crypto/rsa.js";
import { PAD } from "../../../src/crypto/srp.js";
import type { Identity } from "../../../src/crypto/text.js";
import type { Declarations } from "../../../src/harness/adapters/adapter.js";
import type { AdapterTransport } from "../../../src/harness/adapters/process.js";
import type { Plan } from "../../../src/harness/runs/plan.js";
import type { Ops } from "../../client/driver/device.js";
import { stretched } from "../../client/driver/records.js";
import { clientSuitePlan } from "../../client/index.js";
import { CLIENT_DECLARATIONS, clientOps } from "../../reference/client-ops.js";
import { openHonestServer } from "../../reference/honest-server.js";
import { type Handlers, inProcessTransport } from "../../reference/in-process.js";
import { wrapPart } from "../../reference/wrap-part.js";

export type ClientHandlers = Handlers<Ops>;

/** The same object for all devices of one adapter. */
export interface ClientProcess {
  /** Writes a line to its standard error. */
  log(line: string): void;
}

/** How a client differs from the reference. */
export interface ClientChanges {
  /** Replaces settings in the configuration that a device has made of its `open`. */
  configure?(config: Config): Partial<Config>;
  /** Wraps or replaces parts of each device. */
  alter?(parts: ClientParts, process: ClientProcess): unknown;
  /** Wraps, replaces or removes ops. */
  adapt?(ops: ClientHandlers, process: ClientProcess): Partial<ClientHandlers>;
  readonly declarations?: Partial<Declarations>;
  readonly samples?: number;
}

// One costly stretch or RSA key takes as long as ten checks, so the clients of one process share theirs.
const stretch: Config["stretch"] = async (...inputs) => (await stretched(...inputs)).C;
let sharedSigningKey: Promise<SigningKey> | undefined;

/** The op runs the very code that a login does, with the given a. */
function srpClientOn(partsFor: (config: Config) => ClientParts): ClientHandlers["srpClient"] {
  return ({ method, accountId, SRPpw, s, a, B }) => {
    const { handshakes } = partsFor(resolveOptions({ url: "http://localhost" }));
    handshakes.drawEphemeral = () => toInteger(fromHex(a));
    const start = { handshakeId: "", s, B, kdf: "test" } as const;
    const { A, K, M1, M2 } = handshakes.agree(method, accountId as Identity, fromHex(SRPpw), start);
    return { A: toHex(PAD(A)), K: toHex(K), M1: toHex(M1), M2: toHex(M2) };
  };
}

/** The reference client as an adapter in this process. */
export function clientTransport({ configure, alter, adapt, declarations }: ClientChanges = {}): AdapterTransport {
  const stderr = new EventEmitter();
  const process: ClientProcess = { log: (line) => stderr.emit("data", `${line}\n`) };
  const partsFor = (config: Config): ClientParts => {
    const parts = new ClientParts({ ...config, stretch, ...configure?.(config) });
    wrapPart(parts.sites, "drawSigningKey", (draw) => () => {
      sharedSigningKey ??= draw();
      return sharedSigningKey;
    });
    alter?.(parts, process);
    return parts;
  };
  const ops = { ...clientOps(partsFor), srpClient: srpClientOn(partsFor) };
  return inProcessTransport<Ops>(adapt?.(ops, process) ?? ops, { ...CLIENT_DECLARATIONS, ...declarations }, stderr);
}

/** The client suite, aimed at the reference client or at one that differs from it. */
export function clientPlan(changes: ClientChanges = {}): Plan {
  const connect = () => clientTransport(changes);
  // scrypt and RSA run off the main thread, which leaves room for a second check.
  return clientSuitePlan({ connect, openServer: openHonestServer, jobs: 2, samples: changes.samples });
}
