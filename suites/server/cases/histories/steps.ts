import type { Request } from "../../../shared/model/requests.js";
import type { Password } from "../../../shared/model/state.js";

/** A request of the model, whose `seq` is the least that it takes, or the bytes of a login's last request again. */
export type Send = Request | { readonly act: "replay"; readonly login: string };

/** By the method of the password's kind: one request, or a start and a finish. */
export interface LogIn {
  readonly act: "logIn";
  readonly accountId: string;
  readonly password: Password;
  readonly gives: string;
}

/** The second is sent when `offset` of the first's usual time has passed. Below 0, the first waits for the second. */
export interface Race {
  readonly act: "race";
  readonly rivals: readonly [Request, Request];
  readonly offset: number;
}

export type LocalStep = Send | LogIn | Race;

/** These disturb the whole server, so histories that run side by side take them together. */
export type GlobalStep =
  | { readonly act: "restart" }
  /** Real time passes too, so ages come out `atMost` or `atLeast` as the waits add up. */
  | { readonly act: "wait"; readonly seconds: number; readonly bound: "atMost" | "atLeast" }
  /** The server is killed at some point of these requests. */
  | { readonly act: "crash"; readonly during: readonly Request[] };

export const RESTART = { act: "restart" } as const;

export type Step = LocalStep | GlobalStep;

/** A step that needs something which no earlier step gave is left out, so any part of a history is a history. */
export interface History {
  /** Decides the bytes behind each name. */
  readonly seed: string;
  readonly steps: readonly Step[];
}

export const isGlobal = (step: Step): step is GlobalStep => ["restart", "wait", "crash"].includes(step.act);

/** Histories can run side by side if the schedule of one starts with that of the other. */
export const scheduleOf = ({ steps }: History): string =>
  steps
    .filter(isGlobal)
    .map((step) => (step.act === "wait" ? `${step.bound} ${step.seconds};` : `${step.act};`))
    .join("");
