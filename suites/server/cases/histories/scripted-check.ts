import type { CheckInfo } from "../../../../src/harness/checks/check.js";
import { type ServerCheck, serverCheck } from "../../driver/server.js";
import { Actor } from "./plan/actor.js";
import { FIRST } from "./plan/owner.js";
import { Script } from "./plan/script.js";
import { playScripted } from "./run/scripted.js";
import { offerOf } from "./search.js";

export type Plot = (owner: Actor, ask: Actor["ask"]) => void;

/** A check that is one short history, of an owner who has no account yet. */
export const scriptedFromNothing = (id: string, info: Omit<CheckInfo, "id">, plot: Plot): ServerCheck =>
  serverCheck(id, info, (server) => {
    const offer = offerOf(server);
    const owner = new Actor(new Script(offer, server.random.hex(8), offer.kinds[0]), new Map(), FIRST);
    plot(owner, owner.ask);
    return playScripted(server, owner.script, owner.claims);
  });

/** The same, of an owner whose account is active. */
export const scripted = (id: string, info: Omit<CheckInfo, "id">, plot: Plot): ServerCheck =>
  scriptedFromNothing(id, info, (owner, ask) => plot(owner.signUp(), ask));
