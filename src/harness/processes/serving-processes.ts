import { once } from "node:events";
import { connect } from "node:net";
import { endpointOf } from "../network/endpoint.js";
import { cameTrue } from "./poll.js";
import {
  ancestorsOf,
  HAS_PROCESS_TABLE,
  openFilesOf,
  type ProcessInfo,
  processInfo,
  runningProcesses,
} from "./process-table.js";
import { socketsAt, type TcpSocket } from "./socket-table.js";

/** Several, to meet several workers. */
const CONNECTIONS = 8;
const ACCEPT_SECONDS = 0.5;
/** For a connection that is seen to be on its way. */
const BUSY_SECONDS = 5;
/** They replace their workers on a reload, which says nothing of the server behind them. */
const PROXIES = /^(nginx|openresty|haproxy|apache2|httpd|lighttpd|caddy|envoy|traefik|stunnel|socat|ssh)/;

/** The sockets at a port that a process holds, read once one of ours is among them or none will be. */
async function heldOnceAccepted(port: number, isOurs: (socket: TcpSocket) => boolean): Promise<TcpSocket[]> {
  let sockets: TcpSocket[] = [];
  const hasOurs = (state: TcpSocket["state"]) => sockets.some((each) => each.state === state && isOurs(each));
  const isAccepted = () => {
    sockets = socketsAt(port);
    return hasOurs("held");
  };
  if (!(await cameTrue(isAccepted, ACCEPT_SECONDS))) {
    await cameTrue(() => isAccepted() || !hasOurs("queued"), BUSY_SECONDS);
  }
  return sockets.filter(({ state }) => state === "held");
}

/** The processes with a socket at the URL's port, and those of them that accept some connections of ours. */
async function holdersAt(url: string): Promise<{ holders: ProcessInfo[]; acceptors: ProcessInfo[] }> {
  const endpoint = endpointOf(url);
  const ours = Array.from({ length: CONNECTIONS }, () => connect(endpoint).on("error", () => {}));
  const isOurs = ({ peerPort }: TcpSocket) => ours.some(({ localPort }) => localPort === peerPort);
  try {
    const signal = AbortSignal.timeout(1000 * BUSY_SECONDS);
    await Promise.race(ours.map((socket) => once(socket, "connect", { signal }))).catch(() => {});
    const sockets = await heldOnceAccepted(endpoint.port, isOurs);
    const held = runningProcesses().map((info) => {
      const files = new Set(openFilesOf(info.pid));
      return { info, own: sockets.filter(({ name }) => files.has(name)) };
    });
    return {
      holders: held.flatMap(({ info, own }) => (own.length > 0 ? info : [])),
      acceptors: held.flatMap(({ info, own }) => (own.some(isOurs) ? info : [])),
    };
  } finally {
    for (const socket of ours) socket.destroy();
  }
}

/**
 * The processes that serve a URL, without one that only keeps the socket for them. There are none if they cannot be
 * seen from here, or are a known proxy's.
 */
export async function servingProcesses(url: string): Promise<ProcessInfo[]> {
  if (!HAS_PROCESS_TABLE) return [];
  const earlier = new Set(runningProcesses().map(({ pid }) => pid));
  const { holders, acceptors } = await holdersAt(url);
  // A process that was forked for one connection ends with it, so its parent stands for it.
  const lasting = acceptors.flatMap((each) => (earlier.has(each.pid) ? each : (processInfo(each.parent) ?? [])));
  const keepers = new Set(lasting.flatMap(({ pid }) => ancestorsOf(pid)));
  const isWorker = ({ parent, name }: ProcessInfo) => lasting.some((one) => one.parent === parent && one.name === name);
  const serving = [...lasting, ...holders.filter(isWorker)].filter(({ pid }) => !keepers.has(pid));
  return serving.some(({ name }) => PROXIES.test(name)) ? [] : serving;
}

export function isGone({ pid, started, image }: ProcessInfo): boolean {
  const now = processInfo(pid);
  return !now || now.hasEnded || now.started !== started || (now.image !== image && now.image !== "0");
}
