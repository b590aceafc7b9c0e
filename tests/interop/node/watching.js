// What the scripts for HMIs and for an MES share: finding nodes as a client that knows only the standards would.
import { AttributeIds, constructEventFilter, makeBrowsePath, TimestampsToReturn } from "node-opcua-client";

export async function namespaces(session) {
  const uris = await session.readNamespaceArray();
  const standard = (name) => uris.indexOf(`http://opcfoundation.org/UA/${name}/`);
  return {
    types: uris.indexOf("urn:gaugectl:types"),
    plant: uris.indexOf("urn:gaugectl:plant"),
    di: standard("DI"),
    machinery: standard("Machinery"),
    result: standard("Machinery/Result"),
  };
}

export async function follow(session, start, path) {
  const found = await session.translateBrowsePath(makeBrowsePath(start, path));
  if (found.targets?.length !== 1) throw new Error(`${path}: ${found.statusCode}, ${found.targets?.length} targets`);
  return found.targets[0].targetId;
}

export function subscribe(session) {
  return session.createSubscription2({
    requestedPublishingInterval: 20,
    requestedMaxKeepAliveCount: 50,
    requestedLifetimeCount: 100000,
    publishingEnabled: true,
  });
}

export async function until(condition) {
  for (const deadline = performance.now() + 60000; performance.now() < deadline; ) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  throw new Error(`not true within 60 s: ${condition}`);
}

// Returns a list that fills with events, each an object with the fields' values, and that has the `item`.
export async function watch(subscription, nodeId, fields, whereClause) {
  const item = await subscription.monitor(
    { nodeId, attributeId: AttributeIds.EventNotifier },
    { filter: constructEventFilter(fields, whereClause), queueSize: 1000 },
    TimestampsToReturn.Neither,
  );
  const events = Object.assign([], { item });
  item.on("changed", (values) => events.push(Object.fromEntries(fields.map((name, at) => [name, values[at].value]))));
  return events;
}
