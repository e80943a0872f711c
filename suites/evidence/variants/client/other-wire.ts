import type { ClientParts } from "../../../../src/client/parts.js";
import { randomBytes, toInteger } from "../../../../src/crypto/bytes.js";
import { DISCOVERY_PATH } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import { onChannel, onTransport, refuse } from "../../alterations/client-surgery.js";
import type { ClientChanges } from "../../selftest/client-plan.js";
import { keptConnections } from "./connections.js";

const extended = (message: object): object => ({
  "x-agent": { name: "\u00e9\u{1f511}", build: [1, null] },
  ...Object.fromEntries(Object.entries(message).reverse()),
});

/** Before its first request, a device makes sure that the server offers what it is configured for. */
function readDiscovery(parts: ClientParts): void {
  const { wire, config } = parts;
  let isOffered = false;
  wrapPart(wire, "post", (post) => async (name, message) => {
    if (!isOffered) {
      const { methods, wraps } = wire.parse("Discovery", await parts.wire.transport(config.url + DISCOVERY_PATH));
      isOffered = methods.includes(config.method) && wraps.includes(config.wrap);
    }
    return isOffered ? post(name, message) : refuse("The server lacks this client's method or wrap");
  });
}

export const otherWire: ClientChanges = {
  alter(parts) {
    const send = keptConnections(parts);
    onTransport(
      parts.wire,
      () => (url, json) => send(url, json && JSON.stringify(extended(JSON.parse(json)), null, "\t")),
    );
    readDiscovery(parts);
    parts.handshakes.drawEphemeral = () => toInteger(randomBytes(64));
    onChannel(parts, (channel) => {
      channel.lastSeq = Number.MAX_SAFE_INTEGER - 2 ** 32;
      wrapPart(channel, "exchange", (exchange) => (name, request) => {
        channel.lastSeq += 1000;
        return exchange(name, extended(request));
      });
    });
  },
};
