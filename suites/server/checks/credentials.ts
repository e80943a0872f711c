import { fromHex } from "../../../src/crypto/bytes.js";
import { N, proofs, SRP_METHODS } from "../../../src/crypto/srp.js";
import type { Method } from "../../../src/protocol/routes.js";
import { EDGE_EXPONENTS, FRAGILE_BYTES } from "../../shared/rules/bytes.js";
import { RULES } from "../../shared/rules/catalogue.js";
import { auditedTour, methodPairs } from "../cases/values/audited-tour.js";
import { refusing } from "../cases/values/refusals.js";
import type { Password } from "../driver/password.js";
import { expectRefusal } from "../driver/reply.js";
import { serverCheck as check } from "../driver/server.js";
import { sendHonestly } from "../driver/tour.js";
import { nearMissChecks } from "./near-misses.js";

const CARRIERS = { create: "create", change: "changePassword", reset: "stageReset" } as const;

export const credentialChecks = [
  ...Object.entries(CARRIERS).flatMap(([name, route]) => [
    check(
      `server/${name}/rejects-unsafe-verifiers`,
      { covers: ["CRED-1"], hint: "Demand 1 < v < N − 1 at create, change and staging alike." },
      (server) => {
        const method = server.needSrp();
        return refusing({ rules: RULES.verifiers, routes: [route], methods: [method, method] })(server);
      },
    ),

    check(
      `server/${name}/rejects-malformed-records`,
      { covers: ["CRED-2"], hint: "Validate the record against the schema Credentials on all three routes." },
      refusing({ rules: RULES.records, routes: [route] }),
    ),
  ]),

  check(
    "server/keys/verifier-may-be-at-its-bounds",
    { covers: ["CRED-3", "CRED-1"], hint: "Refuse only a v below 2 or above N − 2.", searches: true },
    async (server) => {
      const method = server.needSrp();
      for (const v of ["2", "N − 2"] as const) {
        const newPassword = () => server.newPassword({ method, x: EDGE_EXPONENTS[v] });
        await auditedTour(server, sendHonestly, `a record with v = ${v}`, { methods: [method, method], newPassword });
      }
    },
  ),

  check(
    "server/srp/bounds-of-a-on-each-method",
    {
      covers: ["SRP-8", "SRP-3"],
      hint: "Take every A from 1 to N − 1, and no other, by either method.",
      searches: true,
    },
    async (server) => {
      server.needSrp();
      for (const method of SRP_METHODS.filter((each) => server.methods.includes(each))) {
        const account = await server.newAccount({ method });
        const { password } = account;
        for (const [A, a] of Object.entries(EDGE_EXPONENTS)) {
          const handshake = await account.startHandshake(method);
          const what = `a correct proof by ${method} with A = ${A}`;
          await handshake.complete(handshake.prove(password, a), what, { requirement: "SRP-3" });
        }
        for (const [name, A] of Object.entries({ "0": 0n, N, "N + 1": N + 1n })) {
          const handshake = await account.startHandshake(method);
          const { M1 } = A % N === 0n ? proofs(handshake.transcript(A), 0n) : handshake.proveUnchecked(password, 0n, A);
          const what = `a proof by ${method} that fits A = ${name}`;
          await expectRefusal(handshake.finish({ A, M1 }), ["invalid-request", "invalid-proof"], what);
        }
      }
    },
  ),

  check(
    "server/keys/come-back-unchanged",
    {
      covers: ["CRED-3", "KEYS-1"],
      hint: "Store the keys as bytes or as hex text, never as numbers or C strings.",
      searches: true,
    },
    async (server) => {
      const { random } = server;
      const pairs = methodPairs(server);
      for (const [index, [form, shape]] of Object.entries(FRAGILE_BYTES).entries()) {
        let turn = index;
        const newPassword = (method: Method): Password => {
          // A tour has three records, so the forms take turns on each route.
          const isBare = turn++ % 2 === 1 && server.discovery.wraps.includes("bare");
          const WSUK = isBare ? `02${shape(random.hex(48))}` : `01${shape(random.hex(80))}`;
          const drawn = server.newPassword({ method, s: fromHex(shape(random.hex(32))) });
          return { ...drawn, credentials: { ...drawn.credentials, WSUK } };
        };
        // Zero bytes are the likeliest to be lost, so they meet each kind of record on each route.
        for (const methods of index === 0 ? pairs : [pairs[index % pairs.length]]) {
          const itinerary = { methods, newPassword, RUK: shape(random.hex(32)) };
          await auditedTour(server, sendHonestly, `keys and salts with ${form}`, itinerary);
        }
      }
    },
  ),

  ...nearMissChecks,
];
