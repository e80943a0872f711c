import type { SeededRandom } from "../../../../src/harness/base/seeded-random.js";
import type { Call } from "../../driver/call.js";
import type { Setup } from "../../driver/device.js";
import type { Answer, Reaction } from "../../driver/listener.js";
import type { Route } from "../expected/ops.js";

/** `renew` deletes the account, and creates it again with new keys. */
export type AccountEvent = "change" | "reset" | "renew" | "logout";

/** A request that a twist meets, and the means to answer it. */
export interface Scene {
  readonly call: Call;
  readonly route: Route;
  readonly random: SeededRandom;
  /** The calls before this one, oldest first. */
  readonly earlier: readonly Call[];
  /** Lets the honest server act. */
  forward(): Promise<Answer>;
  /** Lets it act, and gives the message of its success. If it refuses, the newest that it gave on this route. */
  success(): Promise<Record<string, unknown> | undefined>;
  /** To the account that this request is for. */
  happen(event: AccountEvent, password?: "same"): Promise<void>;
}

/** What the network, the server or another device does with one request. */
export interface Twist {
  /** Completes "… gets". */
  readonly what: string;
  /** After a mishap the op may fail. A hostile answer must not be used. A lawful one has to be. */
  readonly kind: "mishap" | "hostile" | "lawful";
  /** What a client breaks that uses a hostile answer, or refuses a lawful one. */
  readonly requirement?: string;
  /** It tries code that serves one kind of answer, and not the transport or the channel that all share. */
  readonly isSpecific?: boolean;
  appliesTo(route: Route, setup: Setup): boolean;
  /** Missing for the impostor, who comes before the request. */
  react?(scene: Scene): Reaction | Promise<Reaction>;
}

/** The next request of an op that goes to `at`, or else any to which the twist applies, meets it. */
export interface Turn {
  readonly twist: Twist;
  readonly at?: Route;
}

/** Answers with something that is made of the honest success. With none to be had, it gives the honest refusal. */
export const fromSuccess =
  (make: (message: Record<string, unknown>, scene: Scene) => Reaction | Promise<Reaction>): Twist["react"] =>
  async (scene) => {
    const message = await scene.success();
    return message ? make(message, scene) : scene.forward();
  };

/** The honest success with another message in it, under a good seal. */
export const withMessage = (
  edit: (message: Record<string, unknown>, scene: Scene) => object | string,
): Twist["react"] => fromSuccess((message, scene) => scene.call.answer(200, edit(message, scene)));
