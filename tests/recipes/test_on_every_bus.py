"""No recipe can tell the bus."""

from controller.results.model import Verdict
from controller.sim.mg80.parts import Part
from tests.buses import on_every_bus
from tests.rig import example, rig
from tests.waiting import until

GAP = """
frames: {gap: {unit: G1, frame: K, axes: 1 - 2, comparator: {set: 3, thresholds: [-1 mm, 1 mm]}}}
steps:
  - measure: {Gap: {frame: gap, nominal: 0.3 mm, tolerance: [-0.1 mm, +0.2 mm]}}
"""
PEAKS = """
frames: {f: {unit: G1, frame: A, axes: 1}}
steps:
  - preset: {f: 5 mm}
  - start: f
  - wait_until: {input: G1.1.0, timeout: 60 s}
  - pause: f
  - measure:
      Now: {frame: f}
      Most: {frame: f, mode: maximum}
      Least: {frame: f, mode: minimum}
      Span: {frame: f, mode: peak-to-peak, max: 1 mm}
"""


@on_every_bus
async def test_a_value_on_a_limit_passes_and_one_count_beyond_fails(tmp_path, bus):
    async with rig(tmp_path, {"gap": GAP}, bus=bus) as plant:
        for counts, verdict in [(2000, "pass"), (1999, "fail"), (5000, "pass"), (5001, "fail")]:
            plant.sim.place({1: 70_000 + counts, 2: 70_000})
            result = await plant.run("gap")
            [gap] = result.measurements
            assert (result.verdict.label, gap.value, gap.min, gap.max, gap.zone) == (verdict, counts / 1e4, 0.2, 0.5, 1)


@on_every_bus
async def test_peaks_are_held_and_no_frame_stays_paused(tmp_path, bus):
    async with rig(tmp_path, {"peaks": PEAKS}, bus=bus) as plant:
        plant.sim.move(1, 9000)
        running = plant.station.start_run(plant.caller, "peaks")
        await until(lambda: plant.sim.times_carried_out(0x1F))
        for position in (9070, 8980, 9010):
            plant.sim.move(1, position)
        plant.sim.set_inputs(1, 0b1111_1110)
        result = await running.result()
        assert [each.value for each in result.measurements] == [5.001, 5.007, 4.998, 0.009]
        assert (result.verdict, plant.sim.paused_frames()) == (Verdict.PASS, [])


@on_every_bus
async def test_settings_are_sent_once_and_again_after_a_power_cycle(tmp_path, bus):
    async with rig(tmp_path, {"shaft": example("shaft")}, bus=bus) as plant:
        sim, unit = plant.sim, plant.station.units["G1"]
        sim.load_part(Part(diameter=120_031))
        first = await plant.run("shaft")
        assert (first.verdict, first.measurements[0].value) == (Verdict.PASS, 12.0031)

        before = len(sim.changes())
        await plant.run("shaft")
        assert [(each.code, each.data[:2].rstrip(b"\0")) for each in sim.changes()[before:]] == [
            (0x1F, b"1"), (0x20, b"01"), (0x20, b"11"), (0x20, b"00"), (0x20, b"10"),
        ]  # fmt: skip

        sim.power_cycle()
        await until(lambda: unit.diagnostics.connections == 2, 40)
        again = await plant.run("shaft")
        assert (again.verdict, again.measurements[0].value, again.measurements[0].zone) == (Verdict.PASS, 12.0031, 1)


@on_every_bus
async def test_a_power_cycle_during_a_run_is_an_error(tmp_path, bus):
    async with rig(tmp_path, {"peaks": PEAKS}, bus=bus) as plant:
        running = plant.station.start_run(plant.caller, "peaks")
        await until(lambda: plant.sim.times_carried_out(0x1F))
        plant.sim.power_cycle()
        await until(lambda: plant.station.units["G1"].diagnostics.connections == 2, 40)
        plant.sim.set_inputs(1, 0)
        result = await running.result()
        assert result.verdict is Verdict.ERROR
        assert all(each.value is None for each in result.measurements)
