// Connects node-opcua as tests/interop/credentials.py has set it up: encrypted, and as a named user.
import path from "node:path";
import { OPCUACertificateManager } from "node-opcua-certificate-manager";
import { MessageSecurityMode, OPCUAClient, SecurityPolicy, UserTokenType } from "node-opcua-client";

// The library logs to standard output, which belongs to the script's answer.
console.log = console.error;

export function makeClient(login, options = {}) {
  return OPCUAClient.create({
    applicationName: "node",
    applicationUri: login.uri,
    certificateFile: path.join(login.pki, "own/certs/client.pem"),
    privateKeyFile: path.join(login.pki, "own/private/private_key.pem"),
    clientCertificateManager: new OPCUACertificateManager({
      rootFolder: login.pki,
      automaticallyAcceptUnknownCertificate: true,
    }),
    securityPolicy: SecurityPolicy[login.policy],
    securityMode: login.policy === "None" ? MessageSecurityMode.None : MessageSecurityMode.SignAndEncrypt,
    connectionStrategy: { maxRetry: 0 },
    requestedSessionTimeout: 120000,
    defaultTransactionTimeout: 60000,
    transportTimeout: 60000,
    ...options,
  });
}

// `login` is the text from node_login, or the object in it.
export async function connect(login, options) {
  login = typeof login === "string" ? JSON.parse(login) : login;
  const client = makeClient(login, options);
  const user = login.user
    ? { type: UserTokenType.UserName, userName: login.user, password: login.password }
    : { type: UserTokenType.Anonymous };
  try {
    await client.connect(login.url);
    return { client, session: await client.createSession(user) };
  } catch (error) {
    await client.disconnect();
    throw error;
  }
}

export async function withSession(login, work, options) {
  const { client, session } = await connect(login, options);
  try {
    return await work(session, client);
  } finally {
    await session.close();
    await client.disconnect();
  }
}

// Prints what `work` gives as JSON, and exits: the certificate manager's watchers would keep the process alive.
export function answer(work) {
  work().then(
    (result) => process.stdout.write(`${JSON.stringify(result ?? null)}\n`, () => process.exit(0)),
    (error) => {
      console.error(error);
      process.exit(1);
    },
  );
}
