"""The calls that a controller makes: connect, control, release and the records."""

import asyncio
import struct
import uuid
from collections.abc import Callable
from time import perf_counter

from controller.sim.mg80.faults import Mishap
from controller.sim.mg80.mailbox import Dropped
from controller.sim.mg80.profinet import rpc
from controller.sim.mg80.profinet.connect import Terms, grant, parse_connect
from controller.sim.mg80.profinet.device import Device
from controller.sim.mg80.profinet.network import RPC_PORT, Endpoint, build_datagram
from controller.sim.mg80.profinet.records import Records
from controller.sim.mg80.profinet.relation import BY_THE_UNIT, Relation
from controller.sim.mg80.profinet.rpc import Call, Rejection
from controller.sim.mg80.unit import SimulatedUnit

_ERROR_CODES = {rpc.CONNECT: 0xDB, rpc.RELEASE: 0xDC, rpc.CONTROL: 0xDD, rpc.WRITE: 0xDF}
_READ_ERROR = 0xDE
_BAD_LENGTH, _UNKNOWN_BLOCK, _NO_FREE_RELATION, _UNKNOWN_RELATION = ((0x81, 0x40, code) for code in (0, 1, 4, 5))
_PARAMETERS_END, _APPLICATION_READY, _RELEASE, _ANSWER = 0x0110, 0x0112, 0x0114, 0x8000
_READY, _DONE = 2, 8
_CALL_AGAIN = 0.5


class Services:
    def __init__(
        self, unit: SimulatedUnit, device: Device, own: Callable[[], Endpoint], send: Callable[[bytes], None]
    ) -> None:
        self._unit = unit
        self._device = device
        self._own = own
        self._send = send
        self._relation: Relation | None = None
        self.records = Records(unit, device)
        self.repeats_answers = False
        """A fault: every answer is sent twice."""
        self.held_until = 0.0
        self.opened = 0
        self.conflicts = 0

    @property
    def relation(self) -> Relation | None:
        return self._relation if self._relation and self._relation.alive else None

    def take(self, call: Call, peer: Endpoint, arrived: float) -> None:
        if call.kind == rpc.RESPONSE and self.relation and call.data[8:24] == self.relation.terms.relation_id:
            self.relation.ready = True
        if call.kind != rpc.REQUEST:
            return
        data, delay, status = b"", 0.0, b""
        try:
            data, delay = self._serve(call, peer, arrived)
        except (Rejection, struct.error) as error:
            codes = error.args if isinstance(error, Rejection) else _BAD_LENGTH
            status = bytes([_ERROR_CODES.get(call.operation, _READ_ERROR), *codes])
        except Dropped:
            self.abort()
            return
        answer = call._replace(kind=rpc.RESPONSE, data=data).encode(int.from_bytes(status, "big"))
        if delay := delay + self._unit.faults.delay:
            asyncio.get_running_loop().call_later(delay, self._answer, peer, answer)
        else:
            self._answer(peer, answer)

    def abort(self) -> None:
        if self._relation:
            self._relation.abort(BY_THE_UNIT)

    def _answer(self, peer: Endpoint, answer: bytes) -> None:
        cut = self._unit.faults.strikes(Mishap.CUT_FRAME)
        for _ in range(1 + self.repeats_answers):
            self._send(build_datagram(self._own(), peer, answer[:90] if cut else answer))
        if cut:
            self.abort()

    def _serve(self, call: Call, peer: Endpoint, arrived: float) -> tuple[bytes, float]:
        if call.operation == rpc.CONNECT:
            return self._connect(call.data), 0.0
        if call.operation == rpc.READ_IMPLICIT:
            return self.records.read(call.data, None, arrived)
        relation = self.relation
        if relation is None or call.data[8:24] != relation.terms.relation_id:
            raise Rejection(*_UNKNOWN_RELATION)
        if call.operation == rpc.READ:
            return self.records.read(call.data, relation, arrived)
        if call.operation == rpc.WRITE:
            return self.records.write(call.data, relation, arrived), 0.0
        kind = int.from_bytes(call.data[:2], "big")
        if (call.operation, kind) == (rpc.RELEASE, _RELEASE):
            relation.alive, relation.released = False, True
        elif (call.operation, kind) == (rpc.CONTROL, _PARAMETERS_END):
            relation.parameterised = True
            asyncio.get_running_loop().call_soon(self._report_ready, relation, peer._replace(port=RPC_PORT))
        else:
            raise Rejection(*_UNKNOWN_BLOCK)
        return _control(_ANSWER | kind, relation.terms, _DONE), 0.0

    def _connect(self, data: bytes) -> bytes:
        terms, mac = parse_connect(data, self._device), self._own().mac
        if self.relation or perf_counter() < self.held_until:
            self.conflicts += 1
            raise Rejection(*_NO_FREE_RELATION)
        self.opened += 1
        self._relation = Relation(self._unit, self._device, terms, mac, self._send)
        return grant(terms, mac)

    def _report_ready(self, relation: Relation, controller: Endpoint) -> None:
        if relation.alive and not relation.ready:
            terms = relation.terms
            ids = (terms.controller_object, rpc.CONTROLLER_INTERFACE, uuid.uuid4())
            call = Call(rpc.REQUEST, *ids, 0, rpc.CONTROL, _control(_APPLICATION_READY, terms, _READY))
            self._send(build_datagram(self._own(), controller, call.encode()))
            asyncio.get_running_loop().call_later(_CALL_AGAIN, self._report_ready, relation, controller)


def _control(kind: int, terms: Terms, command: int) -> bytes:
    return rpc.block(kind, struct.pack(">2x16s2s2xH2x", terms.relation_id, terms.session_key, command))
