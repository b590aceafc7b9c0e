"""A mastering recipe, and one that requires it."""

from controller.results.model import Verdict
from controller.station.alarms import AlarmKind
from tests.rig import FRAME
from tests.waiting import until

MASTER = FRAME + "steps: [{master: {Drift: {frame: f, size: 12 mm, max_drift: 5 um}}}]"


def recipes(requirement="{}", first_step="{wait: 0 s}"):
    measure = "{measure: {Size: {frame: f, nominal: 12 mm, tolerance: 10 um}}}"
    return {"master": MASTER, "part": f"{FRAME}mastering: {requirement}\nsteps: [{first_step}, {measure}]"}


async def assert_due(plant, reason):
    live = plant.station.recipes["part"]
    await until(lambda: reason in live.not_ready_reason)
    await until(lambda: [alarm for alarm in plant.active_alarms(AlarmKind.MASTERING_DUE) if reason in alarm.message])
    result = await plant.run("part")
    assert (result.verdict, result.measurements[0].value) == (Verdict.ERROR, None)
    assert reason in result.error
