import { ProblemError } from "../../../../src/protocol/problems.js";
import type { Method } from "../../../../src/protocol/routes.js";
import { wrapPart } from "../../../reference/wrap-part.js";
import type { Trait } from "./trait.js";

/** It has TLS only if it needs it, and leaves out the routes of the other kind of record. */
export const onlyMethod = (method: Method): Trait => ({
  tls: method === "token",
  discovery: { methods: [method] },
  alter: ({ router }) =>
    wrapPart(router, "answer", (answer) => async (call) => {
      const isLeftOut = call.path.startsWith(method === "token" ? "/v1/srp/" : "/v1/token/");
      return isLeftOut ? router.failure(new ProblemError("not-found")) : answer(call);
    }),
});

/** The least that the specification allows, in each list, lifetime and limit. */
export const leastOffer: Trait = {
  discovery: {
    wraps: ["hmac"],
    kdfs: ["standard"],
    lifetimes: { handshakeSeconds: 30, loginSeconds: 300, codeSeconds: 300, certificateSeconds: 60 },
    limits: { bodyBytes: 8192, addresses: 4 },
  },
  quotas: { jsonDepth: 16, keptPerAccount: 8 },
  alter: ({ store }) => wrapPart(store.stagings, "keepNewest", (keepNewest) => (instance) => keepNewest(instance, 4)),
};

export const mostOffer: Trait = {
  discovery: {
    lifetimes: { handshakeSeconds: 3600, loginSeconds: 2_592_000, codeSeconds: 604_800, certificateSeconds: 86_400 },
    limits: { bodyBytes: 16_777_216, addresses: 1000 },
  },
  quotas: { jsonDepth: 1000, keptPerAccount: 10_000 },
};
