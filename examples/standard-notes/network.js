import { AsyncLocalStorage } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";

const QUIET_MS = 20;

const { fetch } = globalThis;
const allowedOrigin = new AsyncLocalStorage();
let underWay = 0;
let sent = 0;

/** Runs `work`, which may call the origin of `url` and no other. That holds for whatever it leaves running too. */
export const talkingTo = (url, work) => allowedOrigin.run(new URL(url).origin, work);

/** The client's `fetch`. It follows no redirect, and reaches none of the hosts that are built into the client. */
export async function confinedFetch(request, options) {
  const { origin } = new URL(request.url ?? request);
  if (origin !== allowedOrigin.getStore()) throw new TypeError(`This device does not talk to ${origin}.`);
  underWay++;
  sent++;
  try {
    return await fetch(request, { ...options, redirect: "error" });
  } finally {
    underWay--;
  }
}

/** Waits for the requests that the client makes without awaiting them, so that they do not fall into the next op. */
export async function quiet() {
  do await sleep(QUIET_MS);
  while (underWay > 0);
}

/** Gives a function that tells whether a request has been under way since it was last called. */
export function watchRequests() {
  let seen = sent;
  return () => {
    const active = underWay > 0 || sent > seen;
    seen = sent;
    return active;
  };
}
