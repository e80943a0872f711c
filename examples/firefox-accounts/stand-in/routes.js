import { text } from "node:stream/consumers";
import Hawk from "@hapi/hawk";
import { ApiError } from "./errors.js";

const [email, code, key] = [/^[^@\s]+@[^@\s]+\.[^@\s]+$/, /^[0-9a-f]{32}$/i, /^[0-9a-f]{64}$/i];
const ID_IN_PATH = /(?<=^\/v1\/recoveryKey\/)[0-9a-f]{32}$/i;

/** For each: the method of `Accounts`, the fields that it requires or allows, and the token that signs it. */
const ROUTES = {
  "POST /v1/account/create": { method: "create", fields: { email, authPW: key } },
  "POST /v1/account/login": { method: "login", fields: { email, authPW: key } },
  "POST /v1/account/login/send_unblock_code": { method: "sendUnblockCode", fields: { email } },
  "POST /v1/recovery_email/verify_code": { method: "verifyCode", fields: { uid: code, code } },
  "GET /v1/account/keys": { method: "keys", fields: {}, token: "keyFetchToken" },
  "POST /v1/password/change/start": { method: "startChange", fields: { email, oldAuthPW: key } },
  "POST /v1/password/change/finish": {
    method: "finishChange",
    fields: { authPW: key, wrapKb: key },
    token: "passwordChangeToken",
  },
  "POST /v1/password/forgot/send_code": { method: "sendResetCode", fields: { email } },
  "POST /v1/password/forgot/verify_code": { method: "verifyResetCode", fields: { code }, token: "passwordForgotToken" },
  "POST /v1/account/reset": {
    method: "reset",
    fields: { authPW: key },
    optional: { wrapKb: key, recoveryKeyId: code },
    token: "accountResetToken",
  },
  "POST /v1/recoveryKey": {
    method: "createRecoveryKey",
    fields: { recoveryKeyId: code, recoveryData: /^.{1,1024}$/ },
    token: "sessionToken",
  },
  "GET /v1/recoveryKey/{id}": { method: "getRecoveryKey", fields: {}, token: "accountResetToken" },
  "DELETE /v1/recoveryKey": { method: "deleteRecoveryKey", fields: {}, token: "sessionToken" },
  "POST /v1/account/destroy": { method: "destroy", fields: { email, authPW: key }, token: "sessionToken" },
};

/** By request, for those whose signature was good. */
const signatures = new WeakMap();

/** The server's own signature on its answer, if the request was signed. */
export function signAnswer(request, payload, contentType) {
  const signature = signatures.get(request);
  return signature && Hawk.server.header(signature.credentials, signature.artifacts, { payload, contentType });
}

/** Like the real server, it goes by its public URL and not by the Host header. */
async function signingToken(request, payload, kind, { tokens }, publicUrl) {
  const credentialsFor = (id) => {
    const token = tokens.get(id);
    return token?.kind === kind && { key: Buffer.from(token.hawkKey, "hex"), algorithm: "sha256", token };
  };
  const { hostname: host, port, protocol } = new URL(publicUrl);
  const options = { host, port: port || (protocol === "https:" ? 443 : 80), payload };
  try {
    const signature = await Hawk.server.authenticate(request, credentialsFor, options);
    signatures.set(request, signature);
    return signature.credentials.token;
  } catch (error) {
    throw new ApiError(error.credentials ? "invalidSignature" : "invalidToken");
  }
}

function parseBody(payload, { fields, optional = {} }) {
  let body;
  try {
    body = JSON.parse(payload || "{}");
  } catch {
    throw new ApiError("invalidJson");
  }
  const keys = Object.entries({ ...fields, ...optional })
    .filter(([name]) => name in fields || body?.[name] !== undefined)
    .filter(([name, form]) => typeof body?.[name] !== "string" || !form.test(body[name]))
    .map(([name]) => name);
  if (keys.length > 0) throw new ApiError("invalidParameter", { validation: { source: "payload", keys } });
  return body;
}

/** Gives the body of the answer, or throws an `ApiError`. */
export async function route(request, accounts, publicUrl) {
  const [path] = request.url.split("?");
  const [recoveryKeyId] = path.match(ID_IN_PATH) ?? [];
  const found = ROUTES[`${request.method} ${path.replace(ID_IN_PATH, "{id}")}`];
  if (!found) throw new ApiError("notFound");
  const payload = await text(request);
  const token = found.token && (await signingToken(request, payload, found.token, accounts, publicUrl));
  return (await accounts[found.method]({ recoveryKeyId, ...parseBody(payload, found) }, token)) ?? {};
}
