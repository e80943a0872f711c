import { subscribe } from "node:diagnostics_channel";
import Etebase from "etebase";
import { Refusal } from "./failures.js";

/** How long the client may sit idle in one op. It has no time-out of its own. */
const IDLE_SECONDS = 20;

/** Ends the op in progress. */
let fail;

// libsodium's own handler would end the process.
await Etebase.ready;
for (const event of ["unhandledRejection", "uncaughtException"]) {
  process.removeAllListeners(event);
  process.on(event, (failure) => (fail ? fail(failure) : console.error(`Between ops: ${failure}`)));
}

// node-fetch may wait for ever for the rest of a body whose connection was cut.
subscribe("http.client.response.finish", ({ response }) => {
  const failOp = fail;
  response.once("close", () => {
    if (!response.complete) failOp?.(new Refusal("The connection was cut in the middle of an answer."));
  });
});

/** Settles as `work` does, or with whatever keeps it from settling. */
export async function watch(work) {
  let ticker;
  const trouble = new Promise((_, reject) => {
    fail = reject;
    // Ticks, not the clock: a stretch blocks the process, and must not count.
    let ticks = 0;
    ticker = setInterval(() => {
      if (++ticks >= IDLE_SECONDS) reject(new Error("The client did not finish."));
    }, 1000);
  });
  try {
    return await Promise.race([work(), trouble]);
  } finally {
    clearInterval(ticker);
    fail = undefined;
  }
}
