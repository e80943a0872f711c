import { fromHex, toHex, utf8 } from "../crypto/bytes.js";
import { type Frame, openFrame, REQUEST, sealFrame } from "../protocol/channel.js";
import { ProblemError } from "../protocol/problems.js";
import { ROUTES, type SealedRoute } from "../protocol/routes.js";
import { type Answer, JSON_HEADERS } from "./answer.js";
import type { Input } from "./input.js";
import type { Login, Logins } from "./logins.js";

/** Does the work of a request that has been opened. */
export type Perform = (body: Uint8Array, loginId: string) => Promise<Answer>;

interface Needs {
  readonly input: Input;
  readonly logins: Logins;
}

/** The steps of spec/channel.md#servers. What it throws is answered unsealed. */
export class Channel {
  constructor(private readonly needs: Needs) {}

  async open(login: Login, frame: Frame, sealed: Uint8Array): Promise<Uint8Array> {
    const body = await openFrame(login.keys, frame, sealed);
    if (!body) throw new ProblemError("bad-seal");
    return body;
  }

  /** Atomic, since it never waits. */
  spend(login: Login, seq: number): void {
    if (seq <= login.lastSeq) throw new ProblemError("replayed");
    login.lastSeq = seq;
  }

  async seal(login: Login, frame: Frame, { status, headers, body }: Answer): Promise<Answer> {
    const sealed = await sealFrame(login.keys, { ...frame, status }, utf8(JSON.stringify(body)));
    return { status, headers: { ...headers, ...JSON_HEADERS }, body: { sealed: toHex(sealed) } };
  }

  async answer(name: SealedRoute, outerBody: Uint8Array, perform: Perform): Promise<Answer> {
    const { input, logins } = this.needs;
    const { loginId, seq, sealed } = input.message("SealedRequest", outerBody);
    const { login } = logins.find(loginId);
    const frame = { loginId: fromHex(loginId), seq, method: "POST", path: ROUTES[name].path, status: REQUEST };
    const body = await this.open(login, frame, fromHex(sealed));
    this.spend(login, seq);
    return this.seal(login, frame, await perform(body, loginId));
  }
}
