"""The view services: Browse, BrowseNext, TranslateBrowsePathsToNodeIds and RegisterNodes."""

import secrets
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from asyncua import ua

from controller.opcua.internals import encoding
from controller.opcua.security import limits
from controller.opcua.security.request import Request
from controller.opcua.security.sessions import Session
from controller.opcua.services.pacing import paced
from controller.opcua.space.address_space import AddressSpace
from controller.opcua.space.instances import Instance
from controller.opcua.space.members import Reference
from controller.opcua.space.nodes import Node

Codes, Direction, Mask = ua.StatusCodes, ua.BrowseDirection, ua.BrowseResultMask

REFERENCES_A_PAGE = 1000
_LONGEST_PATH = 32
_WHOLE_PATH = 0xFFFFFFFF


class _Cursor(NamedTuple):
    remaining: Iterator[bytes]
    page_size: int


class _Answer:
    """The results of one request, which may not outgrow the client's message size."""

    def __init__(self, request: Request, points: dict[bytes, _Cursor]) -> None:
        self._request = request
        self._points = points
        self._issued = 0
        self._size = 0

    def page(self, cursor: _Cursor) -> bytes:
        references = list(islice(cursor.remaining, cursor.page_size))
        self._size += sum(map(len, references))
        if self._size > self._request.most_response_bytes:
            raise ua.UaStatusCodeError(Codes.BadResponseTooLarge)
        if (following := next(cursor.remaining, None)) is None:
            return _result(Codes.Good, references)
        if self._issued >= limits.BROWSE_CONTINUATION_POINTS:
            return _result(Codes.BadNoContinuationPoints)
        if len(self._points) >= limits.BROWSE_CONTINUATION_POINTS:
            del self._points[next(iter(self._points))]  # The standard lets an earlier request's point give way.
        point = secrets.token_bytes(16)
        self._points[point] = _Cursor(chain([following], cursor.remaining), cursor.page_size)
        self._issued += 1
        return _result(Codes.Good, references, point)


class Browsing:
    def __init__(self, space: AddressSpace) -> None:
        self._space = space
        self._points: dict[Session, dict[bytes, _Cursor]] = {}

    async def browse(self, request: Request) -> None:
        parameters = await request.decode_paced(ua.BrowseParameters)
        limits.check_operations(parameters.NodesToBrowse, limits.OPERATIONS)
        if not parameters.View.ViewId.is_null():
            raise ua.UaStatusCodeError(Codes.BadViewIdUnknown)
        page_size = min(parameters.RequestedMaxReferencesPerNode or REFERENCES_A_PAGE, REFERENCES_A_PAGE)
        answer = _Answer(request, self._points_of(request.session))
        results = await paced(lambda wanted: self._browse(answer, wanted, page_size), parameters.NodesToBrowse)
        request.reply_results(ua.ObjectIds.BrowseResponse_Encoding_DefaultBinary, results)

    async def browse_next(self, request: Request) -> None:
        parameters = await request.decode_paced(ua.BrowseNextParameters)
        limits.check_operations(parameters.ContinuationPoints, limits.OPERATIONS)
        points = self._points_of(request.session)
        answer = _Answer(request, points)

        def go_on(point: bytes) -> bytes:
            if (cursor := points.pop(point, None)) is None:
                return _result(Codes.BadContinuationPointInvalid)
            return _result(Codes.Good) if parameters.ReleaseContinuationPoints else answer.page(cursor)

        results = await paced(go_on, parameters.ContinuationPoints)
        request.reply_results(ua.ObjectIds.BrowseNextResponse_Encoding_DefaultBinary, results)

    async def translate(self, request: Request) -> None:
        paths = (await request.decode_paced(ua.TranslateBrowsePathsToNodeIdsParameters)).BrowsePaths
        limits.check_operations(paths, limits.OPERATIONS)
        results = await paced(lambda path: encoding.structure(self._translate(path)), paths)
        request.reply_results(ua.ObjectIds.TranslateBrowsePathsToNodeIdsResponse_Encoding_DefaultBinary, results)

    async def register(self, request: Request) -> ua.RegisterNodesResponse:
        """The same ids come back: they are quick to find, and stay valid when a recipe is edited."""
        node_ids = (await request.decode_paced(ua.RegisterNodesParameters)).NodesToRegister
        limits.check_operations(node_ids, limits.OPERATIONS)
        return ua.RegisterNodesResponse(Parameters=ua.RegisterNodesResult(node_ids))

    async def unregister(self, request: Request) -> ua.UnregisterNodesResponse:
        limits.check_operations(
            (await request.decode_paced(ua.UnregisterNodesParameters)).NodesToUnregister, limits.OPERATIONS
        )
        return ua.UnregisterNodesResponse()

    def _points_of(self, session: Session) -> dict[bytes, _Cursor]:
        if session.is_closed:
            raise ua.UaStatusCodeError(Codes.BadSessionClosed)
        if session not in self._points:
            self._points[session] = {}
            session.closed.connect(self._points.pop)
        return self._points[session]

    def _browse(self, answer: _Answer, wanted: ua.BrowseDescription, page_size: int) -> bytes:
        if (node := self._space.find(wanted.NodeId)) is None:
            return _result(Codes.BadNodeIdUnknown)
        if wanted.BrowseDirection == Direction.Invalid:
            return _result(Codes.BadBrowseDirectionInvalid)
        kind = self._space.static.get(wanted.ReferenceTypeId)
        if not wanted.ReferenceTypeId.is_null() and not (kind and kind.traits.node_class == ua.NodeClass.ReferenceType):
            return _result(Codes.BadReferenceTypeIdInvalid)
        found = self._follow(node, wanted.BrowseDirection, wanted.ReferenceTypeId, wanted.IncludeSubtypes)
        described = (
            _describe(link, target, wanted.ResultMask)
            for link, target in found
            if not wanted.NodeClassMask or target.traits.node_class & wanted.NodeClassMask
        )
        return answer.page(_Cursor(described, page_size))

    def _follow(
        self, node: Node, direction: ua.BrowseDirection, kind: ua.NodeId, subtypes: bool
    ) -> Iterator[tuple[Reference, Node]]:
        for link in dict.fromkeys(node.references()):
            if direction != Direction.Both and link.forward != (direction == Direction.Forward):
                continue
            if self._is_of_kind(link.type_id, kind, subtypes) and (target := self._space.find(link.target)):
                yield link, target

    def _translate(self, path: ua.BrowsePath) -> ua.BrowsePathResult:
        steps = path.RelativePath.Elements
        if (start := self._space.find(path.StartingNode)) is None:
            return ua.BrowsePathResult(ua.StatusCode(Codes.BadNodeIdUnknown))
        if not steps or len(steps) > _LONGEST_PATH:
            return ua.BrowsePathResult(ua.StatusCode(Codes.BadQueryTooComplex if steps else Codes.BadNothingToDo))
        if not all(step.TargetName.Name for step in steps):
            return ua.BrowsePathResult(ua.StatusCode(Codes.BadBrowseNameInvalid))
        nodes = {start.node_id: start}
        for step in steps:
            nodes = {target.node_id: target for node in nodes.values() for target in self._step(node, step)}
        targets = [ua.BrowsePathTarget(node_id, _WHOLE_PATH) for node_id in nodes]
        return ua.BrowsePathResult(ua.StatusCode(Codes.Good if targets else Codes.BadNoMatch), targets)

    def _step(self, node: Node, step: ua.RelativePathElement) -> list[Node]:
        kind, subtypes = step.ReferenceTypeId, step.IncludeSubtypes
        # By its path, a child is found without making its 254 siblings.
        by_path = isinstance(node, Instance) and not step.IsInverse
        child = self._space.instance(f"{node.node_id.Identifier}.{step.TargetName.Name}") if by_path else None
        if child and child.traits.browse_name == step.TargetName and self._is_of_kind(child.reference, kind, subtypes):
            return [child]
        found = self._follow(node, Direction.Inverse if step.IsInverse else Direction.Forward, kind, subtypes)
        return [target for _, target in found if target.traits.browse_name == step.TargetName]

    def _is_of_kind(self, type_id: ua.NodeId, kind: ua.NodeId, subtypes: bool) -> bool:
        return bool(kind.is_null() or (self._space.is_subtype(type_id, kind) if subtypes else type_id == kind))


def _describe(link: Reference, target: Node, mask: int) -> bytes:
    traits, nothing = target.traits, ua.NodeId()
    return encoding.structure(
        ua.ReferenceDescription(
            link.type_id if mask & Mask.ReferenceTypeId else nothing,
            link.forward and bool(mask & Mask.IsForward),
            target.node_id,
            traits.browse_name if mask & Mask.BrowseName else ua.QualifiedName(),
            ua.LocalizedText(traits.display_name if mask & Mask.DisplayName else None),
            traits.node_class if mask & Mask.NodeClass else ua.NodeClass.Unspecified,
            target.type_id if mask & Mask.TypeDefinition and target.type_id else nothing,
        )
    )


def _result(status: int, references: Sequence[bytes] = (), point: bytes | None = None) -> bytes:
    return encoding.UINT32.pack(status) + encoding.byte_string(point) + encoding.array(references)
