"""Each client's latest numbered request for each recipe, so that repeating it starts nothing, also after a restart."""

import json
import time
from typing import NamedTuple

from controller.core.roles import Caller
from controller.core.times import utc_now
from controller.results.store import ResultStore
from controller.station.live_recipe import PastRun, Run
from controller.station.state import State

REPEAT_WINDOW = 60.0


class _Request(NamedTuple):
    number: int
    run: Run | PastRun


class Requests:
    def __init__(self, state: State, store: ResultStore) -> None:
        self._state = state
        self._latest: dict[str, _Request] = {}
        for key, stored in state.under("request/").items():
            # A run that a kill cut off has no result, so its request may start another.
            if (result := store.get(stored["result"])) is not None:
                self._latest[key] = _Request(stored["number"], PastRun(result))

    def repeated(self, caller: Caller, recipe: str, part: str, number: int) -> Run | PastRun | None:
        request = self._latest.get(_key(caller, recipe))
        if request and (request.number, request.run.part) == (number, part) and not _forgotten(request.run):
            return request.run
        return None

    def remember(self, recipe: str, number: int, run: Run) -> None:
        key = _key(run.caller, recipe)
        self._latest[key] = _Request(number, run)
        self._state.put(f"request/{key}", {"number": number, "result": run.id})

    def forget_old(self) -> None:
        self._latest = {key: request for key, request in self._latest.items() if not _forgotten(request.run)}
        for key in self._state.under("request/").keys() - self._latest.keys():
            self._state.put(f"request/{key}", None)


def _key(caller: Caller, recipe: str) -> str:
    return json.dumps([recipe, caller.user, caller.via, caller.client])


def _forgotten(run: Run | PastRun) -> bool:
    if isinstance(run, PastRun):
        return abs((utc_now() - run.stored.finished).total_seconds()) > REPEAT_WINDOW
    return run.ended is not None and time.monotonic() - run.ended > REPEAT_WINDOW
