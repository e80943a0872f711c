import { once } from "node:events";
import { connect } from "node:net";
import type { Mailer } from "../../../src/server/mailer.js";

/** A mailer for `EmbeddedOptions` that speaks SMTP itself, so that no library tidies the recipient. */
export const bareMailer =
  ({ smtpUtf8 = true, sender = (): string => "accounts@localhost" } = {}) =>
  (relay: string): Mailer => {
    const { hostname, port } = new URL(relay);
    return {
      async send({ to, text }) {
        const envelope = ["EHLO localhost", `MAIL FROM:<${sender()}>${smtpUtf8 ? " SMTPUTF8" : ""}`, `RCPT TO:<${to}>`];
        const socket = connect(Number(port), hostname);
        try {
          await once(socket, "data");
          for (const line of [...envelope, "DATA", `\r\n${text.replaceAll("\n", "\r\n")}.`]) {
            socket.write(`${line}\r\n`);
            await once(socket, "data");
          }
        } finally {
          socket.destroy();
        }
      },
      probe: async () => {},
      close() {},
    };
  };
