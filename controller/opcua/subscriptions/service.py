"""The subscription services, and the register of every session's subscriptions."""

import secrets
from typing import Any

from asyncua import ua

from controller.opcua.numbering import Numbering
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Session
from controller.opcua.space.address_space import AddressSpace, ModelChange
from controller.opcua.subscriptions.items import EventItem
from controller.opcua.subscriptions.monitoring import Monitoring
from controller.opcua.subscriptions.publisher import Publisher
from controller.opcua.subscriptions.subscription import Subscription

Codes = ua.StatusCodes

QUEUE_PLACES_PER_SESSION = 500_000
"""Bounds the memory that a client costs when it stops reading."""


class Subscriptions:
    def __init__(self, space: AddressSpace) -> None:
        self.monitoring = Monitoring(space)
        self._publishers: dict[Session, Publisher] = {}
        self._all: dict[int, Subscription] = {}
        # A client that comes back after a restart must not find its old id given to someone else.
        self._ids = Numbering(secrets.randbelow(1 << 30))
        space.changed.connect(self._follow)

    def __len__(self) -> int:
        return len(self._all)

    def close(self) -> None:
        for session in list(self._publishers):
            self._end_session(session)

    def find(self, session: Session, subscription_id: int) -> Subscription:
        subscription = self._all.get(subscription_id)
        if subscription is None or subscription.session is not session:
            raise ua.UaStatusCodeError(Codes.BadSubscriptionIdInvalid)
        subscription.unattended = 0
        return subscription

    def free_places(self, session: Session) -> int:
        own = self._publishers[session].subscriptions.values()
        return QUEUE_PLACES_PER_SESSION - sum(subscription.queue_places for subscription in own)

    def event_items(self, subscription_id: int) -> tuple[Session, dict[int, Any]] | None:
        """A subscription's owner, and its event listeners by the ids of their items."""
        if (subscription := self._all.get(subscription_id)) is None:
            return None
        items = subscription.items.values()
        return subscription.session, {item.id: item.listener for item in items if isinstance(item, EventItem)}

    def create(self, request: Request) -> ua.CreateSubscriptionResponse:
        wanted = request.decode(ua.CreateSubscriptionParameters)
        own = self._publisher(request.session).subscriptions
        if len(self._all) >= limits.SUBSCRIPTIONS or len(own) >= limits.SUBSCRIPTIONS_PER_SESSION:
            raise ua.UaStatusCodeError(Codes.BadTooManySubscriptions)
        new = Subscription(self._ids.next_free(self._all), request.session, self._tick)
        new.configure(wanted)
        new.enabled = wanted.PublishingEnabled
        own[new.id] = self._all[new.id] = new
        result = ua.CreateSubscriptionResult(new.id, new.interval, new.lifetime, new.keep_alive)
        return ua.CreateSubscriptionResponse(Parameters=result)

    def modify(self, request: Request) -> ua.ModifySubscriptionResponse:
        wanted = request.decode(ua.ModifySubscriptionParameters)
        subscription = self.find(request.session, wanted.SubscriptionId)
        subscription.configure(wanted)
        result = ua.ModifySubscriptionResult(subscription.interval, subscription.lifetime, subscription.keep_alive)
        return ua.ModifySubscriptionResponse(Parameters=result)

    def set_publishing_mode(self, request: Request) -> ua.SetPublishingModeResponse:
        wanted = request.decode(ua.SetPublishingModeParameters)
        results, found = self._find_each(request.session, wanted.SubscriptionIds)
        for subscription in found:
            subscription.enabled, subscription.unattended = wanted.PublishingEnabled, 0
        return ua.SetPublishingModeResponse(Parameters=ua.SetPublishingModeResult(results))

    def delete(self, request: Request) -> ua.DeleteSubscriptionsResponse:
        results, found = self._find_each(
            request.session, request.decode(ua.DeleteSubscriptionsParameters).SubscriptionIds
        )
        for subscription in found:
            self._delete(subscription)
        self._publisher(request.session).serve()
        return ua.DeleteSubscriptionsResponse(Results=results)

    def publish(self, request: Request) -> None:
        self._publisher(request.session).offer(request)

    def republish(self, request: Request) -> None:
        wanted = request.decode(ua.RepublishParameters)
        message = self.find(request.session, wanted.SubscriptionId).unacknowledged.get(wanted.RetransmitSequenceNumber)
        if message is None:
            raise ua.UaStatusCodeError(Codes.BadMessageNotAvailable)
        request.reply_encoded(ua.ObjectIds.RepublishResponse_Encoding_DefaultBinary, message)

    def _find_each(self, session: Session, wanted: list[int]) -> tuple[list[ua.StatusCode], set[Subscription]]:
        limits.check_operations(wanted, limits.OPERATIONS)
        own = self._publisher(session).subscriptions
        results = [ua.StatusCode(Codes.Good if one in own else Codes.BadSubscriptionIdInvalid) for one in wanted]
        return results, {own[one] for one in wanted if one in own}

    def _publisher(self, session: Session) -> Publisher:
        if session not in self._publishers:
            self._publishers[session] = Publisher()
            session.closed.connect(self._end_session)
        return self._publishers[session]

    def _tick(self, subscription: Subscription) -> None:
        publisher = self._publishers[subscription.session]
        subscription.unattended += 1
        if publisher.serve():
            subscription.unattended = 0
        elif subscription.unattended >= subscription.lifetime:
            self._delete(subscription)
            publisher.tell_of_end(subscription, Codes.BadTimeout)

    def _delete(self, subscription: Subscription) -> None:
        subscription.stop()
        for item in list(subscription.items.values()):
            self.monitoring.delete(item)
        del self._all[subscription.id], self._publishers[subscription.session].subscriptions[subscription.id]

    def _end_session(self, session: Session) -> None:
        if publisher := self._publishers.get(session):
            for subscription in list(publisher.subscriptions.values()):
                self._delete(subscription)
            publisher.refuse_offers(Codes.BadSessionClosed)
            del self._publishers[session]

    def _follow(self, change: ModelChange) -> None:
        for subscription in self._all.values():
            self.monitoring.follow(subscription.items.values(), change.node_id.Identifier)
