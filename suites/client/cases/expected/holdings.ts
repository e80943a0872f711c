import type { Kdf } from "../../../../src/crypto/stretch.js";
import type { Violation } from "../../../../src/harness/base/outcomes.js";
import type { Setup } from "../../driver/device.js";
import type { Hostile } from "./ops.js";
import type { Owned, World } from "./world.js";

/** A device's login. It spans the server's logins that the client makes by itself. */
export class HeldLogin {
  readonly ids = new Set<string>();
  /** The account as the newest of them found it. */
  owner?: Owned;
  /** What honest answers gave it. */
  readonly SUKs = new Set<string>();
  readonly RUKs = new Set<string>();
  readonly WSUKs = new Set<string>();
  /** Each with its address. */
  readonly certificates = new Map<string, string>();
  /** The newest of `ids` in which it has had a success. */
  idInUse?: string;
  /** Requests that it may send again in a later op. */
  readonly unfinished = new Set<string>();
  /** A change may or may not have been applied. */
  doubtsPassword = false;
  wasReset = false;
  /** The newest answer to a fetch of the keys that it had to refuse. */
  spoiledKeys?: Hostile;

  constructor(readonly accountId: string) {}
}

/** What a device may hold, and what it has to. See spec/adapters.md#devices. */
export class Holdings {
  /** There are several where the specification leaves it free which the device has. */
  logins: HeldLogin[] = [];
  /** The one that it has to have. */
  keptLogin?: HeldLogin;
  /** Secrets of stagings. */
  staged: string[] = [];
  keepsStaged = false;
  /** The ids of handshakes and logins that reached it in a good answer. */
  readonly goodIds = new Set<string>();
  readonly unfinished = new Set<string>();
  /** Each holds a move as "from to". */
  readonly documents = new Set<string>();
  readonly consents = new Set<string>();
  /** Old origins of which it may remember a failure or the user's no. */
  readonly doubtedSites = new Set<string>();
  readonly kdfsMet = new Set<Kdf>();
  /** The first SHOULD that it broke. The story goes on, so that this hides no MUST. */
  lapse?: Violation;

  constructor(
    readonly world: World,
    readonly setup: Setup,
  ) {}

  loginWith(loginId = ""): HeldLogin | undefined {
    return this.logins.find(({ ids }) => ids.has(loginId));
  }

  loginTo(accountId?: string): HeldLogin | undefined {
    return this.logins.find((login) => login.accountId === accountId);
  }
}
