import type { TLSSocket } from "node:tls";
import { pinOf } from "../protocol/pins.js";
import { Channel } from "./channel.js";
import { type Established, Handshakes } from "./handshakes.js";
import { type Commits, Keyring } from "./keyring.js";
import type { Config } from "./options.js";
import { pinnedTransport } from "./pinned-transport.js";
import { Records } from "./records.js";
import { Sites } from "./site.js";
import { fetchTransport, type Transport } from "./transport.js";
import { Wire } from "./wire.js";

/** The inside of the reference client. Each part is given only parts that were built before it. */
export class ClientParts {
  readonly wire: Wire;
  readonly records: Records;
  readonly handshakes: Handshakes;
  readonly sites: Sites = new Sites();
  readonly commits: Commits = { sent: 0 };

  constructor(
    readonly config: Config,
    transport?: Transport,
  ) {
    this.wire = new Wire(config.url, transport ?? this.#ownTransport());
    this.records = new Records(config);
    this.handshakes = new Handshakes({ config, wire: this.wire, records: this.records });
  }

  isPinned(socket: TLSSocket): boolean {
    return this.config.pins.includes(pinOf(socket.getPeerX509Certificate()));
  }

  channelFor({ loginId, K }: Established): Channel {
    return new Channel(this.wire, loginId, K);
  }

  keyringFor(channel: Channel, established: Established): Keyring {
    return new Keyring(this.records, channel, established, this.commits);
  }

  #ownTransport(): Transport {
    return this.config.pins.length > 0 ? pinnedTransport((socket) => this.isPinned(socket)) : fetchTransport;
  }
}
