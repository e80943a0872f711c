import { wrapPart } from "../../../reference/wrap-part.js";
import type { Fields } from "../../variants/toy/habits.js";
import type { ToyServer } from "../../variants/toy/server.js";
import { faultyToy, type ToyMutant } from "./faulty-toy.js";

/** A request that has once worked is taken again, as it is. */
const takingAgain = (route: "change" | "reset") => (server: ToyServer) => {
  const done = new Map<string, () => void>();
  wrapPart(server, route, (serve) => (fields) => {
    const again = done.get(JSON.stringify(fields));
    again?.();
    if (again) return {};
    const answer = serve(fields);
    const account = server.accounts.get(fields.id ?? "");
    const record = account?.record;
    done.set(JSON.stringify(fields), () => Object.assign(account ?? {}, { record }));
    return answer;
  });
};

const namedIn = (server: ToyServer, { id = "" }: Fields) => server.accounts.get(id);

export const secondPathMutants: ToyMutant[] = [
  faultyToy(
    "change/second-one-wraps-another-key",
    ["SYS-11"],
    "A change wipes the device's SUK, which the next one wraps.",
    {
      client(device) {
        let changes = 0;
        wrapPart(device, "keyToKeep", (keyToKeep) => async () => (changes++ > 0 ? "00".repeat(32) : keyToKeep()));
      },
    },
  ),
  faultyToy("life/keys-of-the-first-login", ["SYS-1"], "A device keeps the user keys of its first login for good.", {
    client(device) {
      let kept: ReturnType<typeof device.userKeys> | undefined;
      wrapPart(device, "userKeys", (userKeys) => () => {
        kept ??= userKeys();
        return kept;
      });
    },
  }),
  faultyToy("life/idle-account-is-given-away", ["SYS-3"], "A create replaces a verified account that has no session.", {
    server: (server) =>
      wrapPart(server, "create", (create) => (fields) => {
        const account = namedIn(server, fields);
        const isInUse = [...server.sessions.values()].some((session) => session.account === account);
        if (account && !isInUse) server.accounts.delete(account.id);
        return create(fields);
      }),
  }),
  faultyToy("change/trims-the-new-password", ["SYS-12"], "A change trims the new password, and a login does not.", {
    client: (device) =>
      wrapPart(
        device,
        "changePassword",
        (change) => (request) => change({ ...request, password: request.password?.trim() }),
      ),
  }),
  faultyToy("change/lower-cases-the-id", ["SYS-11"], "The wrap is bound to the ID, which a change alone lower-cases.", {
    client(device) {
      let isChanging = false;
      const { crypto } = device;
      wrapPart(
        crypto,
        "wrap",
        () => (key, SUK) => crypto.seal(key, SUK, isChanging ? device.id.toLowerCase() : device.id),
      );
      wrapPart(
        crypto,
        "unwrap",
        () =>
          (key, wrapped = "") =>
            crypto.unseal(key, wrapped, device.id),
      );
      wrapPart(device, "changePassword", (change) => (request) => {
        isChanging = true;
        return change(request);
      });
    },
  }),
  faultyToy("change/can-be-sent-again", ["SYS-28"], "A change that is sent again installs its record again.", {
    server: takingAgain("change"),
  }),
  faultyToy("reset/can-be-sent-again", ["SYS-18"], "A commit that is sent again installs its record again.", {
    server: takingAgain("reset"),
  }),
  faultyToy(
    "life/create-minds-case-only-in-its-guard",
    ["SYS-3"],
    "A create looks for the ID as typed, and removes it in lower case.",
    {
      server: (server) =>
        wrapPart(server, "create", (create) => (fields) => {
          if (!namedIn(server, fields)) server.accounts.delete(fields.id?.toLowerCase() ?? "");
          return create(fields);
        }),
    },
  ),
  faultyToy("reset/asking-ends-logins", ["SYS-16"], "Asking for a reset ends the account's logins.", {
    server: (server) =>
      wrapPart(server, "forgot", (forgot) => (fields) => {
        const account = namedIn(server, fields);
        if (account) server.endSessions(account);
        return forgot(fields);
      }),
  }),
  faultyToy("reset/ends-everyones-codes", ["SYS-20"], "A new password ends the resets of all accounts.", {
    server: (server) => wrapPart(server, "endResets", () => () => server.resets.clear()),
  }),
];
