import { request } from "node:http";
import { text } from "node:stream/consumers";
import FxAccountClient from "fxa-js-client";
import { ERRNO } from "./failures.js";

/**
 * As much of XMLHttpRequest as the client uses, for its `xhr` option. Whatever host the client names, the request goes
 * to `origin`, and no redirect is followed. The client's default, xhr2, would follow one anywhere.
 */
function requestsTo(origin) {
  return class {
    status = 0;
    responseText = "";
    #request;

    open(method, uri) {
      const { pathname, search } = new URL(uri);
      this.#request = { url: origin + pathname + search, method, headers: {} };
    }

    setRequestHeader(name, value) {
      this.#request.headers[name] = value;
    }

    async send(body) {
      const { url, ...options } = this.#request;
      // Node frames no body of a DELETE by itself.
      if (body) options.headers["Content-Length"] = Buffer.byteLength(body);
      try {
        const signal = AbortSignal.timeout(this.timeout);
        const response = await new Promise((resolve, reject) => {
          request(url, { ...options, signal }, resolve)
            .on("error", reject)
            .end(body);
        });
        // The client takes an empty text for no answer at all.
        this.responseText = (await text(response)) || "(no body)";
        this.status = response.statusCode;
      } catch (error) {
        console.error(`${options.method} ${url}: ${error.message}`);
      }
      this.readyState = 4;
      this.onreadystatechange();
    }
  };
}

/**
 * The client, talking to `url` alone. The server checks each Hawk signature against the host and port of its own
 * PUBLIC_URL, whatever the Host header says, so behind a proxy the client has to sign for a name that it does not call.
 */
export class Connection {
  #clients;

  /** `publicUrls` are the names that the server may know itself by, the likeliest first. */
  constructor(url, publicUrls) {
    const { origin, pathname } = new URL(url);
    const names = new Set(publicUrls.map((publicUrl) => new URL(publicUrl).origin));
    const xhr = requestsTo(origin);
    const path = pathname.replace(/\/$/, "");
    this.#clients = [...names].map((name) => ({ name, client: new FxAccountClient(name + path, { xhr }) }));
  }

  /** Gives `work` the client. A bad signature spends no token, so the next name can be tried. */
  async use(work) {
    for (let tries = this.#clients.length; tries > 0; tries--) {
      try {
        return await work(this.#clients[0].client);
      } catch (failure) {
        if (failure.errno !== ERRNO.invalidSignature) throw failure;
        this.#clients.push(this.#clients.shift());
      }
    }
    const names = this.#clients.map(({ name }) => name).join(", ");
    throw new Error(`The server takes no signature for ${names}. Give the adapter --public-url with its PUBLIC_URL.`);
  }
}
