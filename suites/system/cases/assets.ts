import type { Reply } from "../../../src/harness/adapters/adapter.js";
import { ensure, setUp } from "../../../src/harness/base/outcomes.js";
import type { Driver, Owner } from "../driver/driver.js";

/** Something that an account has beside its password and its data. Using it sets a new password. */
interface Asset {
  readonly name: string;
  isThere(system: Driver): boolean;
  acquire(system: Driver, owner: Owner): Promise<() => Promise<Reply<object>>>;
}

export const LOGIN: Asset = {
  name: "A login",
  isThere: (system) => system.can("change"),
  async acquire(system, { device }) {
    await device.twin();
    return () => device.attempt("changePassword", { password: system.newPassword() });
  },
};

export const RESET_CODE: Asset = {
  name: "A reset code",
  isThere: (system) => system.can("reset"),
  async acquire(system, owner) {
    const staging = await system.stageReset({ ...owner, password: system.newPassword() });
    const code = await staging.code();
    return () => staging.commit(code);
  },
};

export const RECOVERY_KEY: Asset = {
  name: "A recovery key",
  isThere: (system) => system.can("recovery"),
  async acquire(system, owner) {
    const recoveryKey = await owner.device.makeRecoveryKey();
    return () => system.tryRecover({ ...owner, password: system.newPassword() }, recoveryKey);
  },
};

/** Each asset has an account of its own, and has to work after `disturb` as it does without. */
export async function expectKept(
  system: Driver,
  assets: readonly Asset[],
  disturb: (holders: readonly Owner[]) => Promise<unknown>,
  when: string,
): Promise<void> {
  const hold = async (asset: Asset) => {
    const owner = await system.newOwner();
    return { asset, owner, use: await setUp(`get ${asset.name.toLowerCase()}`, () => asset.acquire(system, owner)) };
  };
  const held = [];
  for (const asset of assets.filter(({ isThere }) => isThere(system))) held.push(await hold(asset));
  await disturb(held.map(({ owner }) => owner));
  for (const { asset, use } of held) {
    const { refusal } = await use();
    if (!refusal) continue;
    await setUp(`use ${asset.name.toLowerCase()}`, async () =>
      ensure((await (await hold(asset)).use()).result, "It is refused."),
    );
    ensure(false, `${asset.name} no longer works ${when}.`, { seen: refusal.message });
  }
}
