import { aroundOps, onTransport } from "../../alterations/client-surgery.js";
import type { ClientChanges } from "../../selftest/client-plan.js";
import { keptConnections } from "./connections.js";

const HEX_FIELDS = ["SUK", "RUK", "data", "ciphertext"];

function inUpperCase(result: unknown): object {
  const fields = Object.entries(result ?? {});
  return Object.fromEntries(
    fields.map(([name, value]) => [name, HEX_FIELDS.includes(name) ? String(value).toUpperCase() : value]),
  );
}

export const minimal: ClientChanges = {
  declarations: { methods: ["srp-plain-k"], wraps: ["hmac"], features: [], loneSurrogates: false },
  samples: 32,
  adapt: ({ assert: _assert, srpClient: _srpClient, ...ops }) =>
    aroundOps(
      { ...ops, open: (request) => ops.open(request.kdf ? request : { ...request, kdf: "strong", floor: "strong" }) },
      (_op, _request, run) => run().then(inUpperCase),
    ),
};

export const tokenOnly: ClientChanges = {
  declarations: { methods: ["token"] },
  alter: (parts) => onTransport(parts.wire, () => keptConnections(parts)),
  adapt({ srpClient: _srpClient, ...ops }) {
    const faults = new Map<string | undefined, unknown>();
    return aroundOps(ops, async (op, { device }, run) => {
      if (faults.has(device)) throw faults.get(device);
      return op === "open" ? run().catch((fault) => void faults.set(device, fault)) : run();
    });
  },
};
