import type { Reply } from "../../../../src/harness/adapters/adapter.js";
import type { ClientOps } from "../../../../src/harness/adapters/ops.js";
import { CouldNotRun, Violation } from "../../../../src/harness/base/outcomes.js";
import { freshName } from "../../../../src/harness/mail/mailbox.js";
import type { Fields } from "../../../client/driver/device.js";
import { causeOfRefusal } from "../../../shared/causes.js";
import { isRefusalStatus } from "./caller.js";
import type { Link } from "./links.js";
import type { Scene } from "./scene.js";

type OpName = keyof ClientOps;

/** One installation of the client under test. */
export class ClientDevice {
  readonly #name = freshName();

  private constructor(
    /** Such as "Alice's laptop". */
    readonly title: string,
    readonly link: Link,
    readonly scene: Scene,
  ) {}

  static async open(title: string, link: Link, scene: Scene): Promise<ClientDevice> {
    const device = new ClientDevice(title, link, scene);
    const { method, wrap, stretch } = scene.setting;
    const floor = stretch === "cheap" ? "test" : "standard";
    await device.must("open", {
      url: link.recorder.url,
      method,
      wrap,
      kdf: scene.kdf,
      floor,
      pins: link.pins,
    });
    return device;
  }

  /** A refusal that comes of a 5xx, a 429 or silence is none. */
  async try<Name extends OpName>(op: Name, fields: Fields<Name>): Promise<Reply<ClientOps[Name]["result"]>> {
    const { adapter, recorder } = this.link;
    const first = recorder.exchanges.length;
    const request = { ...(fields as object), device: this.#name } as ClientOps[Name]["request"];
    const replied = adapter.call(this.scene.scope, op, request);
    this.link.opsEnded = Promise.allSettled([this.link.opsEnded, replied]);
    const reply = await replied;
    if (!reply.refusal) return reply;
    // In a race, the recording also holds the other device's request, which may still be under way.
    await this.link.opsEnded;
    const statuses = recorder.exchanges.slice(first).map(({ response }) => response?.status ?? 0);
    const odd = statuses.findLast((status) => {
      const wasRetried = status === 429 && statuses.at(-1) !== 429;
      return status !== 200 && !isRefusalStatus(status) && !wasRetried;
    });
    if (odd === undefined) return reply;
    const path = recorder.exchanges[first + statuses.lastIndexOf(odd)]?.request.path;
    const answer = odd ? `status ${odd}` : "no answer";
    throw new CouldNotRun(`During \`${op}\` on ${this.title}, the server gave ${answer} at ${path}.`);
  }

  async must<Name extends OpName>(op: Name, fields: Fields<Name>): Promise<ClientOps[Name]["result"]> {
    const { result, refusal } = await this.try(op, fields);
    if (!refusal) return result;
    throw new Violation(`\`${op}\` was refused on ${this.title}, where it has to work.`, {
      seen: refusal.message,
      cause: causeOfRefusal(op, refusal.message, refusal.reason),
      hint: false,
    });
  }
}
