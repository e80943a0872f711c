import { FRAGILE_BYTES } from "../../../shared/rules/bytes.js";
import type { ClientContext } from "../../driver/context.js";
import { type Owned, World } from "../expected/world.js";
import type { Cast } from "./cast.js";
import type { AccountName, Happening } from "./steps.js";

/** The accounts of one story, and what other devices do to them. */
export class Accounts {
  readonly world: World;
  readonly #known = new Set<AccountName>();

  constructor(
    readonly context: ClientContext,
    readonly cast: Cast,
  ) {
    this.world = new World(context.server.honest);
  }

  /** Each is set up when the story first names it. */
  async get(name: AccountName): Promise<Owned | undefined> {
    const accountId = this.cast.accountId(name);
    if (!this.#known.has(name)) {
      this.#known.add(name);
      if (name === "C") this.world.honest.remove(accountId);
      else await this.happen({ event: "renew", account: name, password: 1 });
    }
    return this.world.accounts.get(accountId);
  }

  async happen({ event, account: name, password, kdf }: Happening): Promise<void> {
    const { context, cast, world } = this;
    const [accountId, before] = [cast.accountId(name), await this.get(name)];
    if (event === "logout") {
      for (const [loginId, owner] of world.logins) if (owner.accountId === accountId) world.honest.endLogin(loginId);
      return;
    }
    if (!before && event !== "renew") return;
    const secret = password ? cast.secret(password) : (before?.secret ?? cast.secret(1));
    const draw = () => context.random.pick(Object.values(FRAGILE_BYTES))(context.random.hex(32));
    const keys = {
      SUK: event === "change" && before ? before.keys.SUK : draw(),
      RUK: event !== "renew" && before ? before.keys.RUK : draw(),
    };
    const maker = context.using({ kdf: kdf ?? (event === "renew" ? undefined : before?.kdf) ?? context.setup.kdf });
    const { record } = await maker.makeAccount({ claim: { accountId, ...secret }, keys });
    world.accounts.set(accountId, { accountId, secret, kdf: record.kdf, keys });
    if (event !== "renew") return world.honest.replaceRecord(accountId, record);
    const address = cast.address(name.toLowerCase());
    world.honest.plant({ accountId, address, credentials: record, RUK: keys.RUK }, [cast.address("shared")]);
  }
}
