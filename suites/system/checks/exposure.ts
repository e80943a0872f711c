import { fromHex } from "../../../src/crypto/bytes.js";
import { ensure, Skip, setUp } from "../../../src/harness/base/outcomes.js";
import type { WireExchange } from "../../../src/harness/network/wire.js";
import { needHook } from "../../../src/harness/processes/hooks.js";
import { findEncoded } from "../../../src/harness/search/encodings.js";
import { fastHashes, saltedHashes } from "../../shared/secrets/fast-hashes.js";
import { deriveCode, MIN_CODE_LENGTH } from "../cases/guesses/derivations.js";
import { unlike } from "../cases/guesses/wrong-codes.js";
import { findLeaks, type Sought, withHalves } from "../cases/secrets.js";
import { systemCheck } from "../driver/check.js";
import type { Device } from "../driver/device.js";
import type { Account, Driver } from "../driver/driver.js";
import { dumpWith, liveDump } from "../driver/dumps.js";
import { newValuesIn } from "../driver/shapes/dumps.js";
import { answersOf, opaqueIn, requestsOf } from "../driver/shapes/messages.js";
import { endingOf } from "../driver/takes.js";

const MOST_SALTS = 8;

/** Says what must stay secret once `device` has logged in to `account`. */
type Secrets = (account: Account, device: Device, system: Driver) => Sought | Promise<Sought>;

const password: Secrets = (account) => [["The password", account.password]];
const fastHash: Secrets = ({ password, accountId, address }, _device, { line: { proxy } }) => {
  const values = [...requestsOf(proxy.exchanges), ...answersOf(proxy.exchanges)].flatMap((message) =>
    opaqueIn(message),
  );
  const salts = new Map(
    values.filter(({ bytes }) => bytes.length <= 32).map((field) => [field.bytes.toString("hex"), field]),
  );
  const likeliest = [...salts.values()]
    .reverse()
    .toSorted((a, b) => Number(/salt/i.test(b.path)) - Number(/salt/i.test(a.path)));
  const salted = likeliest
    .slice(0, MOST_SALTS)
    .flatMap(({ path, bytes, text }) => saltedHashes(password, text ? [bytes, text] : [bytes], `\`${path}\``));
  return [...fastHashes(password, [accountId, address]), ...salted];
};
const SUK: Secrets = async (_account, device) => withHalves("SUK", fromHex(await device.userKey("secure")));
const secureData: Secrets = async (account, device, system) => {
  const items = await system.storeAll(device, account);
  for (const item of items) await device.read(item);
  return items.filter(({ category }) => category === "secure").map(({ data }) => ["Secure data", fromHex(data)]);
};

/**
 * Goes through all that the client has of an account's life, with a mistyped password on the way. After each step, and a
 * login, `search` gets all the secrets so far, and the account unless that may be gone.
 */
async function live(
  system: Driver,
  secrets: Secrets,
  search: (sought: Sought, account?: Account) => unknown,
): Promise<void> {
  const sought: Sought[number][] = [];
  const step = (what: string, reach: () => Promise<Account>) =>
    setUp(what, async () => {
      const account = await reach();
      const device = await system.login(account);
      sought.push(...(await secrets(account, device, system)));
      return { account, device };
    }).then(async (state) => {
      await search(sought, state.account);
      return state;
    });
  let { account, device } = await step("use a new account", () => system.newOwner());
  const mistyped = { ...account, password: system.newPassword() };
  await system.tryLogin(mistyped);
  if (secrets === password || secrets === fastHash) sought.push(...(await secrets(mistyped, device, system)));
  if (system.can("change"))
    ({ account, device } = await step("change the password", () => system.change(device, account)));
  if (system.can("recovery")) {
    ({ account, device } = await step("recover", async () => system.recover(account, await device.makeRecoveryKey())));
  }
  if (system.can("reset")) ({ device } = await step("reset the password", () => system.reset(account)));
  const deletes = system.line.clients.offers("deleteAccount");
  if (deletes) await endingOf(device.attempt("deleteAccount", {}));
  await search(sought, deletes ? undefined : account);
}

function expectAbsent(exchanges: readonly WireExchange[], sought: Sought): void {
  const [leak] = findLeaks(exchanges, sought);
  ensure(!leak, `${leak?.what} crosses the wire, as ${leak?.encoding}, in ${leak?.where}.`);
}

async function searchWire(system: Driver, secrets: Secrets): Promise<string> {
  const { line } = system;
  // A leak counts even if other traffic went past the proxy.
  await live(system, secrets, (sought) => expectAbsent(line.proxy.exchanges, sought));
  const hosts = [line.system.deployment.url, ...Object.values(line.proxy.options.upstreams ?? {})];
  return `Searched ${line.wire().length} exchanges with ${hosts.join(" and ")}.`;
}

async function searchDumps(system: Driver, secrets: Secrets): Promise<void> {
  const before = await needHook(system.hooks, "dump")();
  await live(system, secrets, async (sought, account) => {
    const database = await (account ? dumpWith(system, account, before) : liveDump(system, []));
    const unpacked = Buffer.concat(newValuesIn(database, before).flatMap(({ bytes }) => bytes ?? []));
    for (const [what, value] of sought) {
      const encoding = findEncoded(database, value) ?? findEncoded(unpacked, value);
      ensure(!encoding, `${what} is in the server's database, as ${encoding}.`);
    }
  });
}

function needingKeys(system: Driver): Secrets {
  system.needCategory("secure");
  system.line.clients.need("keys");
  return SUK;
}

function needingData(system: Driver): Secrets {
  system.needCategory("secure");
  if (system.traits.data !== "keys") return secureData;
  throw new Skip("feature", "The client handles no data: the adapter has neither `encrypt` nor `store`.");
}

const KINDS = [
  ["password", "SYS-22", "SYS-25", "Send only what is derived from the stretched password.", () => password],
  ["fast-hash", "SYS-23", "SYS-25", "Stretch the password before deriving anything from it.", () => fastHash],
  ["suk", "SYS-24", "SYS-26", "Let SUK leave the client only wrapped under the password.", needingKeys],
  ["secure-data", "SYS-24", "SYS-26", "Encrypt Secure data before it leaves the client.", needingData],
] as const;

/** What must stay on the client. */
export const exposureChecks = [
  ...KINDS.map(([name, onWire, , hint, secrets]) =>
    systemCheck(`system/wire/no-${name}`, { covers: [onWire], hint }, (system) => searchWire(system, secrets(system))),
  ),

  systemCheck(
    "system/wire/no-reset-code-for-whoever-asks",
    { covers: ["SYS-17"], hint: "Send the code by mail alone." },
    async (system) => {
      system.needReset();
      const owner = await system.newOwner();
      const { length: before } = system.line.wire();
      const staging = await setUp("ask for a reset", () =>
        system.stageReset({ ...owner, password: system.newPassword() }),
      );
      const code = await setUp("get its code", staging.code);
      if (code.length < MIN_CODE_LENGTH.asField)
        throw new Skip("feature", "The system's codes are too short to search for.");
      // A wrong try shows what the asker holds, and what the server says of a wrong code.
      await endingOf(staging.commit(unlike(code)));
      const wire = system.line.wire();
      const how = deriveCode(
        code,
        [...wire.slice(before), ...wire.slice(0, before)],
        [owner.accountId, owner.address],
        system.traits.labels,
      );
      ensure(!how, `The reset code, before the mail is answered, ${how}.`);
    },
  ),

  ...KINDS.map(([name, , stored, hint, secrets]) =>
    systemCheck(`system/dump/no-${name}`, { covers: [stored], hint }, (system) => searchDumps(system, secrets(system))),
  ),
];
