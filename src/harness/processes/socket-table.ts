import { readFileSync } from "node:fs";
import { ifReadable } from "./process-table.js";

export interface TcpSocket {
  /** As among a process's open files. */
  readonly name: string;
  readonly peerPort: number;
  /** `held`: by a process. `queued`: connected, and not yet accepted. */
  readonly state: "held" | "queued" | "other";
}

const ESTABLISHED = "01";

const portIn = (address = ""): number => Number.parseInt(address.split(":")[1] ?? "", 16);

/** This machine's TCP sockets at a port. The columns are those of proc_net(5). */
export function socketsAt(port: number): TcpSocket[] {
  const table = ["tcp", "tcp6"].map((name) => ifReadable(() => readFileSync(`/proc/net/${name}`, "latin1"))).join("\n");
  return table.split("\n").flatMap((row): TcpSocket[] => {
    const [, address, peer, tcpState, , , , , , inode] = row.trim().split(/\s+/);
    if (portIn(address) !== port) return [];
    const state = inode !== "0" ? "held" : tcpState === ESTABLISHED ? "queued" : "other";
    return [{ name: `socket:[${inode}]`, peerPort: portIn(peer), state }];
  });
}
