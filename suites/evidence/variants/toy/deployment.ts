import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { createTransport } from "nodemailer";
import { WebSocketServer } from "ws";
import { MailSink } from "../../../../src/harness/mail/mail-sink.js";
import { MAIL_SECONDS } from "../../../../src/harness/mail/mailbox.js";
import { LOOPBACK } from "../../../../src/harness/network/loopback.js";
import type { Deployment } from "../../../../src/harness/targets/deployment.js";
import { formatOf } from "./formats.js";
import type { Answer, Fields, Habits } from "./habits.js";
import { No, ROUTES, ToyServer } from "./server.js";

const link = (purpose: string, code: string): string => `https://toy.example/${purpose}?lang=en&key=${code}&from=mail`;

const LETTERS = {
  marked: (purpose: string, code: string) => ({ text: `${purpose === "reset" ? "reset" : "verify"}-code=${code}` }),
  link: (purpose: string, code: string) => ({ text: `Open <${link(purpose, code)}> to go on.` }),
  html: (purpose: string, code: string) => ({
    html: `<a href="${link(purpose, code).replaceAll("&", "&amp;")}">Go</a>`,
  }),
  header: (purpose: string, code: string) => ({ text: "See above.", headers: { [`X-Toy-${purpose}`]: code } }),
};

export interface DeployedToy {
  readonly deployment: Deployment;
  /** The same server on a port for each of `system.hosts`. */
  readonly upstreams: Record<string, string>;
  /** The codes that were not mailed. */
  readonly kept: readonly Record<"to" | "purpose" | "code", string>[];
}

async function listen(toy: ToyServer): Promise<{ url: string; close(): void }> {
  const { front = (_route, serve) => serve(), transport } = toy.habits;
  const { read, write } = formatOf(toy.habits);
  const answer = async (name: string | undefined, fields: Fields): Promise<Answer> =>
    front(name ?? "", async () => {
      try {
        const route = ROUTES.find((each) => each === name);
        return route ? { status: 200, body: toy[route](fields) } : { status: 404 };
      } catch (error) {
        return { status: error instanceof No ? 403 : 500 };
      }
    });
  const server: Server = createServer(async (request, response) => {
    if (request.method !== "POST") return void response.writeHead(404).end();
    const { status, headers, body = {} } = await answer(request.url?.slice(1), read(await buffer(request)));
    response.writeHead(status, { ...headers, ...(transport === "trailers" && { Trailer: "X-Toy-Done" }) });
    response.addTrailers({ "X-Toy-Done": "yes" });
    response.end(write(body));
  });
  const sockets = new WebSocketServer({ server }).on("connection", (socket) =>
    socket.on("error", socket.terminate).on("message", async (message: Buffer) => {
      const { route, ...fields } = read(message);
      const { status, body } = await answer(route, fields);
      socket.send(write({ ...body, status: String(status) }));
    }),
  );
  await once(server.listen(0, LOOPBACK), "listening");
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    close() {
      for (const socket of sockets.clients) socket.terminate();
      server.close().closeAllConnections();
    },
  };
}

/** On a real socket, with real SMTP. `alter` is where a mutant steps in. */
export async function deployToy(habits: Habits, alter?: (server: ToyServer) => unknown): Promise<DeployedToy> {
  const { mail = "marked", system: { hosts = [] } = {} } = habits;
  const sink = await MailSink.open();
  const smtp = createTransport({ host: sink.host, port: sink.port, pool: true, maxConnections: 8, ignoreTLS: true });
  const kept: DeployedToy["kept"][number][] = [];
  const toy = new ToyServer(habits, (to, purpose, code) => {
    if (mail === "kept") kept.push({ to, purpose, code });
    else smtp.sendMail({ from: "toy@toy.example", to, ...LETTERS[mail](purpose, code) }).catch(() => {});
  });
  alter?.(toy);
  const [main, further] = [await listen(toy), await Promise.all(hosts.map(() => listen(toy)))];
  const deployment: Deployment = {
    url: main.url,
    pins: [],
    sink,
    mailSeconds: MAIL_SECONDS,
    hooks: { dump: async () => toy.dump() },
    log: () => "",
    async close() {
      for (const listener of [main, ...further]) listener.close();
      smtp.close();
      await sink.close();
    },
  };
  return { deployment, kept, upstreams: Object.fromEntries(hosts.map((name, at) => [name, further[at]?.url ?? ""])) };
}
