import type { CheckScope } from "../../../../src/harness/checks/check.js";
import { needHook } from "../../../../src/harness/processes/hooks.js";
import type { ServerTarget } from "../../../../src/harness/targets/server-target.js";
import { methodsOf, wrapsOf } from "../../../client/driver/setups.js";
import { GOALS } from "../../model/facts.js";
import type { Act, Setting } from "../../model/steps.js";
import { memoized } from "../cast.js";
import type { Target, World } from "../world.js";
import { Issuer } from "./issuer.js";
import type { Clients } from "./links.js";
import { Scene } from "./scene.js";
import { ProtocolWorld } from "./world.js";

export interface Pairing extends Pick<Target, "name" | "plainDump" | "close"> {
  readonly server: ServerTarget;
  /** Where the server does not list `test`, a device with the floor `test` has to stretch at that cost all the same. */
  readonly clients: Clients;
}

/** A client and a server of this specification. */
export class ProtocolTarget implements Target {
  readonly name: string;
  readonly plainDump: boolean;
  readonly close: Target["close"];
  readonly choices: Target["choices"];
  readonly goals = GOALS;
  readonly #issuer: Issuer;
  readonly #listsTestKdf: boolean;

  constructor(readonly pairing: Pairing) {
    const { discovery } = pairing.server;
    const { declared } = pairing.clients;
    this.name = pairing.name;
    this.plainDump = pairing.plainDump;
    this.close = pairing.close;
    this.choices = {
      method: methodsOf(declared).filter((method) => discovery.methods.includes(method)),
      wrap: wrapsOf(declared).filter((wrap) => discovery.wraps.includes(wrap)),
      accountId: ["username", "address"],
    };
    this.#issuer = new Issuer(pairing.server);
    this.#listsTestKdf = discovery.kdfs.includes("test");
  }

  need(act: Act): void {
    if (act === "dump" || act === "signingKey") needHook(this.pairing.server.hooks, act);
  }

  stage(scope: CheckScope): (setting: Setting) => Promise<World> {
    const { server, clients } = this.pairing;
    const links = memoized((tls: boolean) => clients.link(server, scope.signal, tls));
    return async (setting) => {
      const link = await links(setting.method === "token");
      const kdf = setting.stretch === "cheap" && this.#listsTestKdf ? "test" : "standard";
      return new ProtocolWorld(new Scene(server, scope, setting, kdf), link, this.#issuer);
    };
  }
}
