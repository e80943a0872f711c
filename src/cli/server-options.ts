import { type Command, InvalidArgumentError, Option } from "commander";
import { MAIL_SECONDS } from "../harness/mail/mailbox.js";
import { SUITE_SMTP_PORT } from "../protocol/mail.js";
import { collect, integerBetween, portNumber } from "./options.js";

function collectPin(text: string, earlier?: string[]): string[] {
  if (!/^[0-9a-f]{64}$/i.test(text)) throw new InvalidArgumentError("A pin is 64 hex digits.");
  return collect(text.toLowerCase(), earlier);
}

/** The flags behind `DeploymentOptions`. */
export function addDeploymentOptions(command: Command): Command {
  return command
    .option("--start <command>", "start the server with this shell command, which is told $KEYWRAP_PORT; stop it after")
    .option("--tls", "with --start: make a certificate, given in $KEYWRAP_TLS_CERT and $KEYWRAP_TLS_KEY")
    .option("--pin <hex>", "trust a TLS key with this SHA-256 of its SubjectPublicKeyInfo; may repeat", collectPin)
    .option("--allow-remote", "allow a server off loopback, on which the suite will create accounts")
    .option("--smtp-host <address>", "where the mail sink listens (default: 127.0.0.1)")
    .option("--smtp-port <port>", `its port (default: ${SUITE_SMTP_PORT}; with --start, a free one)`, portNumber)
    .addOption(
      new Option("--mail-timeout <seconds>", "how long to wait for a mail")
        .argParser(integerBetween(1, 3600))
        .default(MAIL_SECONDS),
    )
    .option("--dump <command>", "hook: prints the server's database")
    .option("--restart [command]", "hook: restarts the server; with --start, no command is needed")
    .option("--advance-clock <command>", "hook: moves the server's clock on by $KEYWRAP_SECONDS")
    .option("--signing-key <command>", "hook: prints the issuer's private key, as PEM or a JWK");
}
