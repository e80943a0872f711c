import { wireBytes } from "../../../../src/harness/network/wire.js";
import { routeAt } from "../../../../src/protocol/routes.js";
import type { State } from "../../model/state.js";
import { type Device, isGain, type Owner, type Step } from "../../model/steps.js";
import type { NewDevice, Reached, World } from "../world.js";
import { Attacker } from "./attacker.js";
import type { Line } from "./caller.js";
import { Holdings } from "./holdings.js";
import type { Issuer } from "./issuer.js";
import { type Link, withoutBase } from "./links.js";
import { Owners } from "./owners.js";
import type { Scene } from "./scene.js";

/** One history on a client and a server that speak this specification. */
export class ProtocolWorld implements World {
  readonly #owners: Owners;
  readonly #holdings: Holdings;
  #attacker?: Attacker;

  constructor(
    readonly scene: Scene,
    readonly link: Link,
    readonly issuer: Issuer,
  ) {
    this.#owners = new Owners(scene, link);
    this.#holdings = new Holdings(scene, this.#owners);
    link.recorder.take();
  }

  async perform(step: Step, state: State): Promise<Device | undefined> {
    const { act, who } = step;
    const winner = isGain(act)
      ? void (await this.#holdings.gain(act, step, state))
      : await this.#owners.perform(act, step, state);
    const { recorder } = this.link;
    for (const exchange of recorder.take()) {
      const { request, response } = exchange;
      const route = routeAt(withoutBase(request.path, recorder.url));
      const bodies = { request: request.body, response: response?.body ?? Buffer.alloc(0) };
      this.scene.wire.push({ who, route, status: response?.status, ...bodies, bytes: wireBytes([exchange]) });
    }
    return winner;
  }

  newDevice(who: Owner, state: State): Promise<NewDevice> {
    return this.#owners.newDevice(who, state);
  }

  attack(state: State): Promise<Reached> {
    this.#attacker = new Attacker(this.#holdings, this.issuer, state);
    return this.#attacker.run();
  }

  async cleanUp(state: State): Promise<void> {
    if (!this.scene.server.hooks.dump) return;
    const { entered = new Map<Owner, Line>(), ownLines = [] } = this.#attacker ?? {};
    const pending = [...this.#holdings.pendingLines].flatMap(([who, line]) => (state.accounts.has(who) ? [] : line));
    for (const line of [...entered.values(), ...ownLines, ...pending]) await line.call("deleteAccount", {});
    for (const who of state.accounts.keys()) if (!entered.has(who)) await this.#owners.remove(who, state);
  }
}
