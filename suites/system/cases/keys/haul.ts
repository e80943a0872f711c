import { fromHex } from "../../../../src/crypto/bytes.js";
import { setUp } from "../../../../src/harness/base/outcomes.js";
import type { WireExchange } from "../../../../src/harness/network/wire.js";
import type { Device } from "../../driver/device.js";
import type { Account, Driver } from "../../driver/driver.js";
import { opaqueIn } from "../../driver/shapes/messages.js";
import { routeOf } from "../../driver/takes.js";
import type { Known } from "./cheap-steps.js";
import type { Sealed } from "./openings.js";

type WireValue = Sealed & { readonly byClient: boolean };

export function valuesIn({ request, response }: WireExchange): WireValue[] {
  return (response ? [request, response] : [request]).flatMap((message) => {
    const [byClient, fields] = [message === request, opaqueIn(message)];
    const where = `${byClient ? "" : "the answer to "}${routeOf(request)}`;
    return fields.map(({ path, bytes, text }, at) => {
      const neighbours = fields.slice(Math.max(at - 2, 0), at + 3).map((field) => field.bytes);
      return { name: `\`${path}\` of ${where}`, bytes, text, neighbours, byClient };
    });
  });
}

/** What an account's life shows the server, and what it must not be able to work out. */
export class Haul {
  readonly secrets: Known[] = [];
  readonly passwords: Known[] = [];
  readonly values: WireValue[] = [];
  #taken = 0;

  constructor(readonly system: Driver) {}

  /** Uses the account on a new device, and notes all the wire since the last time. */
  async use(account: Account, made: Sealed["made"]): Promise<Device> {
    const { system } = this;
    const device = await system.login(account);
    const [item] = (await system.storeAll(device, account)).filter(({ category }) => category === "secure");
    if (item && system.traits.data !== "keys")
      this.secrets.push({ name: "Secure data", bytes: Buffer.from(fromHex(item.data)) });
    if (system.line.clients.offers("keys"))
      this.secrets.push({ name: "SUK", bytes: Buffer.from(await device.userKey("secure"), "hex") });
    if (item?.ciphertext)
      this.values.push({
        name: "a ciphertext",
        bytes: Buffer.from(item.ciphertext, "hex"),
        neighbours: [],
        byClient: true,
      });
    this.passwords.push({ name: "the unstretched password", bytes: Buffer.from(account.password) });
    const wire = system.line.wire();
    const values = wire.slice(this.#taken).flatMap(valuesIn);
    this.values.push(...values.map((value) => (value.byClient ? { ...value, made } : value)));
    this.#taken = wire.length;
    return device;
  }
}

/** `afterEach` runs while the first record is in place, and again before a reset. */
export async function live(
  system: Driver,
  afterEach: (account: Account) => Promise<void> = async () => {},
): Promise<[Haul, Account]> {
  system.needCategory("secure");
  const haul = new Haul(system);
  return setUp("go through an account's life", async () => {
    let account: Account = await system.newOwner();
    let device = await haul.use(account, "at first");
    await afterEach(account);
    if (system.can("change")) {
      account = await system.change(device, account);
      device = await haul.use(account, "in a change");
    }
    if (system.can("recovery")) {
      await device.makeRecoveryKey();
      await haul.use(account, "in a change");
    }
    await afterEach(account);
    if (system.can("reset")) await haul.use(await system.reset(account), "in a reset");
    return [haul, account];
  });
}
