import { setUp } from "../../../src/harness/base/outcomes.js";
import type { Password } from "./password.js";
import type { Reply } from "./reply.js";
import type { Account, Server } from "./server.js";

/** One of the three routes that carry a credential record, after an honest record has been seen to work on it. */
export interface RecordRoute {
  send(credentials: unknown): Promise<Reply>;
  /** Has the server take the password by this route, and gives the account that then has it. */
  install(password: Password): Promise<Account>;
}

async function onAccount(server: Server, route: (account: Account) => RecordRoute): Promise<RecordRoute> {
  const opened = route(await server.newAccount());
  await setUp("install an honest record", () => opened.install(server.newPassword()));
  return opened;
}

export const RECORD_ROUTES: Record<"create" | "change" | "reset", (server: Server) => Promise<RecordRoute>> = {
  async create(server) {
    await server.newAccount();
    return {
      send: (credentials) => server.api.post("create", { ...server.draftAccount().createRequest, credentials }),
      async install(password) {
        const account = server.draftAccount({ password });
        return account.activate(await account.create());
      },
    };
  },
  change: (server) =>
    onAccount(server, (account) => ({
      send: (credentials) => account.tryChange(credentials),
      install: (password) => account.change(password).then(() => account),
    })),
  reset: (server) =>
    onAccount(server, (account) => ({
      send: (credentials) => account.tryStage(credentials),
      install: (password) => account.reset(password).then(() => account),
    })),
};
