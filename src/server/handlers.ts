import type { Empty } from "../protocol/messages.js";
import type { RequestOf, ResponseOf, RouteName } from "../protocol/routes.js";
import type { Logins } from "./logins.js";
import type { AccountOperations } from "./operations/accounts.js";
import type { AddressOperations } from "./operations/addresses.js";
import type { CertificateOperations } from "./operations/certificates.js";
import type { ResetOperations } from "./operations/reset.js";
import type { SrpOperations } from "./operations/srp.js";
import type { TokenOperations } from "./operations/token.js";

/** `loginId` is empty on a route that is not sealed. */
export type Handler<Name extends RouteName> = (request: RequestOf<Name>, loginId: string) => Promise<ResponseOf<Name>>;
export type Handlers = { [Name in RouteName]: Handler<Name> };

interface Needs {
  readonly srp: SrpOperations;
  readonly token: TokenOperations;
  readonly accounts: AccountOperations;
  readonly addresses: AddressOperations;
  readonly reset: ResetOperations;
  readonly certificates: CertificateOperations;
  readonly logins: Logins;
}

async function empty(work: unknown): Promise<Empty> {
  await work;
  return {};
}

/** The operation behind each route. */
export function routeHandlers({ srp, token, accounts, addresses, reset, certificates, logins }: Needs): Handlers {
  return {
    create: async (request) => empty(accounts.create(request)),
    srpStart: async (request) => srp.start(request),
    srpFinish: async (request) => srp.finish(request),
    tokenStart: async (request) => token.start(request),
    tokenFinish: async (request) => token.finish(request),
    stageReset: async (request) => reset.stage(request),
    commitReset: async (request) => empty(reset.commit(request)),
    keys: async (_request, loginId) => accounts.keys(loginId),
    changePassword: async (request, loginId) => empty(accounts.changePassword(loginId, request)),
    deleteAccount: async (_request, loginId) => empty(accounts.delete(loginId)),
    logout: async (_request, loginId) => empty(logins.end(loginId)),
    listAddresses: async (_request, loginId) => addresses.list(loginId),
    addAddress: async (request, loginId) => empty(addresses.add(loginId, request)),
    verifyAddress: async (request, loginId) => empty(addresses.verify(loginId, request)),
    markAddress: async (request, loginId) => empty(addresses.mark(loginId, request)),
    removeAddress: async (request, loginId) => empty(addresses.remove(loginId, request)),
    signCertificate: async (request, loginId) => certificates.sign(loginId, request),
  };
}
