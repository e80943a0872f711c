import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { createTransport } from "nodemailer";
import { ApiError } from "./errors.js";
import { route, signAnswer } from "./routes.js";

const LOOPBACK = "127.0.0.1";
const FORMAT_VERSION = 1;

function mailerFor(host, port) {
  // Without noDelay, the short lines of SMTP wait 40 ms a mail for each other's acknowledgement.
  const getSocket = (_options, done) => {
    const connection = connect({ host, port, noDelay: true }, () => done(null, { connection })).once("error", done);
  };
  const transport = createTransport({ host, port, getSocket, pool: true, ignoreTLS: true });
  return (to, subject, headers) =>
    transport.sendMail({ from: "stand-in@example.org", to, subject, headers, text: "See the headers." });
}

/** Loads the accounts from `folder`, and gives a function that writes them back. */
function keepIn(folder, accounts) {
  const file = join(folder, "accounts.json");
  if (existsSync(file)) accounts.records = JSON.parse(readFileSync(file, "utf8")).records;
  let saved;
  const save = () => {
    const text = JSON.stringify({ formatVersion: FORMAT_VERSION, records: accounts.records });
    if (text === saved) return;
    writeFileSync(`${file}.new`, text);
    renameSync(`${file}.new`, file);
    saved = text;
  };
  save();
  return save;
}

/** Runs the stand-in on loopback, with these rules and the settings that `keywrap system --start` gives. */
export function serve(Rules) {
  const { PORT = 9000, PUBLIC_URL = `http://${LOOPBACK}:${PORT}`, KEYWRAP_DATA_DIR } = process.env;
  const { KEYWRAP_SMTP_HOST = LOOPBACK, KEYWRAP_SMTP_PORT = 2525 } = process.env;
  const accounts = new Rules(mailerFor(KEYWRAP_SMTP_HOST, Number(KEYWRAP_SMTP_PORT)));
  const save = KEYWRAP_DATA_DIR ? keepIn(KEYWRAP_DATA_DIR, accounts) : () => {};

  const answer = async (request) => {
    try {
      const body = await route(request, accounts, PUBLIC_URL);
      save();
      return [200, body];
    } catch (error) {
      if (!(error instanceof ApiError)) console.error(error);
      const { body } = error instanceof ApiError ? error : new ApiError("unexpected");
      return [body.code, body];
    }
  };
  createServer(async (request, response) => {
    const [status, body] = await answer(request);
    const headers = { "content-type": "application/json", ...(body.retryAfter && { "retry-after": body.retryAfter }) };
    const payload = JSON.stringify(body);
    const signature = signAnswer(request, payload, headers["content-type"]);
    if (signature) {
      // Like the real server, it sends the answer in chunks, and its signature after them.
      response.setHeader("trailer", "server-authorization").addTrailers({ "server-authorization": signature });
    }
    response.writeHead(status, headers).end(payload);
  }).listen(PORT, LOOPBACK, () => console.log(`A stand-in for the auth server listens on ${LOOPBACK}:${PORT}.`));
}
