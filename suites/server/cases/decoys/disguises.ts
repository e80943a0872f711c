import type { Headers } from "../../driver/api.js";
import { codeOf } from "../../driver/reply.js";
import type { Server } from "../../driver/server.js";
import { type Post, postingOnce } from "./stranger.js";

const CLIENT_HEADERS = [
  "x-forwarded-for",
  "x-real-ip",
  "x-client-ip",
  "true-client-ip",
  "cf-connecting-ip",
  "fastly-client-ip",
  "x-cluster-client-ip",
];

function claims(address: string): Headers[] {
  const plain = Object.fromEntries(CLIENT_HEADERS.map((name) => [name, address]));
  const agent = { "user-agent": `keywrap (${address})` };
  return [{ ...agent, ...plain, forwarded: `for=${address}` }, { ...agent, ...plain }, { "x-forwarded-for": address }];
}

/** Posts whose headers claim some client address. Headers that the server refuses are left out: see MAIL-3. */
export class Disguises {
  readonly #post: Post;
  #refused = 0;

  constructor(readonly server: Server) {
    this.#post = postingOnce(server);
  }

  as(address: () => string): Post {
    return async (name, body) => {
      for (;;) {
        const refused = this.#refused;
        const headers = claims(address())[refused];
        const reply = await this.#post(name, body, headers);
        const isOwn =
          reply.status === 429 ||
          /^(invalid-(proof|handshake)|account-exists|unknown-account)$/.test(codeOf(reply) ?? "");
        if (!headers || isOwn || reply.status < 400 || reply.status >= 500) return reply;
        this.#refused = Math.max(this.#refused, refused + 1);
      }
    };
  }

  /** Another address each time, from the range that RFC 2544 sets aside for tests. */
  get changing(): Post {
    return this.as(() => `198.18.${this.server.random.bytes(2).join(".")}`);
  }
}
