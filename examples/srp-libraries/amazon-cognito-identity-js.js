// The library computes M1 inside its sign-in flow, so this adapter answers the flow's requests in place of the service.
import cognito from "amazon-cognito-identity-js";
import { serve } from "./serve.js";

const POOL = "ExamplePool";
const SECRET_BLOCK = Buffer.from("opaque to the client");
const hexOf = (text, encoding) => Buffer.from(text, encoding).toString("hex");
const { N, g } = new cognito.AuthenticationHelper(POOL);

let flow;

/** Starts a sign-in, and gives a function that waits for its next request. */
function signIn(I, P) {
  const Pool = new cognito.CognitoUserPool({
    UserPoolId: `local_${POOL}`,
    ClientId: "client",
    endpoint: "http://127.0.0.1:9/",
  });
  let waiting;
  Pool.client = { request: (_operation, request, reply) => waiting.resolve({ request, reply }) };
  const after = (step) =>
    new Promise((resolve, reject) => {
      waiting = { resolve, reject };
      step();
    });
  const user = new cognito.CognitoUser({ Username: I, Pool });
  const details = new cognito.AuthenticationDetails({ Username: I, Password: P });
  return { after, start: () => user.authenticateUser(details, { onFailure: (error) => waiting.reject(error) }) };
}

await serve(
  "amazon-cognito-identity-js",
  {
    // The service makes a user's verifier. The library makes one for a device in the same way, from a random password.
    register({ I, P }) {
      const helper = new cognito.AuthenticationHelper(POOL);
      helper.generateRandomString = () => P;
      return new Promise((resolve) =>
        helper.generateHashDevice(POOL, I, () =>
          resolve({ s: helper.getSaltDevices(), v: helper.getVerifierDevices() }),
        ),
      );
    },

    async clientStart({ I, P }) {
      const { after, start } = signIn(I, P);
      const { request, reply } = await after(start);
      flow = { after, reply, A: request.AuthParameters.SRP_A };
      return { A: flow.A };
    },

    async clientProve({ I, s, B }) {
      const ChallengeParameters = {
        USER_ID_FOR_SRP: I,
        SALT: s,
        SRP_B: B,
        SECRET_BLOCK: SECRET_BLOCK.toString("base64"),
      };
      const { request } = await flow.after(() => flow.reply(null, { ChallengeParameters }));
      const { PASSWORD_CLAIM_SIGNATURE, TIMESTAMP } = request.ChallengeResponses;
      return { A: flow.A, M1: hexOf(PASSWORD_CLAIM_SIGNATURE, "base64"), context: { timestamp: hexOf(TIMESTAMP) } };
    },
  },
  {
    group: { N: N.toString(16), g: g.toString(16) },
    context: { pool: hexOf(POOL), secretBlock: hexOf(SECRET_BLOCK), timestamp: null },
  },
);
