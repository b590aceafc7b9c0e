"""A recipe's statistics as variables. They are worked out only while a client looks at them."""

import asyncio
import time
from collections.abc import Callable
from operator import attrgetter
from typing import Any

from asyncua import ua

from controller.opcua.model.recipe_view import RecipeView
from controller.opcua.services.outcomes import failure_of
from controller.opcua.space import ids
from controller.opcua.space.members import Child, Member, Sample, known
from controller.results.statistics import Report

_RETRY_SECONDS = 5.0


class Figures:
    """The latest report, which is fetched again once a result has been added."""

    def __init__(self, view: RecipeView) -> None:
        self._view = view
        self._report: Report | None = None
        self._status: int = ua.StatusCodes.BadWaitingForInitialData
        self._time = 0.0
        self._result_count: int | None = None
        self._retry_at = 0.0
        self._fetching: asyncio.Task[None] | None = None

    def sample(self, take: Callable[[Report], Any]) -> Sample:
        self._fetch_if_stale()
        return known(take(self._report), self._time) if self._report else Sample(None, self._status)

    async def bring_up_to_date(self) -> None:
        for _ in range(2):  # A fetch that is under way may have begun before the latest result.
            self._fetch_if_stale()
            if self._fetching:
                await asyncio.shield(self._fetching)

    def _fetch_if_stale(self) -> None:
        stale = self._result_count != self._view.live.result_count
        if stale and not self._fetching and time.monotonic() >= self._retry_at:
            self._fetching = asyncio.create_task(self._fetch())

    async def _fetch(self) -> None:
        view = self._view
        result_count, result_time = view.live.result_count, view.last_time
        try:
            self._report = await view.station.statistics(view.name)
            self._result_count, self._time = result_count, result_time
        except Exception as error:
            self._report, self._status = None, failure_of(error).status
            self._retry_at = time.monotonic() + _RETRY_SECONDS
        finally:
            self._fetching = None


def statistics_of(view: RecipeView) -> Child:
    figures, kind = Figures(view), ids.type_id("MeasurementStatisticsType")
    measurements = [
        Child(one.name, kind, figures, _of_measurement(one.name), ids.ORGANIZES) for one in view.measurements
    ]
    members = _YIELD | {"Measurements": Member(children=lambda _: measurements)}
    return Child("Statistics", ids.type_id("StatisticsType"), figures, members, namespace=ids.TYPES)


def _figure(take: Callable[[Report], Any]) -> Member:
    return Member(read=lambda figures: figures.sample(take), prepare=Figures.bring_up_to_date)


def _percent(ratio: float | None) -> float | None:
    return None if ratio is None else 100 * ratio


def _of_measurement(name: str) -> dict[str, Member]:
    def figure(path: str) -> Member:
        def take(report: Report) -> Any:
            value: Any = next((one for one in report.measurements if one.name == name), None)
            for attribute in path.split("."):
                value = None if value is None else getattr(value, attribute)
            return value

        return _figure(take)

    return {variable: figure(path) for variable, path in _MEASUREMENT.items()}


_YIELD = {
    "Passed": _figure(attrgetter("total.passed")),
    "Failed": _figure(attrgetter("total.failed")),
    "Errors": _figure(attrgetter("total.errors")),
    "Aborted": _figure(attrgetter("total.aborted")),
    "Yield": _figure(lambda report: _percent(report.total.ratio)),
    "RecentYield": _figure(lambda report: _percent(report.recent.ratio)),
}
_MEASUREMENT = {
    "Count": "count",
    "Mean": "mean",
    "Sigma": "sigma",
    "SigmaWithin": "sigma_within",
    "Cp": "cp",
    "Cpk": "cpk",
    "Pp": "pp",
    "Ppk": "ppk",
    "CentreLine": "individuals.centre",
    "LowerControlLimit": "individuals.lcl",
    "UpperControlLimit": "individuals.ucl",
    "Note": "note",
}
