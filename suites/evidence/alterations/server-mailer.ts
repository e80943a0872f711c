import { createTransport, type SendMailOptions } from "nodemailer";
import type { Letter, Mailer } from "../../../src/server/mailer.js";

/** A mailer for `EmbeddedOptions`, which leaves the form of each mail to `compose`. */
export const composingMailer =
  (compose: (letter: Letter) => SendMailOptions) =>
  (relay: string): Mailer => {
    const transport = createTransport({ url: relay, pool: true, maxConnections: 8, maxMessages: Infinity });
    return {
      async send(letter) {
        const { to: address, subject } = letter;
        await transport.sendMail({
          from: "accounts@localhost",
          to: { name: "", address },
          subject,
          ...compose(letter),
        });
      },
      probe: async () => void (await transport.verify()),
      close: () => transport.close(),
    };
  };
