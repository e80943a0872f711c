import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer, type Server } from "node:net";
import { CouldNotRun, messageOf } from "../base/outcomes.js";
import { LOOPBACK } from "./loopback.js";

export interface ReservedPort {
  readonly port: number;
  release(): void;
}

const ATTEMPTS = 200;

/** Below 32768, where the ports begin that a system gives to any program that asks for one. */
const drawOddPort = (): number => 20_001 + 2 * randomInt(5000);

async function listenAt(port: number): Promise<Server> {
  const server = createServer((socket) => socket.destroy());
  await once(server.listen(port, LOOPBACK), "listening");
  return server;
}

/** The port must stay free, so it is the one below that is held, and that keeps other runs off. */
async function reserve(port: number): Promise<ReservedPort> {
  const claim = (await listenAt(port - 1)).unref();
  const release = (): void => void claim.close();
  try {
    await once((await listenAt(port)).close(), "close");
  } catch (error) {
    release();
    throw error;
  }
  return { port, release };
}

/** A port for a server that has to be told one. Nobody is given it while that server starts or restarts. */
export async function reservePort(draw: () => number = drawOddPort): Promise<ReservedPort> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await reserve(draw());
    } catch (error) {
      if (attempt === ATTEMPTS) throw new CouldNotRun(`No free port was found (${messageOf(error)}).`);
    }
  }
}
