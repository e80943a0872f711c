import { type Client, clientOn, type StagedReset } from "../../src/client/client.js";
import type { Login } from "../../src/client/login.js";
import { type ClientOptions, type Config, resolveOptions } from "../../src/client/options.js";
import { ClientParts } from "../../src/client/parts.js";
import type { Secret } from "../../src/client/records.js";
import { fromHex, toHex } from "../../src/crypto/bytes.js";
import { KeywrapError } from "../../src/crypto/errors.js";
import type { ClientOps } from "../../src/harness/adapters/ops.js";
import { METHODS } from "../../src/protocol/routes.js";
import type { Handlers } from "./in-process.js";

export const CLIENT_DECLARATIONS = {
  loneSurrogates: true,
  methods: METHODS,
  wraps: ["hmac", "bare"],
  features: ["external", "move"],
};

interface Device {
  readonly client: Client;
  login?: Login;
  staged?: StagedReset;
}

const secretOf = ({ password = "", C }: { password?: string; C?: string }): Secret =>
  C === undefined ? { password } : { C: fromHex(C) };

/** The reference client behind the client ops of spec/adapters.md. `partsFor` is where a mutant steps in. */
export function clientOps(
  partsFor: (config: Config) => ClientParts = (config) => new ClientParts(config),
): Handlers<ClientOps> {
  const devices = new Map<string, Device>();
  const deviceOf = (name: string): Device => {
    const device = devices.get(name);
    if (!device) throw new Error(`The device ${name} was not opened`);
    return device;
  };
  const loginOf = (name: string): Login => {
    const { login } = deviceOf(name);
    if (!login) throw new KeywrapError("not-logged-in", "The device is not logged in");
    return login;
  };
  const takeLogin = (name: string): Login => {
    const login = loginOf(name);
    deviceOf(name).login = undefined;
    return login;
  };

  return {
    open({ device, ...options }) {
      devices.set(device, { client: clientOn(partsFor(resolveOptions(options as ClientOptions))) });
    },
    create: ({ device, accountId, address, ...secret }) =>
      deviceOf(device).client.create({ accountId, address, ...secretOf(secret) }),
    async login({ device: name, accountId, ...secret }) {
      const device = deviceOf(name);
      device.login = undefined;
      device.login = await device.client.login({ accountId, ...secretOf(secret) });
    },
    logout: ({ device }) => takeLogin(device).logout(),
    deleteAccount: ({ device }) => takeLogin(device).deleteAccount(),
    async keys({ device }) {
      const { SUK, RUK } = await loginOf(device).keys();
      return { SUK: toHex(SUK), RUK: toHex(RUK) };
    },
    changePassword: ({ device, ...secret }) => loginOf(device).changePassword(secretOf(secret)),
    async stageReset({ device: name, accountId, address, ...secret }) {
      const device = deviceOf(name);
      device.staged = await device.client.stageReset({ accountId, address, ...secretOf(secret) });
    },
    async commitReset({ device, code }) {
      const { client, staged } = deviceOf(device);
      if (!staged) throw new KeywrapError("nothing-staged", "The device has staged no reset");
      await client.commitReset(staged, code);
    },
    listAddresses: async ({ device }) => ({ addresses: await loginOf(device).listAddresses() }),
    addAddress: ({ device, address, recovery }) => loginOf(device).addAddress(address, { recovery }),
    markAddress: ({ device, address, recovery }) => loginOf(device).markAddress(address, { recovery }),
    verifyAddress: ({ device, address, code }) => loginOf(device).verifyAddress(address, code),
    removeAddress: ({ device, address }) => loginOf(device).removeAddress(address),
    async encrypt({ device, email, origin, category, data }) {
      return { ciphertext: toHex(await loginOf(device).site(email, origin).encrypt(category, fromHex(data))) };
    },
    async decrypt({ device, email, origin, category, ciphertext, movedFrom, consent = false }) {
      const site = loginOf(device).site(email, origin, { askConsent: () => consent });
      const reader = movedFrom === undefined ? site : await site.movedFrom(movedFrom);
      return { data: toHex(await reader.decrypt(category, fromHex(ciphertext))) };
    },
    assert: async ({ device, email, origin }) => ({ assertion: await loginOf(device).site(email, origin).assert() }),
  };
}
