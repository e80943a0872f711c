import type { Category } from "../../../src/crypto/domain-keys.js";
import type { Declarations } from "../../../src/harness/adapters/adapter.js";
import { messageOf, UsageError } from "../../../src/harness/base/outcomes.js";
import type { Finding } from "../../../src/harness/checks/findings.js";
import { markCode, SUITE_MAIL_DOMAIN } from "../../../src/protocol/mail.js";
import type { CodePurpose, SystemOp } from "./ops.js";

export interface CodeRule {
  readonly header?: string | readonly string[];
  readonly pattern?: string;
}

/** `system` in the result of `hello`. See spec/system.md#declarations. */
export interface SystemDeclarations {
  readonly categories: readonly Category[];
  readonly perOrigin: readonly Category[];
  readonly perEmail: readonly Category[];
  readonly accountId: "address" | "username";
  readonly verify: "in-login" | "before-login" | "none";
  readonly reset: "password-first" | "code-first" | "none";
  readonly codes: Partial<Record<CodePurpose, CodeRule>>;
  readonly mailDomain: string;
  readonly tls: boolean;
  readonly signsServerUrl: boolean;
  readonly asksOldPassword: boolean;
  readonly recoveryKey: "none" | "alone" | "with-code";
  readonly hosts: readonly string[];
  readonly labels: readonly string[];
}

export interface SystemHello {
  readonly system?: Partial<SystemDeclarations>;
}

/** What a system has: its declarations with the defaults filled in, and what follows from its ops. */
export interface Traits extends SystemDeclarations {
  /** How the suite sees who can read what. */
  readonly data: "encrypt" | "store" | "keys";
  readonly codes: Record<CodePurpose, CodeRule>;
}

function dataAccess(ops: readonly string[]): Traits["data"] | undefined {
  if (ops.includes("encrypt") || ops.includes("decrypt")) return "encrypt";
  if (ops.includes("store") || ops.includes("read")) return "store";
  return ops.includes("keys") ? "keys" : undefined;
}

function requireUsable([purpose, { pattern = "" }]: [string, CodeRule]): void {
  try {
    new RegExp(pattern);
  } catch (error) {
    throw new UsageError(`The adapter's \`system.codes.${purpose}.pattern\` is not usable. ${messageOf(error)}.`);
  }
}

// Serializers of many languages write an absent field as null.
const withoutNulls = (system = {}): Partial<SystemDeclarations> =>
  JSON.parse(JSON.stringify(system, (_, value) => value ?? undefined));

/** What the client under test does not say, a second adapter may. */
export function traitsOf(own: Declarations & SystemHello, second?: Declarations & SystemHello): Traits {
  const declared = { ...withoutNulls(second?.system), ...withoutNulls(own.system) };
  const { categories = ["secure", "recoverable"] } = declared;
  const data = dataAccess(own.ops) ?? dataAccess(second?.ops ?? []) ?? "encrypt";
  if (declared.recoveryKey === "with-code" && declared.reset === "none") {
    throw new UsageError('The adapter declares a recovery key "with-code", but no reset that would mail the code.');
  }
  const perSite = (named = categories) => (data === "keys" ? [] : categories.filter((each) => named.includes(each)));
  const marked = (purpose: "verify" | "reset") => ({ pattern: `${markCode(purpose, "")}([0-9A-Za-z]+)` });
  const { verify = marked("verify"), login = verify, reset = marked("reset") } = declared.codes ?? {};
  const codes = { verify, login, reset };
  Object.entries(codes).forEach(requireUsable);
  return {
    accountId: "address",
    verify: "in-login",
    reset: "password-first",
    mailDomain: SUITE_MAIL_DOMAIN,
    tls: false,
    signsServerUrl: false,
    asksOldPassword: false,
    recoveryKey: "none",
    hosts: [],
    labels: [],
    ...declared,
    categories,
    perOrigin: perSite(declared.perOrigin),
    perEmail: perSite(declared.perEmail),
    data,
    codes,
  };
}

/** The ops without which a system with these traits cannot conform. Any other is a feature. */
export function requiredOps({ verify, reset, data, recoveryKey }: Traits): SystemOp[] {
  const showing = { encrypt: ["encrypt", "decrypt"], store: ["store", "read"], keys: ["keys"] } as const;
  const recovering = { none: [], alone: ["makeRecoveryKey", "recover"], "with-code": ["makeRecoveryKey"] } as const;
  return [
    ...(["open", "create", "login", "changePassword"] as const),
    ...(verify === "none" ? [] : (["verifyAddress"] as const)),
    ...(reset === "none" ? [] : (["stageReset", "commitReset"] as const)),
    ...showing[data],
    ...recovering[recoveryKey],
  ];
}

export const CATEGORY_NAMES = { secure: "Secure", recoverable: "Recoverable" } as const;
export const KEY_NAMES = { secure: "SUK", recoverable: "RUK" } as const;

/** A verdict means little without what it took for granted. */
export function describeTraits(traits: Traits, watchedHosts: readonly string[], secondOps: readonly string[]): Finding {
  const listed = (categories: readonly Category[]) => categories.map((each) => CATEGORY_NAMES[each]).join(", ");
  const seenThrough = { encrypt: "encrypt and decrypt", store: "store and read", keys: "the user keys alone" };
  const rows = [
    ["categories", listed(traits.categories)],
    ["a key for each origin", listed(traits.perOrigin) || "none"],
    ["a key for each email", listed(traits.perEmail) || "none"],
    ["reset", traits.reset],
    ["recovery key", traits.recoveryKey],
    ["data is seen through", seenThrough[traits.data]],
    ["hosts whose wire was watched", watchedHosts.join(", ")],
    ...(secondOps.length > 0 ? [["ops of the second adapter", secondOps.join(", ")]] : []),
  ];
  const table = { header: ["trait", "as declared"], rows };
  return {
    id: "system/declarations",
    title: "What the system was judged as",
    table,
    data: { ...traits, watchedHosts, secondOps },
  };
}
