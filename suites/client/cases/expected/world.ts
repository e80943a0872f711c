import type { Kdf } from "../../../../src/crypto/stretch.js";
import type { Credentials } from "../../../../src/protocol/messages.js";
import type { RouteName } from "../../../../src/protocol/routes.js";
import type { Secret, UserKeys } from "../../driver/belongings.js";
import type { HonestServer } from "../../driver/honest-server.js";
import type { Op } from "./ops.js";

/** An account at one moment. */
export interface Owned {
  readonly accountId: string;
  readonly secret: Secret;
  readonly kdf: Kdf;
  readonly keys: UserKeys;
}

/** What a record of the client's holds. */
type Opened = Pick<Owned, "secret" | "kdf"> & { readonly SUK: string };

type Fields = Partial<Record<"accountId" | "address" | "RUK" | "handshakeId" | "loginId" | "secret", string>> & {
  readonly credentials?: Credentials;
};

/** The truth about the honest server's accounts, which follows what that server accepts. */
export class World {
  readonly accounts = new Map<string, Owned>();
  /** By id, with the account as it was then. A reset ends a login, so its keys stay right. */
  readonly logins = new Map<string, Owned>();
  /** By their secrets. */
  readonly stagings = new Map<string, { accountId: string; code?: string; record?: Opened }>();
  /** By WSUK. */
  readonly records = new Map<string, Opened>();
  readonly #handshakes = new Map<string, string>();

  constructor(readonly honest: HonestServer) {}

  accepted(route: RouteName, request: Fields, answer: Fields, loginId = ""): void {
    const { accountId = this.logins.get(loginId)?.accountId ?? "", credentials } = request;
    const record = credentials && this.records.get(credentials.WSUK);
    const owner = this.accounts.get(this.#handshakes.get(request.handshakeId ?? "") ?? accountId);
    if (route === "create") this.#install(accountId, record, request.RUK);
    if (route === "changePassword") this.#install(accountId, record);
    if (route === "deleteAccount") this.accounts.delete(accountId);
    if (route === "srpStart") this.#handshakes.set(answer.handshakeId ?? "", accountId);
    if (answer.loginId && owner) this.logins.set(answer.loginId, owner);
    if (route === "stageReset") {
      this.stagings.set(answer.secret ?? "", {
        accountId,
        record,
        code: this.honest.code("reset", request.address ?? ""),
      });
    }
    const staging = route === "commitReset" && this.stagings.get(request.secret ?? "");
    if (staging) this.#install(staging.accountId, staging.record);
  }

  /** A client may refuse by itself what it knows that the server would. */
  wouldRefuse({ name, input }: Op, accountId: string): boolean {
    const addresses = this.honest.addresses(accountId);
    const entry = addresses.find(({ address }) => address === input.address);
    const isActive = addresses.some(({ verified }) => verified);
    const isLast = addresses.every((other) => other === entry || !(other.verified && other.recovery));
    switch (name) {
      case "create":
        return isActive;
      case "stageReset":
        return !entry?.verified || !entry.recovery;
      case "verifyAddress":
        return !entry || entry.verified;
      case "addAddress":
        return !isActive || Boolean(entry?.verified);
      case "markAddress":
      case "removeAddress":
        return !isActive || !entry || isLast;
      case "assert":
        return !entry?.verified;
      case "keys":
      case "encrypt":
      case "decrypt":
      case "changePassword":
        return !isActive;
      default:
        return false;
    }
  }

  #install(accountId: string, record?: Opened, RUK = this.accounts.get(accountId)?.keys.RUK ?? ""): void {
    if (record)
      this.accounts.set(accountId, {
        accountId,
        secret: record.secret,
        kdf: record.kdf,
        keys: { SUK: record.SUK, RUK },
      });
  }
}
