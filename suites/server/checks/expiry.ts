import { CouldNotRun, setUp } from "../../../src/harness/base/outcomes.js";
import type { Discovery } from "../../../src/protocol/messages.js";
import type { ProblemCode } from "../../../src/protocol/problems.js";
import { SLACK_SECONDS } from "../../shared/model/grants.js";
import { EXPIRY, expectNoGuessJudged } from "../cases/decoys/dead-handshakes.js";
import { expectRefusal, expectSuccess, type Reply } from "../driver/reply.js";
import { serverCheck as check, type Server } from "../driver/server.js";

/** What is left of a lifetime when the thing still has to work: room for the real time that its use takes. */
const roomIn = (seconds: number): number => Math.max(12, seconds / 10);

/** Makes two of a thing, and gives the functions that use one in time and the other too late. */
type Arrange = (server: Server) => Promise<[inTime: () => Promise<Reply>, tooLate: () => Promise<Reply>]>;

const expires = (
  id: string,
  requirement: string,
  lifetime: keyof Discovery["lifetimes"],
  refusal: ProblemCode,
  arrange: Arrange,
) =>
  check(
    `server/expiry/${id}`,
    {
      covers: [requirement],
      hint: `Count lifetimes.${lifetime} from when it was made, and check it at each use.`,
      exclusive: true,
    },
    async (server) => {
      const advance = server.needHook("advanceClock");
      const seconds = server.discovery.lifetimes[lifetime];
      const start = performance.now();
      const elapsed = (): number => (performance.now() - start) / 1000;
      const [inTime, tooLate] = await setUp(`make a ${id}`, () => arrange(server));
      const young = Math.max(1, Math.floor(seconds - roomIn(seconds) - elapsed()));
      await advance(young);
      const reply = await inTime();
      if (reply.status !== 200 && young + SLACK_SECONDS + elapsed() > seconds) {
        throw new CouldNotRun(`The run was too slow to use a ${id} within its ${seconds} s.`);
      }
      await expectSuccess(reply, `a ${id} after ${young} of its ${seconds} s`);
      await advance(seconds - young + SLACK_SECONDS);
      await expectRefusal(tooLate(), refusal, `a ${id} that was past its ${seconds} s`);
    },
  );

const twice = async (make: () => Promise<() => Promise<Reply>>): ReturnType<Arrange> => [await make(), await make()];

export const expiryChecks = [
  expires("handshake", "SRP-10", "handshakeSeconds", "invalid-handshake", async (server) => {
    const account = await server.newAccount({ method: server.needSrp() });
    return twice(async () => {
      const handshake = await account.startHandshake();
      return () => handshake.finish(handshake.prove(account.password));
    });
  }),

  check("server/expiry/handshake-judges-no-guess", { covers: ["SRP-16"], exclusive: true }, async (server) => {
    server.needHook("advanceClock");
    await expectNoGuessJudged(server, server.needSrp(), EXPIRY);
  }),

  // One login serves both times, so that use must not prolong it.
  expires("login", "LOGIN-3", "loginSeconds", "invalid-login", async (server) => {
    const { login } = await server.newAccount();
    return twice(async () => () => login.send("keys", {}));
  }),

  expires("verify-code", "CODE-3", "codeSeconds", "invalid-code", async (server) => {
    const account = await server.newAccount();
    return twice(async () => {
      const { mailbox, code } = await account.addUnverified();
      return async () => account.tryVerify(mailbox, code, await setUp("log in again", () => account.logIn()));
    });
  }),

  expires("reset-code", "CODE-3", "codeSeconds", "invalid-code", (server) =>
    twice(async () => {
      const account = await server.newAccount();
      const staged = await account.stage();
      return () => account.tryCommit(staged);
    }),
  ),
];
