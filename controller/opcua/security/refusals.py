"""Turning a client away, and leaving a trace of it."""

import logging
import time

from asyncua import ua

from controller.core.roles import Caller
from controller.core.text import printable
from controller.station.audit import REFUSED, AuditLog

log = logging.getLogger(__name__)
LOG_LINES_A_MINUTE = 10


class Refusal(Exception):
    """`status` is the name of the status code that the client gets."""

    def __init__(self, status: str, reason: str, target: str = "") -> None:
        super().__init__(reason)
        self.status = status
        self.code: int = getattr(ua.StatusCodes, status)
        self.target = target


class RefusalLog:
    """Every refusal goes to the audit log, and the first few of each minute to the program's log as well."""

    def __init__(self, audit: AuditLog) -> None:
        self._audit = audit
        self._lines: set[str] = set()
        self._since = time.monotonic()

    def note(self, refusal: Refusal, action: str, address: str, caller: Caller | None = None) -> None:
        detail = f"{refusal} ({refusal.status})"
        self._audit.record(caller, action, refusal.target, REFUSED, detail, via="opcua", client=address)
        if self._is_news(line := printable(f"{action} from {address} refused: {detail}"[:500])):
            log.warning("%s", line)

    def note_defect(self, error: Exception) -> None:
        if self._is_news(repr(error)[:500]):
            log.error("a request failed unexpectedly", exc_info=error)

    def _is_news(self, line: str) -> bool:
        if time.monotonic() - self._since > 60:
            self._lines, self._since = set(), time.monotonic()
        if line in self._lines or len(self._lines) >= LOG_LINES_A_MINUTE:
            return False
        self._lines.add(line)
        return True
