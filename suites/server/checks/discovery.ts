import { toHex } from "../../../src/crypto/bytes.js";
import { SRP_METHODS } from "../../../src/crypto/srp.js";
import { ensure, Violation } from "../../../src/harness/base/outcomes.js";
import { DISCOVERY_PATH, METHODS, type Method } from "../../../src/protocol/routes.js";
import { parseMessage } from "../../../src/protocol/validate.js";
import { expectNamedKdf, KDFS } from "../cases/values/kdfs.js";
import type { PasswordOptions } from "../driver/password.js";
import { RECORD_ROUTES } from "../driver/record-routes.js";
import { expectRefusal } from "../driver/reply.js";
import { serverCheck as check, type Server } from "../driver/server.js";

const UNLISTED = { requirement: "DISC-3" };

/** On each route that takes a record: what is listed works, and the rest is refused. */
async function expectAsListed(
  server: Server,
  cases: [name: string, listed: boolean, PasswordOptions][],
): Promise<void> {
  for (const [routeName, open] of Object.entries(RECORD_ROUTES)) {
    const route = await open(server);
    for (const [name, listed, options] of cases) {
      const password = server.newPassword(options);
      if (listed) {
        const account = await route.install(password);
        await account.expectIntact(`after a ${routeName} with ${name}`);
        await expectNamedKdf(account);
      } else {
        await expectRefusal(
          route.send(password.credentials),
          "unsupported",
          `a ${routeName} with ${name}, which is not listed`,
          UNLISTED,
        );
      }
    }
  }
}

async function expectNoHandshake(server: Server, method: Method): Promise<void> {
  const { accountId } = await server.newAccount();
  const what = `a login by ${method}, which is not listed`;
  const hasRoutes = method !== "token" && SRP_METHODS.some((other) => server.methods.includes(other));
  const codes = hasRoutes ? "unsupported" : (["unsupported", "not-found"] as const);
  if (method !== "token")
    return void (await expectRefusal(server.api.post("srpStart", { accountId, method }), codes, what, UNLISTED));
  await expectRefusal(server.api.post("tokenStart", { accountId }), codes, what, UNLISTED);
  await expectRefusal(
    server.api.post("tokenFinish", { accountId, S1: toHex(server.random.bytes(32)) }),
    codes,
    what,
    UNLISTED,
  );
}

const covers = ["DISC-2", "DISC-3"] as const;

export const discoveryChecks = [
  check("server/discovery/document", { covers: ["DISC-1"] }, async ({ api }) => {
    const { value } = await api.get(DISCOVERY_PATH, "Discovery");
    const refuse = (fault: string) => new Violation(`Discovery does not match its schema: ${fault}.`);
    const { versions, methods } = parseMessage("Discovery", value, refuse);
    ensure(versions.includes(1), "Discovery does not list version 1.", { seen: JSON.stringify(versions) });
    ensure(
      METHODS.some((method) => methods.includes(method)),
      "Discovery lists no known method.",
      { expected: METHODS.join(" or "), seen: JSON.stringify(methods) },
    );
  }),

  check("server/discovery/methods-are-as-listed", { covers }, async (server) => {
    const { methods } = server;
    const unlisted = METHODS.filter((method) => !methods.includes(method));
    for (const method of unlisted) await expectNoHandshake(server, method);
    // An srp record serves either SRP method, so it is refused only when neither is listed.
    const refused = unlisted.filter((method) => method === "token" || methods[0] === "token");
    await expectAsListed(
      server,
      [...methods, ...refused].map((method) => [method, methods.includes(method), { method }]),
    );
  }),

  check("server/discovery/wraps-are-as-listed", { covers }, (server) =>
    expectAsListed(server, [["the bare wrap", server.discovery.wraps.includes("bare"), { wrap: "bare" }]]),
  ),

  check("server/discovery/kdfs-are-as-listed", { covers: [...covers, "SRP-6"] }, (server) =>
    expectAsListed(
      server,
      KDFS.map((kdf) => [`the KDF ${kdf}`, server.discovery.kdfs.includes(kdf), { kdf }]),
    ),
  ),
];
