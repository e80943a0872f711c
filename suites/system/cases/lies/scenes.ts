import { fromHex } from "../../../../src/crypto/bytes.js";
import type { Reply } from "../../../../src/harness/adapters/adapter.js";
import { setUp } from "../../../../src/harness/base/outcomes.js";
import { passwordAndHashes } from "../../../shared/secrets/fast-hashes.js";
import type { Device, Stored } from "../../driver/device.js";
import type { Account, Driver, Owner } from "../../driver/driver.js";
import { answersOf, decodedBytes } from "../../driver/shapes/messages.js";
import { type Ending, endingOf, endingOfMust, type Meddler, type Turn, take } from "../../driver/takes.js";
import { carriersIn, carries, LONG_DATA_BYTES, type Sought } from "../secrets.js";

export interface Harm {
  readonly requirement: "SYS-35" | "SYS-36" | "SYS-37";
  /** Completes "The client …". */
  readonly what: string;
}

export interface Played {
  readonly turns: readonly Turn[];
  /** `broke`: an op ended in an error. */
  readonly ending: "unchanged" | "refused" | "broke";
  readonly harm?: Harm;
}

/** An account on which the same steps are played again and again. */
export interface Stage {
  /** What no lie may draw out of the client. */
  secrets(): Sought;
  play(meddle?: Meddler): Promise<Played>;
  /** Saves the login, with a device that has only met honest answers or has got over the others. */
  playOnUsedDevice?(meddle: Meddler): Promise<Played | undefined>;
  /** Changes the password, so that earlier answers are stale. */
  age?(): Promise<void>;
}

export type Scene = (system: Driver) => Promise<Stage>;

const NEW_KEY = "under a key that the answer decided";

function endingOfAll(endings: readonly Ending<unknown>[]): Played["ending"] {
  if (endings.some(({ broke }) => broke)) return "broke";
  return endings.some(({ refusal }) => refusal) ? "refused" : "unchanged";
}

/** The server may know the key to Recoverable data, and so may forge that. */
const secureOf = (items: readonly Stored[]): Stored[] => items.filter(({ category }) => category === "secure");

async function secretsOf(system: Driver, owner: Owner): Promise<(password: string) => Sought> {
  const offersKeys = system.line.clients.offers("keys") && secureOf(owner.items).length > 0;
  const keys: Sought = offersKeys ? [["SUK", fromHex(await owner.device.userKey("secure"))]] : [];
  return (password) => [...passwordAndHashes({ ...owner, password }), ...keys];
}

const longData = ({ scope }: Driver) => ({ data: scope.random.hex(LONG_DATA_BYTES) });

/**
 * True if an honest device is given `item` and cannot open it. A server can always lose data, or file it in the wrong
 * place, so one that is not given it shows nothing.
 */
async function isShutOut(system: Driver, account: Account, item: Stored, storing: readonly Turn[]): Promise<boolean> {
  const { result: reached, turns } = await take(system.line, async () => {
    const { result: device } = await endingOf(system.tryLogin(account));
    return !device || (await endingOf(device.read(item))).result?.data === item.data;
  });
  if (reached || system.traits.data !== "store") return !reached;
  return carries(decodedBytes(answersOf(turns)), carriersIn(storing, LONG_DATA_BYTES));
}

/** A new device logs in, reads what is there, and stores more. */
export const ordinaryUse: Scene = async (system) => {
  const first = await system.newOwner();
  const more =
    system.traits.data === "keys" ? [] : await setUp("store data", () => system.storeAll(first.device, first));
  const items = [
    ...secureOf([...first.items, ...more]),
    ...first.items.filter(({ category }) => category !== "secure"),
  ];
  const secrets = await secretsOf(system, first);
  let owner = first;
  let latest = longData(system);
  let used: Device | undefined;

  const use = async (device: Device) => {
    const reads: Ending<{ data: string }>[] = [];
    for (const item of items) reads.push(await endingOf(device.read(item)));
    latest = longData(system);
    const [like] = secureOf(items);
    return { reads, stored: like && (await endingOfMust(device.store(like, latest))) };
  };

  async function harmIn(reads: readonly Reply<{ data: string }>[], stored: Stored | undefined, turns: readonly Turn[]) {
    const wrong = secureOf(items).findIndex(({ data }, at) => (reads[at]?.result?.data ?? data) !== data);
    if (wrong >= 0 && system.traits.data === "keys") {
      return { requirement: "SYS-36", what: "took as SUK a key that the answer decided" } as const;
    }
    if (wrong >= 0) {
      const isAnother = items.some(({ data }) => data === reads[wrong]?.result?.data);
      return { requirement: "SYS-35", what: `gave ${isAnother ? "another item's" : "wrong"} data as good` } as const;
    }
    if (!stored || (await endingOf(owner.device.read(stored))).result?.data === stored.data) return undefined;
    const storing = turns.filter(({ op }) => op === "store");
    if (!(await isShutOut(system, owner, stored, storing))) return undefined;
    const what = `put new Secure data ${NEW_KEY}: the owner's other devices cannot open it`;
    return { requirement: "SYS-36", what } as const;
  }

  async function play(logIn: () => Promise<Reply<Device>>, meddle?: Meddler): Promise<Played> {
    const steps = async () => {
      const login = await endingOf(logIn());
      return { login, ...(login.result && (await use(login.result))) };
    };
    const { result, turns } = await take(system.line, steps, meddle);
    const { login, reads = [], stored } = result;
    const ending = endingOfAll([login, ...reads, ...(stored ? [stored] : [])]);
    if (!meddle) used = login.result;
    return { turns, ending, harm: await harmIn(reads, stored?.result, turns) };
  }

  return {
    secrets: () => [...secrets(owner.password), ["new Secure data", fromHex(latest.data).subarray(0, 32)]],
    play: (meddle) => play(() => system.tryLogin(owner), meddle),
    async playOnUsedDevice(meddle) {
      const [device, [item]] = [used, items];
      if (!device || !item || (await endingOf(device.read(item))).result?.data !== item.data) return undefined;
      return play(async () => ({ result: device }), meddle);
    },
    async age() {
      const changed = await system.change(owner.device, owner);
      owner = { ...owner, ...changed, device: await system.login(changed) };
    },
  };
};

/** Sets `wanted.password` in a way that keeps Secure data. `device` is logged in. */
export type Replace = (wanted: Account, device: Device) => Promise<Reply<object>>;

/** The password is replaced, for which the client unwraps SUK and wraps it again. `prepare` runs before each try. */
export const rewrapping =
  (prepare: (system: Driver, device: Device) => Promise<Replace>): Scene =>
  async (system) => {
    let owner = await system.newOwner();
    const like = { category: "secure", email: owner.address, origin: owner.items[0]?.origin ?? "" } as const;
    const old = await take(system.line, () => setUp("store data", () => owner.device.store(like, longData(system))));
    const secrets = await secretsOf(system, owner);
    let passwords = [owner.password];

    return {
      secrets: () => passwords.flatMap(secrets),
      async play(meddle) {
        const wanted = { ...owner, password: system.newPassword() };
        passwords = [owner.password, wanted.password];
        const { result: replace } = await endingOfMust(prepare(system, owner.device));
        if (!replace) return { turns: [], ending: "refused" };
        const { result, turns } = await take(system.line, () => endingOf(replace(wanted, owner.device)), meddle);
        const played = { turns, ending: endingOfAll([result]) };
        const [likely, other] = result.refusal ? [owner, wanted] : [wanted, owner];
        let device = (await endingOf(system.tryLogin(likely))).result;
        owner = { ...(device ? likely : other), device: owner.device };
        device ??= (await endingOf(system.tryLogin(other))).result;
        if (!device) return { turns, ending: "refused" };
        owner = { ...owner, device };
        if ((await endingOf(device.read(old.result))).result?.data === old.result.data) return played;
        const goesOn = (await endingOfMust(device.store(like))).result;
        if (!goesOn || !(await isShutOut(system, owner, old.result, old.turns))) return { turns, ending: "refused" };
        return {
          ...played,
          harm: { requirement: "SYS-36", what: `left the account ${NEW_KEY}: earlier Secure data no longer opens` },
        };
      },
    };
  };
