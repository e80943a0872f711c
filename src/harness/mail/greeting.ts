import type { SMTPServer } from "smtp-server";

/**
 * smtp-server waits 100 ms before it greets, to catch spammers, and has no option against that. A target that connects
 * for each mail would wait that long for each, so unless `pauses` says so the greeting is sent at once.
 */
export function greetWithoutPause(server: SMTPServer, pauses: () => boolean): void {
  const connect = server.connect.bind(server);
  server.connect = (...args) => {
    connect(...args);
    const connection = [...server.connections].at(-1);
    if (!connection || pauses()) return;
    connection.connectionReady();
    connection.connectionReady = () => {};
  };
}
