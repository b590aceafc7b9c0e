"""Judges a soak's history. It knows the limits and the truth, and nothing of the controller's code."""

import bisect
import statistics
from collections import Counter, defaultdict
from datetime import datetime
from operator import itemgetter

from tests.soak.recipes import LIMITS

NOT_CARRIED_OUT = ("BadNoCommunication", "BadResourceUnavailable", "BadDataLost")
_ROUNDING_OF_TIMES = 0.002
_LONG_ENOUGH_TO_WARM_UP = 240
_LEVELS = {"memory": min, "threads": statistics.median, "descriptors": statistics.median}
"""Each login takes much memory for a moment, and each lost link gives back its threads and descriptors."""
_MOST_GROWTH = {"memory": 5 * 2**20, "threads": 2, "descriptors": 6}
_MOST_GROWTH_WHILE_WARMING_UP = {"memory": 24 * 2**20, "threads": 6, "descriptors": 12}
"""SQLite's caches and the allocators' pools take some minutes to fill."""


def judge(history):
    """Each kind of breach, with its cases."""
    parts = {part.id: part for part in history.parts}
    judged = [(result, _truth(history, parts, result)) for result in history.stored if _is_completed(result)]
    return {
        "false passes": [_shown(it, truth) for it, truth in judged if it["verdict"] == "pass" and not _good(it, truth)],
        "wrong fails": [_shown(it, truth) for it, truth in judged if it["verdict"] == "fail" and not _bad(it, truth)],
        "wrong values": [_shown(it, truth) for it, truth in judged if not _true_values(it, truth)],
        "announced results lost or changed": list(_lost(history)),
        "actions done twice": [*_parts_run_twice(history), *_steps_done_twice(history), *_commands_done_twice(history)],
        "commands answered wrongly": list(_commands_answered_wrongly(history)),
        "resources that grew": list(_grown(history.usage)),
        "crashes": history.crashes,
    }


def _is_completed(result):
    return result["verdict"] in ("pass", "fail")


def _truth(history, parts, result):
    """The values that each measurement really had during the run."""
    began, ended = (datetime.fromisoformat(result[key]).timestamp() for key in ("started", "finished"))
    truth = {}
    for name in _reported(result):
        if timeline := history.meters.get(name):
            first = bisect.bisect(timeline, began - _ROUNDING_OF_TIMES, key=itemgetter(0)) - 1
            last = bisect.bisect(timeline, ended + _ROUNDING_OF_TIMES, key=itemgetter(0))
            truth[name] = {value for _, value in timeline[max(first, 0) : last] if value is not None}
        else:
            truth[name] = {parts[result["part"]].sizes[name]}
    return truth


def _reported(result):
    """Lengths in counts. A mastering's correction is left out: the parts after it show whether it was right."""
    return {
        each["name"]: each["value"] and round(each["value"] * (10_000 if each["unit"] == "mm" else 1), 6)
        for each in result["measurements"]
        if each["name"] in LIMITS
    }


def _within(name, value):
    return value is not None and LIMITS[name][0] <= value <= LIMITS[name][1]


def _possible(result, truth):
    """A meter changes during a run. Of its true values, the one that was reported is the one to judge."""
    return {name: {value} & truth[name] or truth[name] for name, value in _reported(result).items()}.items()


def _good(result, truth):
    return all(any(_within(name, value) for value in values) for name, values in _possible(result, truth))


def _bad(result, truth):
    return any(not _within(name, value) for name, values in _possible(result, truth) for value in values)


def _true_values(result, truth):
    return all(value in truth[name] for name, value in _reported(result).items())


def _shown(result, truth):
    return f"{result['part'] or result['recipe']} at {result['finished']}: {_reported(result)}, and in truth {truth}"


def _lost(history):
    by_id, by_part = ({result[key]: result for result in history.stored} for key in ("id", "part"))
    for told in history.announcements:
        if (result := by_id.get(told.result_id) if told.result_id else by_part.get(told.part)) is None:
            yield f"{told} is not stored"
            continue
        kept = (result["id"], result["part"], result["verdict"], [each["value"] for each in result["measurements"]])
        if any(said not in (None, stored) for said, stored in zip(told, kept, strict=True)):
            yield f"{told} is stored as {kept}"
    if [result["sequence"] for result in history.stored] != list(range(1, len(history.stored) + 1)):
        yield "the stored results' sequence has a gap"


def _parts_run_twice(history):
    results = Counter(result["part"] for result in history.stored if result["part"])
    return (f"{part} has {count} results" for part, count in results.items() if count > 1)


def _steps_done_twice(history):
    """A run that a kill cut off may be asked for again, and a failed run's last command may land after its end."""
    completed = {result["part"] for result in history.stored if _is_completed(result)}
    in_flight = defaultdict(int)
    for part in history.parts:
        spare = len(part.lives) + in_flight[part.recipe] - part.actions
        if spare < 0:
            yield f"the unit carried out a step {part.actions} times for {part.id}"
        in_flight[part.recipe] = spare > 0 and part.id not in completed


def _commands_done_twice(history):
    return (f"{action.what} was done {action.times_done} times" for action in history.actions if action.times_done > 1)


def _commands_answered_wrongly(history):
    for action in history.actions:
        if action.answer in (NOT_CARRIED_OUT if action.times_done else ("Good",)):
            yield f"{action.what} was answered {action.answer}, and done {action.times_done} times"


def usage_after_warm_up(usage):
    """Each resource over the second and over the last quarter of the stretch without kills."""
    quarter = len(usage) // 4
    early, late = usage[quarter : 2 * quarter], usage[-quarter:]
    return {
        name: [level(getattr(sample, name) for sample in samples) for samples in (early, late)]
        for name, level in _LEVELS.items()
        if quarter
    }


def _grown(usage):
    if not (levels := usage_after_warm_up(usage)):
        yield "too few samples were taken to tell"
        return
    warm = usage[-1].time - usage[0].time >= _LONG_ENOUGH_TO_WARM_UP
    for name, (early, late) in levels.items():
        if late - early > (_MOST_GROWTH if warm else _MOST_GROWTH_WHILE_WARMING_UP)[name]:
            yield f"{name} went from {early:.0f} to {late:.0f}"
