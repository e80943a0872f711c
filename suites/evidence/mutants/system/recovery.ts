import { wrapPart } from "../../../reference/wrap-part.js";
import { demand } from "../../variants/toy/server.js";
import { faultyToy, type ToyMutant } from "./faulty-toy.js";

export const recoveryMutants: ToyMutant[] = [
  faultyToy("recovery/draws-a-new-suk", ["SYS-39"], "A recovery wraps a new SUK, as a reset does.", {
    client: (device) => wrapPart(device, "recoveredKey", () => async () => device.crypto.draw(32)),
  }),
  faultyToy(
    "recovery/key-outlives-its-suk",
    ["SYS-39"],
    "A reset replaces SUK, and leaves the recovery key to the old one.",
    {
      server: (server) =>
        wrapPart(server, "reset", (reset) => (fields) => {
          const { account } = server.resets.get(fields.ticket ?? "") ?? {};
          const recovery = account?.recovery;
          const answer = reset(fields);
          Object.assign(account ?? {}, { recovery });
          return answer;
        }),
    },
  ),
  faultyToy("recovery/last-request-is-trusted", ["SYS-40"], "The request that sets the password is not checked.", {
    server: (server) =>
      wrapPart(server, "recover", () => (fields) => {
        const account = server.accounts.get(fields.id ?? "");
        demand(account);
        server.install(account, fields);
        return {};
      }),
  }),
  faultyToy("recovery/short-key", ["SYS-41"], "A recovery key has 40 bits.", {
    client: (device) => wrapPart(device, "drawRecoveryKey", (draw) => () => draw().slice(0, 11)),
  }),
  faultyToy("recovery/key-is-its-own-proof", ["SYS-41"], "The client sends the recovery key itself as the proof.", {
    client: ({ crypto }) =>
      wrapPart(crypto, "split", (split) => (secret) => ({
        ...split(secret),
        ...(typeof secret === "string" && { proof: secret }),
      })),
  }),
];
