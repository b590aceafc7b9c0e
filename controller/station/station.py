"""The requests that the faces make of the running plant. Each is checked against its caller's role, and audited."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from controller.core.errors import AccessDenied, GaugeError, NotFound, NotReady, OutOfRange, RequestRefused
from controller.core.roles import Caller, Role
from controller.core.text import quoted, suggest
from controller.meters.points import Value
from controller.mg80.commands import Command
from controller.results.statistics import Report
from controller.station import audit
from controller.station.assembly import Assembly
from controller.station.live_recipe import LiveRecipe, PastRun, Run

T = TypeVar("T")
LONGEST_PART_ID = 128
LONGEST_COMMENT = 1000


class Station(Assembly):
    async def command(self, caller: Caller, unit: str, command: Command, *arguments: Any) -> tuple[Any, ...]:
        detail = f"{command.name}({', '.join(map(str, arguments))})"
        with self._request(caller, command.role, "command", f"Units.{unit}", detail, changes=not command.is_get):
            find(self.units, unit, "unit")
            return await self._manual.execute(unit, command, arguments, caller.user or caller.via)

    async def write_point(self, caller: Caller, meter: str, point: str, value: Value) -> None:
        with self._request(caller, Role.ENGINEER, "write", f"Meters.{meter}.{point}", str(value)):
            await find(self.meters, meter, "meter").write(point, value)

    async def meter_action(self, caller: Caller, meter: str, action: str, *arguments: int) -> None:
        detail = f"{action}({', '.join(map(str, arguments))})"
        with self._request(caller, Role.ENGINEER, "command", f"Meters.{meter}", detail):
            await find(self.meters, meter, "meter").act(action, *arguments)

    def start_run(self, caller: Caller, recipe: str, part: str = "", request_id: int = 0) -> Run | PastRun:
        """A device that is down, or a mastering that is due, is no refusal: the part gets its result, an error."""
        with self._recipe_request(caller, "run", recipe, changes=False) as live:
            return self._runs.request(caller, live, _checked(part, "a part id", LONGEST_PART_ID), request_id)

    def abort(self, caller: Caller, recipe: str) -> None:
        """Does nothing if the recipe is not running, since the caller cannot know that it has just ended."""
        with self._recipe_request(caller, "abort", recipe) as live:
            reason = f"aborted by {caller.user or caller.via}"
            self._handshakes.abort_waiting(live, reason)
            if live.run is not None:
                live.run.runner.abort(reason)

    def suspend_schedule(self, caller: Caller, recipe: str, suspended: bool) -> None:
        with self._recipe_request(caller, "suspend" if suspended else "resume", recipe) as live:
            if not live.scheduled:
                raise NotReady(f"{recipe} has no schedule")
            self._schedules.suspend(live, suspended)

    def set_handshake_part(self, caller: Caller, recipe: str, part: str) -> None:
        # PLCs write their variables in every cycle. The run's entry in the audit log names the part.
        with self._recipe_request(caller, "write", recipe, changes=False) as live:
            try:
                live.handshake.set_part(_checked(part, "a part id", LONGEST_PART_ID))
            except OutOfRange as refusal:
                live.handshake.set_part("", str(refusal))
                raise

    def note_unusable_part(self, caller: Caller, recipe: str, reason: str) -> None:
        """For a part id that a face could not even pass on."""
        with self._recipe_request(caller, "write", recipe, changes=False) as live:
            live.handshake.set_part("", reason)

    def set_trigger(self, caller: Caller, recipe: str, high: bool) -> None:
        with self._recipe_request(caller, "run", recipe, changes=False) as live:
            self._handshakes.set_trigger(caller, live, high)

    def acknowledge(self, caller: Caller, alarm_key: str, comment: str = "") -> None:
        with self._request(caller, Role.OPERATOR, "acknowledge", alarm_key, comment):
            self.alarms.acknowledge(alarm_key, caller.user, _checked(comment, "a comment", LONGEST_COMMENT))

    def comment_alarm(self, caller: Caller, alarm_key: str, comment: str) -> None:
        with self._request(caller, Role.OPERATOR, "comment", alarm_key, comment):
            self.alarms.add_comment(alarm_key, caller.user, _checked(comment, "a comment", LONGEST_COMMENT))

    async def statistics(self, recipe: str) -> Report:
        return await self._reports.report(find(self.recipes, recipe, "recipe"))

    @contextmanager
    def _recipe_request(self, caller: Caller, action: str, recipe: str, changes: bool = True) -> Iterator[LiveRecipe]:
        with self._request(caller, Role.OPERATOR, action, f"Recipes.{recipe}", "", changes):
            yield find(self.recipes, recipe, "recipe")

    @contextmanager
    def _request(
        self, caller: Caller, role: Role, action: str, target: str, detail: str, changes: bool = True
    ) -> Iterator[None]:
        def record(outcome: str, reason: object = "") -> None:
            self.audit.record(caller, action, target, outcome, ": ".join(filter(None, (detail, str(reason)))))

        try:
            if caller.role < role:
                raise AccessDenied(f"this needs the role {role.label}, and {caller.user} has {caller.role.label}")
            yield
        except RequestRefused as refusal:
            record(audit.REFUSED, refusal)
            raise
        except BaseException as error:
            if changes:
                record(audit.FAILED, error if isinstance(error, GaugeError) else "its outcome is unknown")
            raise
        if changes:
            record(audit.DONE)


def find(named: Mapping[str, T], name: str, kind: str) -> T:
    if name not in named:
        raise NotFound(f"there is no {kind} {quoted(name)}. {suggest(name, named)}")
    return named[name]


def _checked(text: str, what: str, longest: int) -> str:
    if len(text) > longest:
        raise OutOfRange(f"{what} has at most {longest} characters, and this one has {len(text)}", 0)
    if any("\ud800" <= character <= "\udfff" for character in text):
        raise OutOfRange(f"{what} must be valid Unicode text", 0)
    return text
