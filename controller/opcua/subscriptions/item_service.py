"""The monitored item services."""

from collections.abc import Callable

from asyncua import ua

from controller.opcua.internals import encoding
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Session
from controller.opcua.services.attributes import check_timestamps
from controller.opcua.services.pacing import paced
from controller.opcua.subscriptions.items import MonitoredItem, announcers_last
from controller.opcua.subscriptions.monitoring import Settings
from controller.opcua.subscriptions.service import Subscriptions

Codes, Ids, Mode = ua.StatusCodes, ua.ObjectIds, ua.MonitoringMode

_DONE, _NO_SUCH_ITEM = encoding.UINT32.pack(Codes.Good), encoding.UINT32.pack(Codes.BadMonitoredItemIdInvalid)


class ItemService:
    def __init__(self, subscriptions: Subscriptions) -> None:
        self._subscriptions = subscriptions
        self._monitoring = subscriptions.monitoring

    async def create(self, request: Request) -> None:
        wanted = await request.decode_paced(ua.CreateMonitoredItemsParameters)
        limits.check_operations(wanted.ItemsToCreate, limits.OPERATIONS)
        check_timestamps(wanted.TimestampsToReturn)

        modes: dict[int, ua.MonitoringMode] = {}

        def create_one(one: ua.MonitoredItemCreateRequest) -> bytes:
            subscription = self._subscriptions.find(request.session, wanted.SubscriptionId)
            settings = self._settings(request, one.RequestedParameters, wanted.TimestampsToReturn)
            result = self._monitoring.create(subscription, one, settings)
            modes[result.MonitoredItemId] = one.MonitoringMode
            return encoding.structure(result)

        results = await paced(create_one, wanted.ItemsToCreate)
        await self._set_modes(request.session, wanted.SubscriptionId, modes)
        request.reply_results(Ids.CreateMonitoredItemsResponse_Encoding_DefaultBinary, results)

    async def modify(self, request: Request) -> None:
        wanted = await request.decode_paced(ua.ModifyMonitoredItemsParameters)
        limits.check_operations(wanted.ItemsToModify, limits.OPERATIONS)
        check_timestamps(wanted.TimestampsToReturn)

        def modify_one(one: ua.MonitoredItemModifyRequest) -> ua.MonitoredItemModifyResult:
            if (item := self._item(request.session, wanted.SubscriptionId, one.MonitoredItemId)) is None:
                return ua.MonitoredItemModifyResult(ua.StatusCode(Codes.BadMonitoredItemIdInvalid))
            return self._monitoring.modify(
                item, self._settings(request, one.RequestedParameters, wanted.TimestampsToReturn)
            )

        results = await paced(lambda one: encoding.structure(modify_one(one)), wanted.ItemsToModify)
        request.reply_results(Ids.ModifyMonitoredItemsResponse_Encoding_DefaultBinary, results)

    async def set_mode(self, request: Request) -> None:
        wanted = await request.decode_paced(ua.SetMonitoringModeParameters)
        limits.check_operations(wanted.MonitoredItemIds, limits.OPERATIONS)
        modes = dict.fromkeys(wanted.MonitoredItemIds, wanted.MonitoringMode)
        await self._set_modes(request.session, wanted.SubscriptionId, modes)
        items = self._subscriptions.find(request.session, wanted.SubscriptionId).items
        results = [_DONE if item_id in items else _NO_SUCH_ITEM for item_id in wanted.MonitoredItemIds]
        request.reply_results(Ids.SetMonitoringModeResponse_Encoding_DefaultBinary, results)

    def set_triggering(self, request: Request) -> ua.SetTriggeringResponse:
        wanted = request.decode(ua.SetTriggeringParameters)
        to_add, to_remove = wanted.LinksToAdd or [], wanted.LinksToRemove or []
        limits.check_operations(to_add + to_remove, limits.OPERATIONS)
        subscription = self._subscriptions.find(request.session, wanted.SubscriptionId)
        if (trigger := subscription.items.get(wanted.TriggeringItemId)) is None:
            raise ua.UaStatusCodeError(Codes.BadMonitoredItemIdInvalid)
        if subscription.link_count + len(to_add) > limits.MONITORED_ITEMS_PER_SUBSCRIPTION:
            raise ua.UaStatusCodeError(Codes.BadTooManyOperations)
        removed = _for_each(to_remove, trigger.links or {}, trigger.unlink)
        added = _for_each(to_add, subscription.items, trigger.link)
        return ua.SetTriggeringResponse(Parameters=ua.SetTriggeringResult(AddResults=added, RemoveResults=removed))

    async def delete(self, request: Request) -> None:
        wanted = await request.decode_paced(ua.DeleteMonitoredItemsParameters)
        limits.check_operations(wanted.MonitoredItemIds, limits.OPERATIONS)

        def delete_one(item_id: int) -> bytes:
            if (item := self._item(request.session, wanted.SubscriptionId, item_id)) is None:
                return _NO_SUCH_ITEM
            self._monitoring.delete(item)
            return _DONE

        results = await paced(delete_one, wanted.MonitoredItemIds)
        request.reply_results(Ids.DeleteMonitoredItemsResponse_Encoding_DefaultBinary, results)

    async def list_items(self, session: Session, subscription_id: int) -> tuple[list[int], list[int]]:
        """Server.GetMonitoredItems."""
        items = self._subscriptions.find(session, subscription_id).items
        return list(items), [int.from_bytes(item.handle, "little") for item in items.values()]

    async def resend(self, session: Session, subscription_id: int) -> None:
        """Server.ResendData."""
        for item in announcers_last(self._subscriptions.find(session, subscription_id).items.values()):
            self._monitoring.resend(item)

    async def _set_modes(self, session: Session, subscription_id: int, modes: dict[int, ua.MonitoringMode]) -> None:
        """Items start to sample one by one, but to report only in the step that answers the request.

        A client may drop notifications for items that it does not know of yet.
        """

        def prepare(item_id: int) -> None:
            if item := self._item(session, subscription_id, item_id):
                waits = modes[item_id] == Mode.Reporting and not item.reporting
                self._monitoring.set_mode(item, Mode.Sampling if waits else modes[item_id])

        await paced(prepare, modes)
        items = self._subscriptions.find(session, subscription_id).items
        for item in announcers_last(items[item_id] for item_id in modes if item_id in items):
            self._monitoring.set_mode(item, modes[item.id])

    def _item(self, session: Session, subscription_id: int, item_id: int) -> MonitoredItem | None:
        """Looked up anew for each operation, since the subscription may end while a long request is worked through."""
        return self._subscriptions.find(session, subscription_id).items.get(item_id)

    def _settings(
        self, request: Request, parameters: ua.MonitoringParameters, timestamps: ua.TimestampsToReturn
    ) -> Settings:
        return Settings(parameters, timestamps, self._subscriptions.free_places(request.session))


def _for_each(
    item_ids: list[int], items: dict[int, MonitoredItem], action: Callable[[MonitoredItem], object]
) -> list[ua.StatusCode]:
    results = []
    for item_id in item_ids:
        if item := items.get(item_id):
            action(item)
        results.append(ua.StatusCode(Codes.Good if item else Codes.BadMonitoredItemIdInvalid))
    return results
