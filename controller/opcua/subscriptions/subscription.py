"""One subscription: when it has something to say, and the messages that say it."""

import time
from collections.abc import Callable

from asyncua import ua

from controller.opcua.internals import encoding
from controller.opcua.security.sessions import Session
from controller.opcua.subscriptions.items import EventItem, MonitoredItem
from controller.opcua.subscriptions.sampling import LONGEST_INTERVAL, Ticker

FASTEST_PUBLISHING = 10.0
"""In ms."""
KEPT_MESSAGES, KEPT_BYTES = 64, 1 << 20
"""The most that waits for an acknowledgement, ready for Republish."""
_DEFAULT_KEEP_ALIVE = 10
_LAST_SEQUENCE = 0xFFFFFFFF


class Subscription:
    def __init__(self, subscription_id: int, session: Session, on_tick: Callable[["Subscription"], None]) -> None:
        self.id = subscription_id
        self.session = session
        self.items: dict[int, MonitoredItem] = {}
        self.pending: dict[MonitoredItem, None] = {}
        """The items that have something to report, in the order in which they will."""
        self.queue_places = 0
        self.link_count = 0
        self.unacknowledged: dict[int, bytes] = {}
        self.enabled = True
        self.due_since: float | None = None
        """When a message became due that has not been sent yet."""
        self.unattended = 0
        """Publishing intervals in a row for which the client offered no Publish request."""
        self._on_tick = on_tick
        self._sequence = 1
        self._silent = _LAST_SEQUENCE  # The first interval ends with a message, if only a keep-alive.
        self._ticker: Ticker | None = None

    def configure(self, wanted: ua.CreateSubscriptionParameters | ua.ModifySubscriptionParameters) -> None:
        interval = wanted.RequestedPublishingInterval
        self.interval: float = min(interval, LONGEST_INTERVAL) if interval > FASTEST_PUBLISHING else FASTEST_PUBLISHING
        most = int(LONGEST_INTERVAL / self.interval)
        self.keep_alive: int = min(wanted.RequestedMaxKeepAliveCount or _DEFAULT_KEEP_ALIVE, most)
        self.lifetime: int = max(min(wanted.RequestedLifetimeCount, 3 * most), 3 * self.keep_alive)
        self.most_notifications: int = wanted.MaxNotificationsPerPublish or _LAST_SEQUENCE
        self.priority: int = wanted.Priority
        self.stop()
        self._ticker = Ticker(self.interval, self._tick)

    def stop(self) -> None:
        if self._ticker:
            self._ticker.cancel()

    def next_message(self, room: int) -> tuple[bytes, bool]:
        """The message that is due, within `room` bytes, and whether another follows at once."""
        self._silent = self.unattended = 0
        notifications = self._collect(room) if self.enabled else []
        message = encoding.notification_message(self._sequence, time.time(), notifications)
        if notifications:
            self._keep(message)
        more = self.enabled and bool(self.pending)
        self.due_since = time.monotonic() if more else None
        return message, more

    def last_message(self, status: int) -> bytes:
        return encoding.notification_message(self._sequence, time.time(), [encoding.status_change(status)])

    def _tick(self) -> None:
        self._silent += 1
        if self.due_since is None and ((self.enabled and self.pending) or self._silent >= self.keep_alive):
            self.due_since = time.monotonic()
        self._on_tick(self)

    def _collect(self, room: int) -> list[bytes]:
        changes: list[bytes] = []
        events: list[bytes] = []
        count, most = 0, self.most_notifications
        emptied = []
        for item in self.pending:
            queue, into = item.queue, events if type(item) is EventItem else changes
            while queue and count < most and ((room := room - len(queue[0])) >= 0 or not count):
                into.append(queue[0])
                count += 1
                del queue[0]
            if queue:
                break
            emptied.append(item)
        for item in emptied:
            del self.pending[item]
        return ([encoding.data_changes(changes)] if changes else []) + ([encoding.event_list(events)] if events else [])

    def _keep(self, message: bytes) -> None:
        kept = self.unacknowledged
        while kept and (len(kept) >= KEPT_MESSAGES or sum(map(len, kept.values())) + len(message) > KEPT_BYTES):
            del kept[next(iter(kept))]
        kept[self._sequence] = message
        self._sequence = self._sequence % _LAST_SEQUENCE + 1
