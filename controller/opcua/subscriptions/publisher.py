"""Matches one session's Publish requests with those of its subscriptions that have a message due."""

import time
from collections import deque
from typing import NamedTuple

from asyncua import ua

from controller.opcua.internals import encoding
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.subscriptions.subscription import Subscription

Codes = ua.StatusCodes

_LARGEST_MESSAGE = 256 * 1024
_ENVELOPE = 512
"""Room for the response's header, the sequence numbers and the message's own fields."""


class _Offer(NamedTuple):
    request: Request
    acknowledgements: bytes
    expires: float


class Publisher:
    def __init__(self) -> None:
        self.subscriptions: dict[int, Subscription] = {}
        self._offers: deque[_Offer] = deque()
        self._farewells: deque[tuple[int, bytes]] = deque(maxlen=limits.SUBSCRIPTIONS_PER_SESSION)

    def offer(self, request: Request) -> None:
        acknowledgements = request.decode(ua.PublishParameters).SubscriptionAcknowledgements
        if acknowledgements:
            limits.check_operations(acknowledgements, limits.OPERATIONS)
        results = encoding.numbers([self._acknowledge(one) for one in acknowledgements])
        for subscription in self.subscriptions.values():
            subscription.unattended = 0
        hint = request.header.TimeoutHint
        self._drop_dead_offers()
        if len(self._offers) >= limits.PUBLISH_REQUESTS:
            self._offers.popleft().request.fail(Codes.BadTooManyPublishRequests)
        self._offers.append(_Offer(request, results, time.monotonic() + (hint / 1000 if hint else float("inf"))))
        self.serve()

    def serve(self) -> bool:
        """Sends what is due. Returns whether the client is ready for more."""
        self._drop_dead_offers()
        while self._offers and not self._offers[0].request.congested:
            if self._farewells:
                subscription_id, message = self._farewells.popleft()
                self._send(subscription_id, [], False, message)
            elif not self.subscriptions:
                self._offers.popleft().request.fail(Codes.BadNoSubscription)
            elif due := [one for one in self.subscriptions.values() if one.due_since is not None]:
                self._publish(min(due, key=lambda one: (-one.priority, one.due_since)))
            else:
                return True
        return False

    def tell_of_end(self, subscription: Subscription, status: int) -> None:
        self._farewells.append((subscription.id, subscription.last_message(status)))

    def refuse_offers(self, status: int) -> None:
        while self._offers:
            if (request := self._offers.popleft().request).alive:
                request.fail(status)

    def _publish(self, subscription: Subscription) -> None:
        offer = self._offers[0]
        room = min(offer.request.most_response_bytes, _LARGEST_MESSAGE) - _ENVELOPE - len(offer.acknowledgements)
        message, more = subscription.next_message(room)
        self._send(subscription.id, list(subscription.unacknowledged), more, message)

    def _send(self, subscription_id: int, available: list[int], more: bool, message: bytes) -> None:
        offer = self._offers.popleft()
        fields = (encoding.UINT32.pack(subscription_id), encoding.numbers(available), bytes([more]), message)
        body = b"".join((*fields, offer.acknowledgements, encoding.EMPTY_ARRAY))
        offer.request.reply_encoded(ua.ObjectIds.PublishResponse_Encoding_DefaultBinary, body)

    def _acknowledge(self, acknowledgement: ua.SubscriptionAcknowledgement) -> int:
        if (subscription := self.subscriptions.get(acknowledgement.SubscriptionId)) is None:
            return int(Codes.BadSubscriptionIdInvalid)
        known = subscription.unacknowledged.pop(acknowledgement.SequenceNumber, None)
        return int(Codes.Good if known else Codes.BadSequenceNumberUnknown)

    def _drop_dead_offers(self) -> None:
        now = time.monotonic()
        for offer in self._offers:
            if offer.request.alive and offer.expires < now:
                offer.request.fail(Codes.BadTimeout)
        self._offers = deque(offer for offer in self._offers if offer.request.alive)
