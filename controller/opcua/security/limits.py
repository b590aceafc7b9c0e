"""What clients may ask of the server. Those that the standard has a node for are published in ServerCapabilities."""

from collections.abc import Sized

from asyncua import ua

CONNECTIONS = 300
SESSIONS = 200
SUBSCRIPTIONS = 1000
SUBSCRIPTIONS_PER_SESSION = 100
MONITORED_ITEMS = 100_000
MONITORED_ITEMS_PER_SUBSCRIPTION = 50_000
QUEUE_SIZE = 1000
PUBLISH_REQUESTS = 100
BROWSE_CONTINUATION_POINTS = 100
HISTORY_CONTINUATION_POINTS = 100
REQUESTS_IN_PROGRESS = 256
"""For each session, not counting Publish."""

OPERATIONS = 20_000
"""In one request to read, browse, translate, register or monitor: every frame and axis of 255 units, twice over."""
WRITES = 1000
CALLS = 100
HISTORY_READS = 100

REQUEST_BYTES = 4 * 2**20
REQUEST_BYTES_BEFORE_LOGIN = 64 * 2**10
RESPONSE_BYTES = 16 * 2**20
UNSENT_BYTES = 2 * RESPONSE_BYTES
"""A client that leaves more than this unread is dropped."""
SMALLEST_CHUNK, LARGEST_CHUNK = 8192, 65536
ARRAY_LENGTH = 65_535
STRING_BYTES = 65_535

# In seconds.
SHORTEST_SESSION_TIMEOUT, LONGEST_SESSION_TIMEOUT = 5.0, 3600.0
SHORTEST_KEY_LIFETIME, LONGEST_KEY_LIFETIME = 5.0, 3600.0
TIME_TO_LOG_IN = 60.0
TIME_TO_RECONNECT = 30.0
"""How long a session waits for a client whose connection is gone, if its own time-out is not shorter."""
TIME_TO_RESUME_READING = 60.0


def check_operations(operations: Sized | None, most: int) -> None:
    if not operations:
        raise ua.UaStatusCodeError(ua.StatusCodes.BadNothingToDo)
    if len(operations) > most:
        raise ua.UaStatusCodeError(ua.StatusCodes.BadTooManyOperations)


def published() -> dict[int, ua.Variant]:
    """By the number of the node under ServerCapabilities."""
    wide = {
        "MaxSessions": SESSIONS,
        "MaxSubscriptions": SUBSCRIPTIONS,
        "MaxSubscriptionsPerSession": SUBSCRIPTIONS_PER_SESSION,
        "MaxMonitoredItems": MONITORED_ITEMS,
        "MaxMonitoredItemsPerSubscription": MONITORED_ITEMS_PER_SUBSCRIPTION,
        "MaxMonitoredItemsQueueSize": QUEUE_SIZE,
        "MaxArrayLength": ARRAY_LENGTH,
        "MaxStringLength": STRING_BYTES,
        "MaxByteStringLength": STRING_BYTES,
        "OperationLimits_MaxNodesPerRead": OPERATIONS,
        "OperationLimits_MaxNodesPerBrowse": OPERATIONS,
        "OperationLimits_MaxNodesPerRegisterNodes": OPERATIONS,
        "OperationLimits_MaxNodesPerTranslateBrowsePathsToNodeIds": OPERATIONS,
        "OperationLimits_MaxMonitoredItemsPerCall": OPERATIONS,
        "OperationLimits_MaxNodesPerWrite": WRITES,
        "OperationLimits_MaxNodesPerMethodCall": CALLS,
        "OperationLimits_MaxNodesPerHistoryReadData": HISTORY_READS,
    }
    narrow = {
        "MaxBrowseContinuationPoints": BROWSE_CONTINUATION_POINTS,
        "MaxHistoryContinuationPoints": HISTORY_CONTINUATION_POINTS,
    }
    return {
        getattr(ua.ObjectIds, f"Server_ServerCapabilities_{name}"): ua.Variant(limit, kind)
        for group, kind in ((wide, ua.VariantType.UInt32), (narrow, ua.VariantType.UInt16))
        for name, limit in group.items()
    }
