"""ConditionRefresh: tells a client that has just subscribed, or has lost events, which alarms stand."""

import asyncio
from collections.abc import Collection

from asyncua import ua

from controller.opcua.alarms.conditions import Conditions
from controller.opcua.alarms.events import Event
from controller.opcua.alarms.hub import Listener
from controller.opcua.security.sessions import Session
from controller.opcua.services.outcomes import Refused
from controller.opcua.space import ids
from controller.opcua.subscriptions.service import Subscriptions

Codes = ua.StatusCodes
_START, _END = ids.standard("RefreshStartEventType"), ids.standard("RefreshEndEventType")
_AT_A_TIME = 8


class Refresh:
    def __init__(self, conditions: Conditions, subscriptions: Subscriptions) -> None:
        self._conditions, self._subscriptions = conditions, subscriptions
        self._under_way: set[Listener] = set()

    async def subscription(self, session: Session, subscription_id: int) -> None:
        listeners = self._listeners(session, subscription_id)
        if not listeners:
            raise Refused(Codes.BadNothingToDo, "the subscription monitors no events")
        await self._refresh(listeners.values())

    async def item(self, session: Session, subscription_id: int, item_id: int) -> None:
        if (listener := self._listeners(session, subscription_id).get(item_id)) is None:
            raise Refused(Codes.BadMonitoredItemIdInvalid, "the subscription has no such item for events")
        await self._refresh([listener])

    def _listeners(self, session: Session, subscription_id: int) -> dict[int, Listener]:
        if (found := self._subscriptions.event_items(subscription_id)) is None:
            raise Refused(Codes.BadSubscriptionIdInvalid, "there is no such subscription")
        owner, listeners = found
        if owner is not session:
            raise Refused(Codes.BadUserAccessDenied, "the subscription belongs to another session")
        return listeners

    async def _refresh(self, listeners: Collection[Listener]) -> None:
        if not self._under_way.isdisjoint(listeners):
            raise Refused(Codes.BadRefreshInProgress, "a refresh is under way")
        self._under_way.update(listeners)
        start, end = Event(_START, "", "The alarms that stand follow"), Event(_END, "", "No more alarms stand")
        try:
            for listener in listeners:
                listener.send(start)
                await self._repeat_alarms(listener)
                listener.send(end)
        finally:
            self._under_way.difference_update(listeners)

    async def _repeat_alarms(self, listener: Listener) -> None:
        for count, condition in enumerate([one for one in self._conditions if one.alarm.retained]):
            if count % _AT_A_TIME == 0:
                await asyncio.sleep(0)
            # Read after the pause, so that an older state never follows a newer one.
            if condition.alarm.retained and listener.notifier in condition.event.notifiers:
                listener.offer(condition.event)
