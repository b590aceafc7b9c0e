import pytest

from controller.results.model import Verdict
from controller.sim.mg80.parts import Part
from tests.rig import example, rig
from tests.waiting import until

RINSE = "steps: [{measure: {Rinse: {meter: Rinse.Resistivity, min: 15 MΩ·cm}}}]"


async def test_a_point_is_read_after_the_step_began_and_passes_on_its_limit(tmp_path):
    async with rig(tmp_path, {"r": RINSE}, units=0, meters=True) as plant:
        for resistivity, verdict in [(15.0, Verdict.PASS), (14.99, Verdict.FAIL), (15.01, Verdict.PASS)]:
            plant.sims["Rinse"].resistivity = resistivity
            result = await plant.run("r")
            assert (result.verdict, result.measurements[0].value) == (verdict, resistivity)


async def test_a_meter_switched_to_another_unit_is_converted(tmp_path):
    async with rig(tmp_path, {"r": RINSE}, units=0, meters=True) as plant:
        plant.sims["Rinse"].resistivity = 0.15
        plant.sims["Rinse"].at_keypad(unit=1, measuring_range=2)
        result = await plant.run("r")
    assert (result.verdict, result.measurements[0].value, result.measurements[0].unit) == (Verdict.FAIL, 0.15, "MΩ·cm")


async def test_a_unit_that_cannot_be_converted_makes_an_error(tmp_path):
    text = "steps: [{measure: {Gas: {meter: Gas.Concentration, max: 50 %LEL}}}]"
    async with rig(tmp_path, {"r": text}, units=0, meters=True) as plant:
        result = await plant.run("r")
    assert result.verdict is Verdict.ERROR
    assert "cannot be converted to %LEL" in result.error


@pytest.mark.parametrize("state", ["warming_up", "sensor_fault"])
async def test_a_reading_that_is_not_good_makes_an_error(tmp_path, state):
    async with rig(tmp_path, {"rinse-and-gas": example("rinse-and-gas")}, units=0, meters=True) as plant:
        assert (await plant.run("rinse-and-gas")).verdict is Verdict.PASS
        setattr(plant.sims["Gas"], state, True)
        result = await plant.run("rinse-and-gas")
    assert (result.verdict, result.measurements[1].value, result.measurements[1].retried) == (
        Verdict.ERROR,
        None,
        (None,),
    )


async def test_a_lost_meter_makes_an_error_and_the_recipe_not_ready(tmp_path):
    async with rig(tmp_path, {"r": RINSE}, units=0, meters=True) as plant:
        await plant.servers["Rinse"].unplug()
        assert (await plant.run("r")).verdict is Verdict.ERROR
        await until(lambda: plant.station.recipes["r"].not_ready_reason.startswith("Rinse is not connected"))


async def test_a_recipe_sets_a_point_once_and_waits_for_another(tmp_path):
    text = """
steps:
  - set: {Rinse.Evt1Action: 1, Rinse.Evt1Value: 15500 kΩ·cm}
  - wait_until: {meter: Rinse.Resistivity, min: 18 MΩ·cm, timeout: 60 s}
"""
    async with rig(tmp_path, {"r": text}, units=0, meters=True) as plant:
        rinse = plant.sims["Rinse"]
        running = plant.station.start_run(plant.caller, "r")
        await until(lambda: rinse.items[0x06] == 1550)
        assert plant.station.recipes["r"].busy
        rinse.resistivity = 18.2
        assert (await running.result()).verdict is Verdict.NONE
        await plant.run("r")
        assert len(rinse.writes) == 2


async def test_gauges_and_meters_together_with_temperature_compensation(tmp_path):
    async with rig(tmp_path, {"washed-shaft": example("washed-shaft")}, meters=True) as plant:
        plant.sim.load_part(Part(diameter=120_110, far_diameter=120_100))
        for temperature, verdict, diameter in [(20, Verdict.FAIL, 12.011), (30, Verdict.PASS, 12.011 / 1.000115)]:
            plant.sims["Oven"].channels[1] = temperature
            result = await plant.run("washed-shaft")
            values = {each.name: each.value for each in result.measurements}
            assert (result.verdict, values["Diameter"], values["Taper"]) == (verdict, pytest.approx(diameter), 0.001)
