// Tries each login that it is given in turn, and reports what the server let it do.
import { AttributeIds, DataType, NodeClass, makeBrowsePath } from "node-opcua-client";
import * as types from "node-opcua-types";
import { answer, connect, makeClient, withSession } from "./connect.js";

const statusIn = (error) => /Bad[A-Z]\w+|rejected by server/.exec(error.message)?.[0] ?? error.message;
const outcome = (work) => work.then((result) => result, statusIn);
const transact = (target, request) =>
  new Promise((resolve, reject) =>
    target.performMessageTransaction(request, (error, response) => (error ? reject(error) : resolve(response))),
  );

async function plantNode(session, path) {
  return `ns=${(await session.readNamespaceArray()).indexOf("urn:gaugectl:plant")};s=${path}`;
}

async function reset(session) {
  const objectId = await plantNode(session, "Units.G1.Frames.A");
  const methodId = `${objectId}.Reset`;
  const offered = await session.read({ nodeId: methodId, attributeId: AttributeIds.UserExecutable });
  return [offered.value.value, (await session.call({ objectId, methodId })).statusCode.name];
}

const trials = {
  // Renews the channel's keys before it calls, with the buffers of a PLC.
  reset: (login) =>
    withSession(
      login,
      async (session, client) => {
        await new Promise((resolve) => {
          client.once("security_token_renewed", resolve);
        });
        return reset(session);
      },
      { tokenRenewalInterval: 300, transportSettings: { receiveBufferSize: 8192, sendBufferSize: 8192 } },
    ),

  async discover(login) {
    const client = makeClient(JSON.parse(login), { endpointMustExist: false });
    await client.connect(JSON.parse(login).url);
    const endpoints = await client.getEndpoints();
    const servers = await client.findServers();
    // Sent by hand, since the library would give up on finding no matching endpoint.
    const session = await outcome(transact(client, new types.CreateSessionRequest({})));
    const read = await outcome(transact(client, new types.ReadRequest({ nodesToRead: [{ nodeId: "i=2258" }] })));
    await client.disconnect();
    const offered = endpoints.map((one) => `${one.securityPolicyUri.split("#")[1]} ${one.securityMode}`);
    return { offered, servers: servers.length, session, read };
  },

  manage: (login) =>
    withSession(login, async (session) => {
      const nodeId = await plantNode(session, "Units.G1.Frames.A.Value");
      const link = { sourceNodeId: "i=85", referenceTypeId: "i=35", isForward: true, targetNodeId: nodeId };
      const newNode = { parentNodeId: "i=85", referenceTypeId: "i=35", browseName: "X", nodeClass: NodeClass.Object };
      const requests = [
        new types.AddNodesRequest({ nodesToAdd: [newNode] }),
        new types.DeleteNodesRequest({ nodesToDelete: [{ nodeId }] }),
        new types.AddReferencesRequest({ referencesToAdd: [link] }),
        new types.DeleteReferencesRequest({ referencesToDelete: [link] }),
      ];
      const services = [];
      for (const request of requests) services.push(await outcome(transact(session, request)));
      const writes = await session.write([
        { nodeId, attributeId: AttributeIds.Value, value: { value: { dataType: DataType.Double, value: 12 } } },
        { nodeId, attributeId: AttributeIds.AccessLevel, value: { value: { dataType: DataType.Byte, value: 3 } } },
      ]);
      const after = await session.read({ nodeId });
      return { services, writes: writes.map((status) => status.name), after: after.value.value };
    }),

  limits: (login, names) =>
    withSession(login, async (session) => {
      const found = {};
      for (const name of names) {
        const path = await session.translateBrowsePath(makeBrowsePath("i=2268", `.${name}`));
        found[name] = (await session.read({ nodeId: path.targets[0].targetId.toString() })).value.value;
      }
      const readTimes = (count) => new types.ReadRequest({ nodesToRead: Array(count).fill({ nodeId: "i=2277" }) });
      const most = found["OperationLimits.MaxNodesPerRead"];
      const { results } = await transact(session, readTimes(most));
      const beyond = await outcome(transact(session, readTimes(most + 1)));
      return { found, read: results.length, sessions: results[0].value.value, beyond };
    }),

  async reconnect(login) {
    const retrying = { connectionStrategy: { maxRetry: 100, initialDelay: 50, maxDelay: 200 } };
    const { client, session } = await connect(login, retrying);
    const before = session.sessionId.toString();
    const back = new Promise((resolve) => client.once("connection_reestablished", resolve));
    client._secureChannel.getTransport()._socket.end();
    await back;
    const result = { sameSession: session.sessionId.toString() === before, reset: await reset(session) };
    await client.disconnect();
    return result;
  },
};

answer(async () => {
  const results = [];
  for (const [name, ...rest] of JSON.parse(process.argv[2])) results.push(await outcome(trials[name](...rest)));
  return results;
});
