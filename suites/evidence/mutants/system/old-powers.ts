import { wrapPart } from "../../../reference/wrap-part.js";
import type { Fields } from "../../variants/toy/habits.js";
import { demand, type ToyAccount, type ToyServer } from "../../variants/toy/server.js";
import { faultyToy, type ToyMutant } from "./faulty-toy.js";

/** Runs a change with no look at the old password, if `skips` says so. */
const skippingOldProof = (skips: (fields: Fields) => boolean) => (server: ToyServer) =>
  wrapPart(server, "change", (change) => (fields) => {
    const { proves } = server;
    if (skips(fields)) server.proves = () => true;
    try {
      return change(fields);
    } finally {
      server.proves = proves;
    }
  });

/** One route goes on taking every session that it has ever met. */
const cachingSessions = (route: "get" | "put" | "keys") => (server: ToyServer) => {
  const cache = new Map<string, { account: ToyAccount }>();
  wrapPart(server, "open", (open) => (account, awaited) => {
    const opened = open(account, awaited);
    cache.set(opened.session ?? "", { account });
    return opened;
  });
  wrapPart(server, route, (serve) => (fields) => {
    const { session = "" } = fields;
    const cached = server.sessions.has(session) ? undefined : cache.get(session);
    if (!cached) return serve(fields);
    server.sessions.set(session, cached);
    try {
      return serve(fields);
    } finally {
      server.sessions.delete(session);
    }
  });
};

export const oldPowerMutants: ToyMutant[] = [
  faultyToy("change/takes-any-old-password", ["SYS-27"], "The server does not look at the proof of the old password.", {
    server: skippingOldProof(() => true),
  }),
  faultyToy("change/old-password-is-optional", ["SYS-27"], "The old password is checked only if its proof is sent.", {
    server: skippingOldProof(({ oldProof }) => oldProof === undefined),
  }),
  faultyToy(
    "change/old-logins-still-read",
    ["SYS-28"],
    "The store of items has a cache of sessions that is never cleared.",
    {
      server: cachingSessions("get"),
    },
  ),
  faultyToy("change/old-logins-still-write", ["SYS-28"], "An ended session can still store items.", {
    server: cachingSessions("put"),
  }),
  faultyToy("change/old-tokens-fetch-keys", ["SYS-28"], "An ended session can still fetch the wrapped keys.", {
    server: cachingSessions("keys"),
  }),
  faultyToy("change/resets-live-on", ["SYS-28"], "A new password ends no reset that is under way.", {
    server: (server) => wrapPart(server, "endResets", () => () => {}),
  }),
  faultyToy(
    "change/logins-follow-the-verifier",
    ["SYS-28"],
    "A session is good while the verifier is that of its login.",
    {
      client: ({ crypto }) =>
        wrapPart(crypto, "draw", (draw) => (length) => (length === 16 ? "5a".repeat(16) : draw(length))),
      server(server) {
        const verifiers = new Map<string | undefined, string>();
        wrapPart(server, "endSessions", () => () => {});
        wrapPart(server, "open", (open) => (account, awaited) => {
          const opened = open(account, awaited);
          verifiers.set(opened.session, account.record.verifier);
          return opened;
        });
        wrapPart(server, "accountOf", (accountOf) => (fields) => {
          const account = accountOf(fields);
          demand(account.record.verifier === verifiers.get(fields.session));
          return account;
        });
      },
    },
  ),

  faultyToy("change/wrap-follows-in-a-second-request", ["SYS-33"], "The new wrap is stored only by a later request.", {
    client: (device) =>
      wrapPart(device, "post", (post) => async (route, fields) => {
        const answer = await post(route, fields);
        if (["change", "reset", "recover"].includes(route)) await post("params", { finish: "yes" });
        return answer;
      }),
    server(server) {
      const waiting = new Map<string | undefined, () => void>();
      wrapPart(server, "install", (install) => (account, record) => {
        install(account, { ...record, wrapped: account.record.wrapped });
        waiting.set(account.id, () => Object.assign(account.record, { wrapped: record.wrapped }));
      });
      wrapPart(server, "params", (params) => (fields) => {
        if (fields.finish) waiting.get(fields.id)?.();
        return params(fields);
      });
    },
  }),
  faultyToy(
    "change/lost-request-reads-as-done",
    ["SYS-33"],
    "The client reports a change as done if its request was lost.",
    {
      client: (device) =>
        wrapPart(device, "post", (post) => (route, fields) => {
          const isLost = ({ message }: Error) => route === "change" && message === "unreachable";
          return post(route, fields).catch((error: Error) => (isLost(error) ? {} : Promise.reject(error)));
        }),
    },
  ),
];
