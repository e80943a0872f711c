import { fromHex, toHex, toInteger } from "../../../src/crypto/bytes.js";
import {
  type Agreement,
  clientAgreement,
  clientPublic,
  EPHEMERAL_BYTES,
  MULTIPLIERS,
  N,
  PAD,
  power,
  proofs,
  type SrpMethod,
  scrambler,
  type Transcript,
} from "../../../src/crypto/srp.js";
import type { Identity } from "../../../src/crypto/text.js";
import { CouldNotRun, ensure, ensureEqual, type ViolationDetails } from "../../../src/harness/base/outcomes.js";
import type { SrpFinishRequest, SrpStartResponse } from "../../../src/protocol/messages.js";
import type { Api, ReplyTo } from "./api.js";
import { explainProof } from "./diagnosis.js";
import { Login } from "./login.js";
import type { Password } from "./password.js";
import { codeOf, expectSuccess } from "./reply.js";
import type { SentProof } from "./srp-mistakes.js";

/** The client's half of a handshake, worked out and not yet sent. */
export interface Proof extends Agreement {
  readonly A: bigint;
  /** For when it is refused. */
  explain(): Promise<string | undefined>;
}

/** An SRP handshake that has been started. */
export class Handshake {
  readonly B: bigint;
  readonly #startedAt = performance.now();

  constructor(
    readonly api: Api,
    readonly accountId: string,
    readonly method: SrpMethod,
    readonly started: SrpStartResponse,
  ) {
    this.B = toInteger(fromHex(started.B));
    ensure(this.B > 0n && this.B < N, "B is not between 1 and N − 1.", {
      requirement: "SRP-6",
      seen: started.B,
      hint: "Reduce k·v + g^b modulo N.",
    });
  }

  static async start(api: Api, accountId: string, method: SrpMethod, what = "a correct start"): Promise<Handshake> {
    return new Handshake(
      api,
      accountId,
      method,
      await expectSuccess(api.post("srpStart", { accountId, method }), what),
    );
  }

  /** By the same method. */
  another(api: Api, accountId: string): Promise<Handshake> {
    return Handshake.start(api, accountId, this.method);
  }

  transcript(A: bigint): Transcript {
    return { I: this.accountId as Identity, s: fromHex(this.started.s), A, B: this.B };
  }

  /** g^b, which whoever knows v can work out. */
  serverEphemeral({ v }: Password): bigint {
    return (((this.B - MULTIPLIERS[this.method] * v) % N) + N) % N;
  }

  prove(password: Password, a = this.api.scope.random.integer(EPHEMERAL_BYTES), A = clientPublic(a)): Proof {
    const { x, v } = password;
    const explain = () => explainProof(this, password, a);
    return { A, explain, ...clientAgreement(this.method, this.transcript(A), { a, x, v }) };
  }

  /** Takes an A that is out of range, which `prove` refuses. */
  proveUnchecked(password: Password, a: bigint, A: bigint): Pick<Proof, "M1"> {
    const transcript = this.transcript(A);
    return proofs(transcript, power(this.serverEphemeral(password), a + scrambler(transcript) * password.x));
  }

  request({ A, M1 }: SentProof): SrpFinishRequest {
    return { handshakeId: this.started.handshakeId, A: toHex(PAD(A)), M1: toHex(M1) };
  }

  async finish(proof: SentProof & Partial<Proof>): Promise<ReplyTo<"srpFinish">> {
    const reply = await this.api.post("srpFinish", this.request(proof));
    // Behind a long 429, a refusal may be for age alone, and then shows nothing.
    if (
      reply.status !== 200 &&
      performance.now() - this.#startedAt > 1000 * this.api.target.discovery.lifetimes.handshakeSeconds
    ) {
      throw new CouldNotRun("The handshake expired before the server answered its finish.");
    }
    return codeOf(reply) === "invalid-proof" ? { ...reply, explain: proof.explain } : reply;
  }

  /** Takes the answer to a finish that has to succeed. */
  async accept(reply: ReplyTo<"srpFinish">, proof: Proof, what: string, details?: ViolationDetails): Promise<Login> {
    const { loginId, M2 } = await expectSuccess(reply, what, details);
    ensureEqual(M2, toHex(proof.M2), `M2 is wrong after ${what}.`, {
      cause: "M2 is wrong.",
      hint: "M2 is H(PAD(A) ‖ M1 ‖ K), over bytes: 256 for A, and 32 each for M1 and K, with their leading zeros.",
    });
    return new Login(this.api, loginId, proof.K);
  }

  async complete(proof: Proof, what = "a correct proof", details?: ViolationDetails): Promise<Login> {
    return this.accept(await this.finish(proof), proof, what, details);
  }
}
