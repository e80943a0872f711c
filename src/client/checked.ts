// The client as the package exports it, with every argument checked, since callers write JavaScript.
import { object, record, settings } from "../crypto/arguments/objects.js";
import { bytes, type Check, callback, flag, listOf, oneOf, optional, text } from "../crypto/arguments/values.js";
import { requireLength } from "../crypto/bytes.js";
import { KEY_BYTES } from "../crypto/derive.js";
import { CATEGORIES } from "../crypto/domain-keys.js";
import { CryptoError } from "../crypto/errors.js";
import { PASSWORD_KDFS } from "../crypto/stretch.js";
import { WRAP_FORMS } from "../crypto/wrap.js";
import { METHODS } from "../protocol/routes.js";
import { type Client, clientOn } from "./client.js";
import { ClientError } from "./errors.js";
import type { Login } from "./login.js";
import { type ClientOptions, type Config, resolveOptions } from "./options.js";
import { ClientParts } from "./parts.js";
import type { Secret } from "./records.js";
import type { AskConsent, Site } from "./site.js";

/** Refuses with the code `invalid-config`. */
function ofConfig<Value>(check: Check<Value>): Check<Value> {
  return (name, value) => {
    try {
      return check(name, value);
    } catch (error) {
      throw error instanceof CryptoError ? new ClientError("invalid-config", error.message) : error;
    }
  };
}

type Stretch = NonNullable<ClientOptions["stretch"]>;

const asStretch: Check<Stretch> = (name, value) => {
  const stretch = callback<Stretch>()(name, value);
  return async (...inputs) => {
    const C = bytes(`The result of ${name}`, await stretch(...inputs));
    requireLength(`The result of ${name}`, C, KEY_BYTES);
    return C;
  };
};

const asAskConsent: Check<AskConsent> = (name, value) => {
  const ask = callback<AskConsent>()(name, value);
  return async (move) => flag(`The result of ${name}`, await ask(move));
};

const asClientOptions = ofConfig(
  settings<ClientOptions>({
    url: text,
    method: optional(oneOf("a method", METHODS)),
    wrap: optional(oneOf("a form of wrap", WRAP_FORMS)),
    kdf: optional(oneOf("a KDF", [...PASSWORD_KDFS, "external"])),
    floor: optional(oneOf("a KDF", PASSWORD_KDFS)),
    pins: optional(listOf(text)),
    stretch: optional(asStretch),
  }),
);
const asSiteOptions = optional(settings<{ askConsent?: AskConsent }>({ askConsent: optional(asAskConsent) }));
const asCategory = ofConfig(oneOf("a category", CATEGORIES));
const asClaim = record({ accountId: text });
const asAddressedClaim = record({ accountId: text, address: text });
const asPassword = record({ password: text });
const asC = record({ C: bytes });
const asFlags = record({ recovery: flag });
const asStaged = record({ secret: text });

/** Whoever sets one of these for a single call believes in a protection that is not there. */
function refuseOtherConfig(name: string, given: Record<string, unknown>, config: Config): void {
  for (const key of ["kdf", "floor", "pins"] as const) {
    const isInForce = (value: unknown) =>
      typeof value === "string" && [config[key]].flat().includes(value.toLowerCase());
    if ([given[key] ?? []].flat().every(isInForce)) continue;
    throw new ClientError("invalid-config", `${name}.${key} would have no effect: give it to createClient`);
  }
}

function secretFor(config: Config): Check<Secret> {
  return (name, value) => {
    const given = object(name, value);
    refuseOtherConfig(name, given, config);
    // With both or neither, the client's KDF says which is meant. With only the other one, the client says why not.
    const isC = "C" in given === "password" in given ? config.kdf === "external" : "C" in given;
    return isC ? asC(name, given) : asPassword(name, given);
  };
}

function checkedReader(reader: Pick<Site, "decrypt">): Pick<Site, "decrypt"> {
  return {
    decrypt: async (category, ciphertext) =>
      reader.decrypt(asCategory("category", category), bytes("ciphertext", ciphertext)),
  };
}

function checkedSite(site: Site): Site {
  return {
    ...checkedReader(site),
    encrypt: async (category, data) => site.encrypt(asCategory("category", category), bytes("data", data)),
    assert: site.assert,
    movedFrom: async (oldOrigin) => checkedReader(await site.movedFrom(text("oldOrigin", oldOrigin))),
  };
}

function checkedLogin(login: Login, asSecret: Check<Secret>): Login {
  return {
    keys: login.keys,
    changePassword: async (secret) => login.changePassword(asSecret("secret", secret)),
    listAddresses: login.listAddresses,
    addAddress: async (address, flags) => login.addAddress(text("address", address), asFlags("flags", flags)),
    verifyAddress: async (address, code) => login.verifyAddress(text("address", address), text("code", code)),
    markAddress: async (address, flags) => login.markAddress(text("address", address), asFlags("flags", flags)),
    removeAddress: async (address) => login.removeAddress(text("address", address)),
    site: (email, origin, options) =>
      checkedSite(login.site(text("email", email), text("origin", origin), asSiteOptions("options", options))),
    logout: login.logout,
    deleteAccount: login.deleteAccount,
  };
}

export function createClient(options: ClientOptions): Client {
  const config = resolveOptions(asClientOptions("options", options));
  const client = clientOn(new ClientParts(config));
  const asSecret = secretFor(config);
  const asAccount = <Claim>(check: Check<Claim>, account: unknown) => ({
    ...check("account", account),
    ...asSecret("account", account),
  });
  return {
    create: async (account) => client.create(asAccount(asAddressedClaim, account)),
    login: async (account) => checkedLogin(await client.login(asAccount(asClaim, account)), asSecret),
    stageReset: async (account) => client.stageReset(asAccount(asAddressedClaim, account)),
    commitReset: async (staged, code) => client.commitReset(asStaged("staged", staged), text("code", code)),
  };
}
