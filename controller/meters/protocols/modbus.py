"""Modbus RTU, ASCII and TCP, on pymodbus's messages and framers.

Its clients are not used: they take a late reply for the next one, accept replies that do not fit the request,
leave no gap between frames and repeat writes.
"""

import re
from collections.abc import Collection

from pymodbus.framer import FramerAscii, FramerBase, FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU, bit_message, diag_message, other_message, register_message

from controller.meters.protocols.messages import Frame, Refusal, Request
from controller.meters.registers import Span, Table, Words

_READS: dict[Table, type[ModbusPDU]] = {
    Table.COIL: bit_message.ReadCoilsRequest,
    Table.DISCRETE: bit_message.ReadDiscreteInputsRequest,
    Table.HOLDING: register_message.ReadHoldingRegistersRequest,
    Table.INPUT: register_message.ReadInputRegistersRequest,
}
_EXCEPTION_FLAG = 0x80
_ASCII_FRAME = re.compile(rb":(?:[0-9A-Fa-f]{2}){4,255}\r\n")
_TCP_HEADER = 6


def _message(request: Request) -> ModbusPDU:
    (table, address, size), words = request.span, request.words
    if table is Table.EVENT_COUNTER:
        return other_message.GetCommEventCounterRequest()
    if table is Table.LOOPBACK:
        return diag_message.ReturnQueryDataRequest(message=b"\x55\xaa")
    if words is None:
        return _READS[table](address=address, count=size)
    single = size == 1 and request.single
    if table is Table.COIL:
        write_coils = bit_message.WriteSingleCoilRequest if single else bit_message.WriteMultipleCoilsRequest
        return write_coils(address=address, bits=[bool(word) for word in words])
    if single:
        return register_message.WriteSingleRegisterRequest(address=address, registers=words)
    return register_message.WriteMultipleRegistersRequest(address=address, registers=words)


def _data_size(request: Request) -> int:
    size = request.span.size
    return (size + 7) // 8 if request.span.table.holds_bits else 2 * size


class _ModbusCodec:
    marker = Request(Span(Table.LOOPBACK, 0))  # function 08 is echoed or refused; either will do

    def __init__(self, framer: type[FramerBase]) -> None:
        self._decoder = DecodePDU(is_server=False)
        self._framer = framer(self._decoder)

    def encode(self, address: int, request: Request, transaction: int = 0) -> bytes:
        message = _message(request)
        message.dev_id, message.transaction_id = address, transaction
        return self._framer.buildFrame(message)

    def answer(self, request: Request, frame: Frame) -> Words | Refusal | None:
        asked, body = _message(request), frame.body
        if len(body) == 2 and body[0] == asked.function_code | _EXCEPTION_FLAG:
            return Refusal(body[1], f"exception {body[1]:02X}")
        if body[:1] != bytes([asked.function_code]):
            return None
        if request.words is not None or request == self.marker:
            return () if body[1:] == self._decoder.encode(asked)[:4] else None
        if request.span.table is Table.EVENT_COUNTER:
            return (self._decoder.decode(body).count,) if len(body) == 5 else None
        if len(body) != 2 + _data_size(request) or body[1] != _data_size(request):
            return None
        reply = self._decoder.decode(body)
        return tuple(map(int, reply.bits[: request.span.size] if request.span.table.holds_bits else reply.registers))

    def reply_size(self, request: Request) -> int:
        return max(8, 5 + _data_size(request))


class RtuCodec(_ModbusCodec):
    def __init__(self, addresses: Collection[int]) -> None:
        """Nothing marks the start of an RTU frame, so one is looked for wherever a meter's address stands."""
        super().__init__(FramerRTU)
        self._addresses = addresses

    def frames(self, received: bytes) -> list[Frame]:
        found, start = [], 0
        while start < len(received) - 4:
            raw = self._frame_at(received[start:]) if received[start] in self._addresses else b""
            if raw:
                found.append(Frame(raw[0], raw[1:-2], raw))
            start += len(raw) or 1
        return found

    def _frame_at(self, data: bytes) -> bytes:
        # pymodbus's own search drops all that it holds at the first bad checksum, the reply behind the noise too.
        if data[1] & ~_EXCEPTION_FLAG not in (1, 2, 3, 4, 5, 6, 8, 11, 15, 16):
            return b""
        size = 8 if data[1] == 8 else self._decoder.calculateRtuFrameSize(data)
        whole = size <= len(data) and FramerRTU.check_CRC(data[: size - 2], int.from_bytes(data[size - 2 : size]))
        return data[:size] if whole else b""


class AsciiCodec(_ModbusCodec):
    def __init__(self) -> None:
        super().__init__(FramerAscii)

    def frames(self, received: bytes) -> list[Frame]:
        decoded = ((raw, self._framer.decode(raw)) for raw in _ASCII_FRAME.findall(received))
        return [Frame(address, body, raw) for raw, (_, address, _, body) in decoded if body]

    def reply_size(self, request: Request) -> int:
        return 2 * super().reply_size(request) + 1


class TcpCodec(_ModbusCodec):
    def __init__(self) -> None:
        super().__init__(FramerSocket)

    def frames(self, received: bytes) -> list[Frame]:
        found = []
        while received[2:4] == b"\0\0" and 9 <= (size := _TCP_HEADER + int.from_bytes(received[4:6])) <= len(received):
            raw, received = received[:size], received[size:]
            _, address, transaction, body = self._framer.decode(raw)
            found.append(Frame(address, body, raw, transaction))
        return found
