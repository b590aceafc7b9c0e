// An HMI: finds the alarms that stand with node-opcua's own alarm client, filters by type, and acknowledges.
import { installAlarmMonitoring, ofType, resolveNodeId, uninstallAlarmMonitoring } from "node-opcua-client";
import { answer, withSession } from "./connect.js";
import { follow, namespaces, subscribe, until, watch } from "./watching.js";

const FIELDS = ["EventType", "SourceName", "Retain", "ActiveState.Id", "AckedState.Id", "Comment", "ClientUserId"];

answer(() =>
  withSession(process.argv[2], async (session) => {
    const { types } = await namespaces(session);
    const name = async (nodeId) => (await session.read({ nodeId, attributeId: 3 })).value.value.name;

    const list = await installAlarmMonitoring(session);
    await until(() => list.length >= Number(process.argv[3]));
    const standing = [];
    for (const { eventType, fields } of list.alarms()) {
      standing.push([await name(eventType), fields.sourceName.value, fields.activeState.id.value]);
    }

    const gasType = await follow(session, "DiscreteAlarmType", `/${types}:StationAlarmType/${types}:GasAlarmType`);
    const subscription = await subscribe(session);
    const gas = await watch(subscription, "Server", FIELDS, ofType(resolveNodeId(gasType.toString())));
    const all = await watch(subscription, "Server", FIELDS, ofType("AlarmConditionType"));
    await session.call({
      objectId: resolveNodeId("ConditionType"),
      methodId: "i=12912", // ConditionRefresh2
      inputArguments: [subscription.subscriptionId, gas.item.monitoredItemId].map((value) => ({ dataType: "UInt32", value })),
    });
    await until(() => gas.length === 3);
    const refreshedGas = await Promise.all(gas.map((event) => name(event.EventType)));

    const acknowledged = [];
    const alarms = list.alarms();
    for (const { conditionId, eventId } of alarms) {
      acknowledged.push((await session.acknowledgeCondition(conditionId, eventId, "seen")).name);
    }
    await until(() => all.length >= acknowledged.length);
    const { conditionId, eventId } = alarms[0];
    const again = (await session.acknowledgeCondition(conditionId, eventId, "again")).name;
    const changes = all
      .slice(0, alarms.length)
      .map((event) => [event["AckedState.Id"], event.Comment.text, event.ClientUserId]);

    // The test mends the faults once all are acknowledged.
    await until(() => all.filter((event) => !event.Retain).length >= acknowledged.length);
    await uninstallAlarmMonitoring(session);
    const gasEvents = gas.slice(3).map((event) => [event.SourceName, event["ActiveState.Id"], event.Retain]);
    return { standing, refreshedGas, acknowledged, again, changes, gasEvents };
  }),
);
