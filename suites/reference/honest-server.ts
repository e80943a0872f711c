import { randomUUID } from "node:crypto";
import { fromHex, toHex } from "../../src/crypto/bytes.js";
import { PAD, serverPublic } from "../../src/crypto/srp.js";
import { parseIdentity } from "../../src/crypto/text.js";
import { type ChannelKeys, deriveChannelKeys } from "../../src/protocol/channel.js";
import { findCodes } from "../../src/protocol/mail.js";
import { METHODS } from "../../src/protocol/routes.js";
import type { Letter, Mailer } from "../../src/server/mailer.js";
import { Parts } from "../../src/server/parts.js";
import { drawSecrets, importSecrets, type Secrets } from "../../src/server/secrets.js";
import { DEFAULT_SETTINGS, type Settings } from "../../src/server/settings.js";
import { Database, IN_MEMORY } from "../../src/server/store/database.js";
import type { HonestServer } from "../client/driver/honest-server.js";
import { wrapPart } from "./wrap-part.js";

const UNLIMITED = { burst: 1_000_000, refillSeconds: 1 };
const { discovery, quotas } = DEFAULT_SETTINGS;

/** One check may stage and mail far more than a user would. */
const SETTINGS: Settings = {
  discovery: { ...discovery, methods: [...METHODS], limits: { ...discovery.limits, addresses: 1000 } },
  quotas: { ...quotas, failedLoginsPerAccount: UNLIMITED, stagingsPerAccount: UNLIMITED, mailsPerAddress: UNLIMITED },
};

let sharedSecrets: Promise<Secrets> | undefined;

/** The reference server as the client suite needs it. A client sees neither its mail nor its store, so both are in memory. */
export async function openHonestServer(): Promise<HonestServer> {
  sharedSecrets ??= drawSecrets().then(importSecrets);
  const secrets = await sharedSecrets;
  const letters: Letter[] = [];
  const mailer: Mailer = { send: async (letter) => void letters.push(letter), probe: async () => {}, close() {} };
  const database = new Database(IN_MEMORY);
  const settings = structuredClone(SETTINGS);
  let backdatedMs = 0;
  const parts = new Parts({ settings, database, secrets, mailer, clock: Date, logFault() {} });
  const channels = new Map<string, ChannelKeys>();
  const shared: [string, Uint8Array][] = [];
  const { accounts, addresses } = parts.store;
  const instanceOf = (accountId: string): string => accounts.byId(accountId)?.instance ?? "";

  const server: HonestServer = {
    answer: (request) => parts.router.answer({ ...request, headers: {} }),
    plant({ accountId, address: first, credentials, RUK }, others = []) {
      server.remove(accountId);
      const binding = { instance: randomUUID(), accountId: parseIdentity(accountId), generation: 0 };
      accounts.insert({ ...binding, credentials, RUK, pendingUntil: null });
      for (const address of [first, ...others])
        addresses.put(binding.instance, { address, verified: true, recovery: true });
    },
    remove: (accountId) => accounts.delete(instanceOf(accountId)),
    replaceRecord: (accountId, record) => parts.accounts.install(instanceOf(accountId), record),
    endLogin: (loginId) => parts.logins.end(loginId),
    addresses: (accountId) => addresses.list(instanceOf(accountId)),
    sharedSecrets: () => shared,
    channelKeys: (loginId) => channels.get(loginId),
    code(purpose, address) {
      const codesIn = ({ to, text }: Letter) => (to === address ? findCodes(purpose, text) : []);
      const newest = letters.findLast((letter) => codesIn(letter).length > 0);
      return newest && codesIn(newest).at(-1);
    },
    shortenCertificates(backdating) {
      Object.assign(settings.discovery.lifetimes, { certificateSeconds: 60 });
      backdatedMs = backdating;
    },
    close: () => database.close(),
  };
  wrapPart(parts.certificates, "claims", (claims) => (request) => {
    const made = claims(request);
    return { ...made, iat: made.iat - backdatedMs, exp: made.exp - backdatedMs };
  });
  const shaped = (hex: string): string => server.shapeDraws?.(hex) ?? hex;
  for (const table of [parts.logins.table, parts.srp.handshakes])
    wrapPart(table, "drawId", (draw) => () => shaped(draw()));
  wrapPart(parts.token, "drawKey", (draw) => () => fromHex(shaped(toHex(draw()))));
  wrapPart(parts.reset, "drawSecret", (draw) => () => {
    const secret = shaped(draw());
    shared.push(["a staging's secret", fromHex(secret)]);
    return secret;
  });
  wrapPart(parts.logins, "open", (open) => (binding, K) => {
    const [loginId, keys] = [open(binding, K), deriveChannelKeys(K)];
    channels.set(loginId, keys);
    shared.push(["K", K], ...Object.entries(keys));
    return loginId;
  });
  wrapPart(parts.srp, "ephemeral", (ephemeral) => (method, v) => {
    const b = server.chooseB?.(method, v);
    return b === undefined ? ephemeral(method, v) : { b, B: serverPublic(method, v, b) };
  });
  wrapPart(parts.srp, "agree", (agree) => (handshake, A) => {
    const agreement = agree(handshake, A);
    server.lastHandshake = { ...handshake, I: handshake.accountId, A, ...agreement };
    shared.push(["S", PAD(agreement.S)]);
    return agreement;
  });
  return server;
}
