"""The unit's request and reply registers: INC, the manual's waits, and the fate of a request whose reply was lost."""

import secrets
import time
from dataclasses import dataclass

from controller.core.worker import Worker
from controller.mg80.codec import MESSAGE_SIZE, BadReply, Values, answers, encode_request, is_too_early, strip_header
from controller.mg80.commands import Command
from controller.mg80.link import Link, LinkError, clock
from controller.mg80.settings import UnitSettings

ANOTHER_MASTER = "the unit's reply register changed by itself: it lost power, or another master sends it commands"
_INCS = range(1, 256)
_SECOND_LOOK = 0.05
_OVERSLEEP = 0.00013
"""About how late a sleep ends. It is asked to end this much sooner, and what little remains is waited out awake."""
_EMPTY = bytes(MESSAGE_SIZE)


@dataclass
class Exchange:
    request: bytes
    wait: float
    reply: bytes | None = None
    never_arrived: bool = False
    """The unit's register has shown that the request was not carried out."""


class Mailbox:
    """The waits are kept on the worker thread, whose sleep is finer than the event loop's timers."""

    def __init__(self, link: Link, worker: Worker, settings: UnitSettings, last_reply: bytes) -> None:
        self.last_reply = last_reply
        self.header_size = 0
        self._link, self._worker, self._settings = link, worker, settings
        self._unanswered: Exchange | None = None
        self._inc = 0
        self._quiet_until = 0.0

    def prepare(self, command: Command, arguments: Values) -> Exchange:
        self._inc = self._inc % len(_INCS) + 1
        request = encode_request(self._inc, command, arguments, self._settings.byte_order)
        return Exchange(request, max(command.wait, self._settings.command_wait))

    async def send(self, exchange: Exchange) -> bytes:
        """Returns the reply. After a LinkError, the next `reconcile` fills in the exchange's outcome if it can."""
        exchange.never_arrived = False
        return await self._worker.run(self._exchange, exchange)

    async def read_register(self) -> bytes:
        return await self._worker.run(self._read)

    async def check_register(self) -> None:
        """Raises LinkError unless the register still holds our last reply."""
        await self._worker.run(self._check)

    @property
    def idle_seconds(self) -> float:
        return clock() - self._quiet_until

    def reconcile(self, register: bytes) -> bool:
        """Takes the register as found on connecting. True if it proves that nothing has happened behind our back."""
        exchange, self._unanswered = self._unanswered, None
        intact = register == self.last_reply and register != _EMPTY
        if exchange and intact:
            exchange.never_arrived = True
        elif exchange and answers(register, exchange.request):
            exchange.reply, intact = register, True
        self.last_reply = register
        # The unit may still be working on the request after the one in the register. A random start also keeps
        # another program from leaving the very reply that we would take for ours.
        taken = (register[0], register[0] % len(_INCS) + 1)
        self._inc = secrets.choice([inc - 1 for inc in _INCS if inc not in taken])
        return intact

    def _exchange(self, exchange: Exchange) -> bytes:
        self._keep_quiet()
        self._unanswered = exchange
        try:
            self._link.write_request(exchange.request)
        finally:
            self._quiet_until = clock() + exchange.wait
        deadline = self._quiet_until + self._settings.timeout
        while not answers(reply := self._read(), exchange.request):
            if reply not in (self.last_reply, _EMPTY):
                raise LinkError(ANOTHER_MASTER)
            if clock() > deadline:
                raise LinkError("the unit took a request and did not answer it")
        if is_too_early(reply):
            # This may be about our read, while the command goes on. Only a refusal that stays is about the request.
            self._quiet_until = clock() + max(exchange.wait, _SECOND_LOOK)
            if not answers(reply := self._read(), exchange.request):
                raise LinkError(ANOTHER_MASTER)
        exchange.reply = self.last_reply = reply
        self._unanswered = None
        return reply

    def _check(self) -> None:
        if self._read() != self.last_reply:
            raise LinkError(ANOTHER_MASTER)

    def _read(self) -> bytes:
        self._keep_quiet()
        try:
            raw = self._link.read_reply()
            self.header_size = len(raw) - MESSAGE_SIZE
            return strip_header(raw)
        except BadReply as error:
            raise LinkError(str(error)) from None
        finally:
            self._quiet_until = clock() + self._settings.command_wait

    def _keep_quiet(self) -> None:
        while (remaining := self._quiet_until - clock()) > 0:
            if remaining > _OVERSLEEP:
                time.sleep(remaining - _OVERSLEEP)
