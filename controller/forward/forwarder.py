"""Carries results from the store to one server, at least once each, on a thread of its own."""

import logging
import threading
import time
from collections.abc import Callable

from controller.core.errors import GaugeError
from controller.forward.destination import Destination
from controller.results.model import Result
from controller.results.store import Query, ResultStore

log = logging.getLogger(__name__)

BATCH = 20
IDLE_CHECK = 1.0
FIRST_RETRY, LONGEST_RETRY = 0.25, 5.0
SET_ASIDE_RETRY = 600.0
_ANSWER_FIRST = 0.02
"""Lets the station answer the run that woke us before we compete with it for the interpreter."""
_REST_PER_WORK = 3
"""A backlog takes at most a quarter of a core."""


class Forwarder:
    """`report` is called on the forwarder's thread with what is wrong, or with "" once nothing is."""

    def __init__(self, name: str, store: ResultStore, destination: Destination, report: Callable[[str], None]) -> None:
        self._name, self._store = name, store
        self._outbox = store.outbox(name)
        self._destination = destination
        self._report = report
        self._reported: str | None = None
        self._refusal = ""
        self._retried_up_to, self._retry_due = 0, time.monotonic()
        self._proven = False
        self._news = threading.Event()
        self._stopping = threading.Event()
        # A daemon, so that a server which hangs cannot hold up the controller's exit.
        self._thread = threading.Thread(target=self._run, name=f"forward-{name}", daemon=True)

    def start(self) -> None:
        if reached := self._outbox.reached():
            hint = f"If that is a new place, 'gaugectl results --resend {self._name}' sends it the earlier ones"
            log.info("results after number %d go to %s. %s", reached, self._destination.label, hint)
        self._thread.start()

    def wake(self) -> None:
        self._news.set()

    def stop(self, seconds: float) -> None:
        """Blocks while one last batch goes out. Whatever is left goes after the next start."""
        self._stopping.set()
        self._news.set()
        self._thread.join(seconds)

    def _run(self) -> None:
        pause = FIRST_RETRY
        while not self._stopping.is_set():
            self._proven = False
            try:
                self._destination.connect()
                self._deliver()
            except Exception as error:
                self._destination.close(goodbye=False)
                # Losing a connection that worked is worth an alarm only if the next attempt fails too.
                if self._proven:
                    pause = FIRST_RETRY
                elif not self._stopping.is_set():
                    self._tell_outage(error)
                self._stopping.wait(pause)
                pause = min(2 * pause, LONGEST_RETRY)
            else:
                self._destination.close(goodbye=True)

    def _deliver(self) -> None:
        """Returns when it is time to stop."""
        while True:
            stopping, began = self._stopping.is_set(), time.thread_time()
            self._news.clear()
            more = self._send_next()
            if stopping:
                return
            more = more or self._retry_set_aside()
            self._proven = True
            self._tell(self._refusal)
            if more:
                self._stopping.wait(_REST_PER_WORK * (time.thread_time() - began))
            elif self._stopping.is_set() or self._news.wait(IDLE_CHECK):
                self._stopping.wait(_ANSWER_FIRST)

    def _send_next(self) -> bool:
        """True if there may be more."""
        reached = self._outbox.reached()
        batch = list(self._store.find(Query(after=reached, limit=BATCH)))
        if batch:
            self._outbox.advance(reached, batch[-1].sequence, self._send(batch))
        else:
            self._destination.keep_alive()
        return len(batch) == BATCH

    def _retry_set_aside(self) -> bool:
        """Tries the next batch of refused results, if a round is due. True if there may be more."""
        if time.monotonic() < self._retry_due:
            return False
        sequences = self._outbox.set_aside(self._retried_up_to, BATCH)
        if sequences:
            batch = [result for n in sequences for result in self._store.find(Query(after=n - 1, before=n + 1))]
            self._outbox.release(set(sequences).difference(self._send(batch)))
            self._retried_up_to = sequences[-1]
        else:
            self._retried_up_to, self._retry_due = 0, time.monotonic() + SET_ASIDE_RETRY
            if not self._outbox.set_aside(0, 1):
                self._refusal = ""
        return bool(sequences)

    def _send(self, batch: list[Result]) -> list[int]:
        refused = self._destination.send(batch)
        if refused and not self._refusal:
            sequence, reason = min(refused.items())
            self._refusal = (
                f"{self._destination.label} refuses result number {sequence}: {reason.rstrip('.')}. "
                "Refused results are kept and tried again, and the others go on."
            )
        return list(refused)

    def _tell_outage(self, error: Exception) -> None:
        cause = (str(error) or type(error).__name__).rstrip(".")
        message = f"Results are not reaching {self._destination.label}: {cause}. They are kept until they can be sent."
        if not isinstance(error, GaugeError) and message != self._reported:
            log.error("forwarding failed unexpectedly", exc_info=error)
        self._tell(message)

    def _tell(self, problem: str) -> None:
        if problem != self._reported:
            self._reported = problem
            self._report(problem)
