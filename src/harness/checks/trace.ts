import { excerpt } from "../base/excerpt.js";
import type { Exchange } from "./check.js";

const EXCHANGES_KEPT = 12;
const CHARACTERS_KEPT = 16_384;

/** The last exchanges of a check. It lives until the run ends, so what a target sends is cut as it is recorded. */
export class Trace {
  readonly exchanges: Exchange[] = [];
  #recorded = 0;

  record(sent: string): Exchange {
    const position = ++this.#recorded;
    const exchange = boundedExchange(excerpt(sent, CHARACTERS_KEPT), () => this.#recorded - position);
    if (this.exchanges.push(exchange) > EXCHANGES_KEPT) this.exchanges.shift();
    return exchange;
  }
}

function boundedExchange(sent: string, countLater: () => number): Exchange {
  let received: string | undefined;
  return {
    sent,
    get received() {
      return received;
    },
    set received(text) {
      if (received === undefined && countLater() > 0) this.answeredAfter = countLater();
      received = text && excerpt(text, CHARACTERS_KEPT);
    },
  };
}
