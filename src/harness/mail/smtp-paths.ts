import type { SMTPServer } from "smtp-server";

type Connection = SMTPServer["connections"] extends Set<infer Each> ? Each : never;

/** The path of MAIL or RCPT, less the source route that RFC 5321 has a receiver ignore. Quotes may hold a bracket. */
const PATH = /^([^:<]*:\s*<)(?:@[^:>]*:)?("(?:[^"\\]|\\.)*"@[^<>]+|[^<>]+)>/;

/**
 * smtp-server decodes A-labels, and refuses Unicode's white space and some format characters. It has no option against
 * that, so its parser is shown a stand-in, and the address is put back as it was written.
 */
export function keepPathsAsWritten(connection: Connection): void {
  const parse = connection._parseAddressCommand.bind(connection);
  connection._parseAddressCommand = (name, command) => {
    const line = command.toString();
    const address = PATH.exec(line)?.[2];
    if (!address) return parse(name, command);
    const parsed = parse(name, line.replace(PATH, "$1a@a>"));
    return parsed && { ...parsed, address };
  };
}
