"""The monitored item services."""

from collections.abc import Callable

from asyncua import ua

from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Session
from controller.opcua.services.attributes import check_timestamps
from controller.opcua.services.pacing import paced
from controller.opcua.subscriptions.items import MonitoredItem, announcers_last
from controller.opcua.subscriptions.monitoring import Settings
from controller.opcua.subscriptions.service import Subscriptions
from controller.opcua.subscriptions.subscription import Subscription

Codes = ua.StatusCodes


class ItemService:
    def __init__(self, subscriptions: Subscriptions) -> None:
        self._subscriptions = subscriptions
        self._monitoring = subscriptions.monitoring

    async def create(self, request: Request) -> None:
        wanted = await request.decode_paced(ua.CreateMonitoredItemsParameters)
        limits.check_operations(wanted.ItemsToCreate, limits.OPERATIONS)
        check_timestamps(wanted.TimestampsToReturn)

        def find() -> Subscription:
            """Anew for each item, since the subscription may end while a long request is worked through."""
            return self._subscriptions.find(request.session, wanted.SubscriptionId)

        def create_one(one: ua.MonitoredItemCreateRequest) -> ua.MonitoredItemCreateResult:
            return self._monitoring.create(
                find(), one, self._settings(request, one.RequestedParameters, wanted.TimestampsToReturn)
            )

        results = await paced(create_one, wanted.ItemsToCreate)
        items = find().items
        modes = {
            result.MonitoredItemId: one.MonitoringMode
            for result, one in zip(results, wanted.ItemsToCreate, strict=True)
        }
        # All start in the step that answers: a client may drop notifications for items that it does not know of yet.
        for item in announcers_last(items[item_id] for item_id in modes if item_id in items):
            self._monitoring.set_mode(item, modes[item.id])
        request.reply(ua.CreateMonitoredItemsResponse(Results=results))

    async def modify(self, request: Request) -> ua.ModifyMonitoredItemsResponse:
        wanted = await request.decode_paced(ua.ModifyMonitoredItemsParameters)
        limits.check_operations(wanted.ItemsToModify, limits.OPERATIONS)
        check_timestamps(wanted.TimestampsToReturn)

        def modify_one(one: ua.MonitoredItemModifyRequest) -> ua.MonitoredItemModifyResult:
            item = self._subscriptions.find(request.session, wanted.SubscriptionId).items.get(one.MonitoredItemId)
            if item is None:
                return ua.MonitoredItemModifyResult(ua.StatusCode(Codes.BadMonitoredItemIdInvalid))
            return self._monitoring.modify(
                item, self._settings(request, one.RequestedParameters, wanted.TimestampsToReturn)
            )

        return ua.ModifyMonitoredItemsResponse(Results=await paced(modify_one, wanted.ItemsToModify))

    def set_mode(self, request: Request) -> ua.SetMonitoringModeResponse:
        wanted = request.decode(ua.SetMonitoringModeParameters)
        limits.check_operations(wanted.MonitoredItemIds, limits.OPERATIONS)
        items = self._subscriptions.find(request.session, wanted.SubscriptionId).items
        for item in announcers_last(items[item_id] for item_id in wanted.MonitoredItemIds if item_id in items):
            self._monitoring.set_mode(item, wanted.MonitoringMode)
        results = _for_each(wanted.MonitoredItemIds, items, lambda item: None)
        return ua.SetMonitoringModeResponse(Parameters=ua.SetMonitoringModeResult(results))

    def set_triggering(self, request: Request) -> ua.SetTriggeringResponse:
        wanted = request.decode(ua.SetTriggeringParameters)
        to_add, to_remove = wanted.LinksToAdd or [], wanted.LinksToRemove or []
        limits.check_operations(to_add + to_remove, limits.OPERATIONS)
        subscription = self._subscriptions.find(request.session, wanted.SubscriptionId)
        if (trigger := subscription.items.get(wanted.TriggeringItemId)) is None:
            raise ua.UaStatusCodeError(Codes.BadMonitoredItemIdInvalid)
        if subscription.link_count + len(to_add) > limits.MONITORED_ITEMS_PER_SUBSCRIPTION:
            raise ua.UaStatusCodeError(Codes.BadTooManyOperations)
        links = trigger.links = trigger.links or {}
        before = len(links)
        removed = _for_each(to_remove, links, lambda item: links.pop(item.id))
        added = _for_each(to_add, subscription.items, lambda item: links.setdefault(item.id, item))
        subscription.link_count += len(links) - before
        return ua.SetTriggeringResponse(Parameters=ua.SetTriggeringResult(AddResults=added, RemoveResults=removed))

    def delete(self, request: Request) -> ua.DeleteMonitoredItemsResponse:
        wanted = request.decode(ua.DeleteMonitoredItemsParameters)
        limits.check_operations(wanted.MonitoredItemIds, limits.OPERATIONS)
        items = self._subscriptions.find(request.session, wanted.SubscriptionId).items
        return ua.DeleteMonitoredItemsResponse(
            Results=_for_each(wanted.MonitoredItemIds, items, self._monitoring.delete)
        )

    async def list_items(self, session: Session, subscription_id: int) -> tuple[list[int], list[int]]:
        """Server.GetMonitoredItems."""
        items = self._subscriptions.find(session, subscription_id).items
        return list(items), [int.from_bytes(item.handle, "little") for item in items.values()]

    async def resend(self, session: Session, subscription_id: int) -> None:
        """Server.ResendData."""
        for item in announcers_last(self._subscriptions.find(session, subscription_id).items.values()):
            self._monitoring.resend(item)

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
