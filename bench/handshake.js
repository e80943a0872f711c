import { strict as assert } from "node:assert";
import { createDiffieHellman, randomBytes } from "node:crypto";
import { SRP, SrpClient, SrpServer } from "fast-srp-hap";
import peerClient from "secure-remote-password/client.js";
import peerServer from "secure-remote-password/server.js";
import { toInteger } from "../dist/src/crypto/bytes.js";
import * as srp from "../dist/src/crypto/srp.js";
import { duration, race } from "./measure.js";

const ROUNDS = 21;
/** The quick ones run so many times a round, to be long enough to time. */
const BATCH = 20;
const I = "ann@example.org";
const [SRPpw, s] = [randomBytes(32), randomBytes(32)];
const [saltText, password] = [s.toString("hex"), SRPpw.toString("hex")];
const v = srp.verifier(srp.privateKey(I, SRPpw, s));
const verifierBytes = Buffer.from(srp.PAD(v));
// fast-srp-hap warns of an ephemeral with fewer than 256 bits.
const ephemeral = () => Buffer.concat([Buffer.of(0x80), randomBytes(31)]);

function ours() {
  const [a, b] = [toInteger(ephemeral()), toInteger(ephemeral())];
  const transcript = { I, s, A: srp.clientPublic(a), B: srp.serverPublic("srp-rfc5054", v, b) };
  const client = srp.clientAgreement("srp-rfc5054", transcript, { a, x: srp.privateKey(I, SRPpw, s) });
  const server = srp.serverAgreement(transcript, { b, v });
  assert(Buffer.compare(client.M1, server.M1) === 0 && Buffer.compare(client.M2, server.M2) === 0);
}

/** The unit in which the suites' times are given. */
function peerHandshake() {
  const verifier = verifierBytes.toString("hex");
  const [a, b] = [peerClient.generateEphemeral(), peerServer.generateEphemeral(verifier)];
  const x = peerClient.derivePrivateKey(saltText, I, password);
  const client = peerClient.deriveSession(a.secret, b.public, saltText, I, x);
  const server = peerServer.deriveSession(b.secret, a.public, saltText, I, verifier, client.proof);
  peerClient.verifySession(a.public, client, server.proof);
}

function fastSrpHap() {
  const username = Buffer.from(I);
  const client = new SrpClient(SRP.params[2048], s, username, Buffer.from(password), ephemeral(), true);
  const server = new SrpServer(SRP.params[2048], { username, salt: s, verifier: verifierBytes }, ephemeral());
  client.setB(server.computeB());
  server.setA(client.computeA());
  server.checkM1(client.computeM1());
  client.checkM2(server.computeM2());
}

/** The six powers of a handshake, of which one has a double-length exponent. */
function barePowers(group) {
  for (const exponentBytes of [32, 32, 32, 32, 32, 64]) {
    group.setPrivateKey(randomBytes(exponentBytes));
    group.computeSecret(verifierBytes);
  }
}

const batched = (work) => () => Array.from({ length: BATCH }, work);

export async function handshake() {
  const group = createDiffieHellman(srp.PAD(srp.N), 2);
  const bare = batched(() => barePowers(group));
  const times = await race(ROUNDS, { ours: batched(ours), peer: peerHandshake, hap: fastSrpHap, bare });
  const [each, limit] = [times.ours / BATCH, times.peer / (times.bare / BATCH)];
  const others = `fast-srp-hap ${duration(times.hap)}; the bare powers would give ${limit.toFixed(0)}×`;
  const detail = `${duration(each)}; secure-remote-password ${duration(times.peer)}; ${others}`;
  return [
    { work: "SRP handshake: times faster than secure-remote-password", ratio: times.peer / each, least: 30, detail },
  ];
}
