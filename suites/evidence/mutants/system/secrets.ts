import { createHash, randomBytes, randomInt } from "node:crypto";
import { wrapPart } from "../../../reference/wrap-part.js";
import { xor } from "../../../system/cases/keys/cheap-steps.js";
import { type Derived, keyFrom } from "../../variants/toy/keys.js";
import { demand, type ToyServer } from "../../variants/toy/server.js";
import type { Toy } from "../../variants/toy/system.js";
import { faultyToy, type ToyMutant } from "./faulty-toy.js";

const sha256 = (text: string): Buffer => createHash("sha256").update(text).digest();
const fromMathRandom = (length: number): string =>
  Buffer.from(Array.from({ length }, () => Math.floor(256 * Math.random()))).toString("hex");

const wrappingUnder = (keyOf: (derived: Derived) => Buffer): Toy => ({
  client: ({ crypto }) =>
    wrapPart(crypto, "split", (split) => (secret) => ({ ...split(secret), wrapKey: keyOf(split(secret)) })),
});

const asNumber = (code = ""): string => String(Number.parseInt(code, 16));

const drawingCodes = (draw: (usual: string) => string): Toy => ({
  server: (server) => wrapPart(server, "drawCode", (usual) => (purpose, address) => draw(usual(purpose, address))),
});

function withEndlessTries(server: ToyServer): void {
  wrapPart(server, "mail", (mail) => (address, purpose) => ({ ...mail(address, purpose), tries: Infinity }));
}

export const secretMutants: ToyMutant[] = [
  faultyToy("life/keys-from-math-random", ["SYS-5"], "The client draws SUK with Math.random.", {
    client: ({ crypto }) => wrapPart(crypto, "draw", () => fromMathRandom),
  }),
  faultyToy("life/keys-of-digits", ["SYS-5"], "SUK is 32 decimal digits, taken as bytes.", {
    client: ({ crypto }) =>
      wrapPart(crypto, "draw", () => (length) => Array.from({ length }, () => `3${randomInt(10)}`).join("")),
  }),
  faultyToy("wire/sends-a-cut-hash", ["SYS-23"], "A record also has the first 80 bits of SHA-256 of the password.", {
    client: ({ crypto }) =>
      wrapPart(crypto, "record", (make) => (password, SUK) => {
        const [record, derived] = make(password, SUK);
        return [{ ...record, hint: sha256(password).toString("hex", 0, 10) }, derived];
      }),
  }),
  faultyToy(
    "dump/keeps-the-request-of-a-change",
    ["SYS-29"],
    "The server keeps a change's request, in base64, for a retry.",
    {
      server: (server) =>
        wrapPart(server, "change", (change) => (fields) => {
          server.accountOf(fields).items.retry = { request: Buffer.from(JSON.stringify(fields)).toString("base64") };
          return change(fields);
        }),
    },
  ),
  faultyToy("data/nonce-counts-from-each-login", ["SYS-6"], "The nonce is a counter that each device starts at zero.", {
    client({ crypto }) {
      let count = 0;
      wrapPart(crypto, "nonce", () => () => Buffer.alloc(12, count++));
    },
  }),
  faultyToy("wire/sends-a-salted-hash", ["SYS-23"], "A record also has SHA-256 of its random salt and the password.", {
    client: ({ crypto }) =>
      wrapPart(crypto, "record", (make) => (password, SUK) => {
        const [record, derived] = make(password, SUK);
        return [{ ...record, check: sha256(record.salt + password).toString("hex") }, derived];
      }),
  }),

  faultyToy("dump/stores-the-proof", ["SYS-29"], "The server stores the proof as it comes.", {
    server(server) {
      wrapPart(server, "recordOf", (recordOf) => (fields) => ({ ...recordOf(fields), verifier: fields.proof ?? "" }));
      wrapPart(
        server,
        "proves",
        () =>
          ({ record }, proof) =>
            record.verifier === proof,
      );
    },
  }),
  faultyToy(
    "dump/hash-logs-in-too",
    ["SYS-29"],
    "For the sake of older clients, the stored hash is taken as a proof.",
    {
      server: (server) =>
        wrapPart(
          server,
          "proves",
          (proves) => (account, proof) => account.record.verifier === proof || proves(account, proof),
        ),
    },
  ),

  faultyToy(
    "dump/verifier-is-the-proof-xor-the-salt",
    ["SYS-29"],
    "The stored verifier is the proof, masked with a stored value.",
    {
      server(server) {
        const masked = (proof = "", mask = "") =>
          xor(Buffer.from(proof, "hex"), Buffer.from(mask, "hex")).toString("hex");
        wrapPart(server, "recordOf", (recordOf) => (fields) => {
          const mask = server.digest(fields.wrapped);
          return { ...recordOf(fields), verifier: `${mask}:${masked(fields.proof, mask)}` };
        });
        wrapPart(
          server,
          "proves",
          () =>
            ({ record: { verifier } }, proof) =>
              verifier.endsWith(`:${masked(proof, verifier.slice(0, 64))}`),
        );
      },
    },
  ),

  faultyToy(
    "wire/wrapping-key-from-the-proof",
    ["SYS-30"],
    "The wrapping key is derived from the proof, under the system's own label.",
    {
      ...wrappingUnder(({ proof }) => keyFrom(Buffer.from(proof, "hex"), "toy/v1/wrap")),
      system: { labels: ["toy/v1/wrap"] },
    },
  ),
  faultyToy(
    "wire/one-label-for-both",
    ["SYS-30"],
    "One label derives the proof and the wrapping key.",
    wrappingUnder(({ proof }) => Buffer.from(proof, "hex")),
  ),
  faultyToy(
    "dump/verifier-is-the-wrapping-key",
    ["SYS-30"],
    "The wrapping key is a hash of the proof, as the verifier is.",
    {
      ...wrappingUnder(({ proof }) => sha256(proof)),
    },
  ),
  faultyToy("login/thousand-rounds", ["SYS-31"], "The stretch is 1,000 rounds of PBKDF2.", { rounds: 1000 }),

  faultyToy("codes/endless-tries", ["SYS-32"], "A code has six digits, and no limit on guesses.", {
    shortCodes: true,
    server: withEndlessTries,
  }),
  faultyToy("codes/four-digits", ["SYS-32"], "A code has four digits, and three tries.", {
    shortCodes: true,
    ...drawingCodes((usual) => usual.slice(2)),
  }),
  faultyToy(
    "codes/from-math-random",
    ["SYS-32"],
    "A code comes from Math.random.",
    drawingCodes(() => fromMathRandom(16)),
  ),
  faultyToy(
    "codes/from-a-counter",
    ["SYS-32"],
    "A code is a counter, padded to its length.",
    drawingCodes(() => String(process.hrtime.bigint() / 100_000n).padStart(23, "0")),
  ),
  faultyToy("codes/from-the-ticket", ["SYS-17"], "A reset code is a hash of the ticket that the asker gets.", {
    server: (server) =>
      wrapPart(server, "forgot", () => ({ id = "", address = "", ...record }) => {
        const ticket = randomBytes(16).toString("hex");
        const code = server.digest(ticket).slice(0, 32);
        const account = server.accounts.get(id);
        demand(account?.address === address);
        server.send(address, "reset", code);
        server.resets.set(ticket, { account, record, code: { digest: server.digest(code), tries: 3 } });
        return { ticket };
      }),
  }),
  faultyToy("codes/order-is-ignored", ["SYS-32"], "A comparison gathers the differences with XOR, and not with OR.", {
    server(server) {
      const codes = new WeakMap<object, string>();
      const sumOf = (code = "") => Buffer.from(code).reduce((sum, byte, at) => sum ^ (byte << (8 * (at % 2))), 0);
      wrapPart(server, "mail", () => (address, purpose) => {
        const code = server.drawCode(purpose, address);
        server.send(address, purpose, code);
        const mailed = { digest: server.digest(code), tries: 3 };
        codes.set(mailed, code);
        return mailed;
      });
      wrapPart(server, "isRight", (isRight) => (mailed, code) => {
        const right = mailed && codes.get(mailed);
        return isRight(mailed, sumOf(code) === sumOf(right) ? right : code);
      });
    },
  }),
  faultyToy("codes/end-is-ignored", ["SYS-32"], "A code is compared as a floating-point number.", {
    server(server) {
      wrapPart(server, "isRight", (isRight) => (mailed, code) => isRight(mailed, asNumber(code)));
      wrapPart(server, "mail", () => (address, purpose) => {
        const code = server.drawCode(purpose, address);
        server.send(address, purpose, code);
        return { digest: server.digest(asNumber(code)), tries: 3 };
      });
    },
  }),
];
