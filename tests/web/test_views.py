import json

from controller.mg80.commands import SET_FORMULA, SET_PAUSE
from controller.station.alarms import AlarmKind
from tests.results.samples import add_values
from tests.rig import example
from tests.waiting import until
from tests.web.line import GOOD, TOO_LARGE, line


async def test_the_overview_gives_the_verdict_with_its_part_and_cause_and_the_yield(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        for part, size in enumerate((GOOD, GOOD, GOOD, TOO_LARGE)):
            shop.plant.sim.place({1: size})
            await shop.plant.run("shaft", f"P{part}")
        last = (await visitor.view("overview"))["recipes"][0]["last"]
        assert (last["part"], last["verdict"], last["measurements"][0]["name"]) == ("P3", "fail", "Diameter")
        recent = ["pass", "pass", "pass", "fail"]
        assert await visitor.view("yields") == {"shaft": {"share": 0.75, "judged": 4, "recent": recent}}


async def test_the_overview_shows_mastering(tmp_path):
    async with line(tmp_path, {name: example(name) for name in ("thickness", "thickness-master")}) as shop:
        visitor = await shop.visitor()
        before = (await visitor.view("overview"))["recipes"][0]
        shop.plant.sim.load_master()
        await shop.plant.run("thickness-master")
        after = (await visitor.view("overview"))["recipes"][0]
    assert (before["ready"], before["mastering"]["due"]) == (False, True)
    assert (after["ready"], after["mastering"]["due"], after["mastering"]["parts_left"]) == (True, False, 500)


async def test_a_frame_has_its_value_zone_and_mode_until_its_axis_fails(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        await shop.plant.run("shaft")
        frames = (await visitor.view("units/G1"))["unit"]["frames"]
        assert "".join(frame["name"] for frame in frames) == "ABCDEFGHIJKLMNOP"
        assert [frames[0][key] for key in ("value", "quality", "zone", "mode")] == [12.0031, "good", 0, "Current"]
        shop.plant.sim.fail_axis(1)
        await until(lambda: shop.plant.active_alarms(AlarmKind.AXIS_ERROR))
        first, second = (await visitor.view("units/G1"))["unit"]["frames"][:2]
        assert (first["value"], first["quality"], first["zone"], second["quality"]) == (None, "bad", None, "good")
        assert (await visitor.view("devices"))["devices"]["shown"][0]["health"] == "fault"


async def test_frames_on_a_paused_axis_are_marked(tmp_path):
    async with line(tmp_path) as shop:
        visitor, unit = await shop.visitor(), shop.station.units["G1"]
        await unit.execute(SET_FORMULA, "C", 3, -1)
        for paused, marked in ((True, ["A", "C"]), (False, [])):
            await unit.execute(SET_PAUSE, "A", paused)
            await unit.fresh_snapshot()
            frames = (await visitor.view("units/G1"))["unit"]["frames"]
            assert [frame["name"] for frame in frames if frame["paused"]] == marked


async def test_a_meters_points_have_units_and_a_bad_one_has_no_number(tmp_path):
    async with line(tmp_path, {}, units=0, meters=True) as shop:
        visitor, gas = await shop.visitor(), shop.plant.sims["Gas"]

        async def point(meter, name):
            return next(
                each for each in (await visitor.view(f"meters/{meter}"))["meter"]["points"] if each["name"] == name
            )

        resistivity = await point("Rinse", "Resistivity")
        assert [resistivity[key] for key in ("value", "unit", "quality")] == ["17.25", "MΩ·cm", "good"]
        assert (await point("Rinse", "Unit"))["value"] == "MΩ·cm"
        gas.percent = 30
        await until(lambda: shop.plant.active_alarms(AlarmKind.GAS))
        assert (await point("Gas", "Alarm1"))["alarm"]
        gas.sensor_fault = True
        await until(lambda: not shop.station.meters["Gas"].reading("Concentration").good)
        concentration = await point("Gas", "Concentration")
        assert (concentration["value"], concentration["quality"]) == (None, "bad")


async def test_statistics_come_one_measurement_at_a_time(tmp_path):
    async with line(tmp_path) as shop:
        add_values(shop.station.results, [11.998, 12.002] * 15)
        report = await (await shop.visitor()).view("recipes/shaft/statistics?measurement=Diameter")
    measurement = report["measurement"]
    assert (report["names"], len(measurement["individuals"]["points"])) == (["Diameter"], 30)
    assert round(measurement["pp"], 2) == 1.64


async def test_the_overview_of_a_large_plant_stays_small_and_puts_trouble_first(tmp_path):
    async with line(tmp_path, units=10, unit={"interval": "100 ms"}) as shop:
        visitor = await shop.visitor()
        for number in range(1, 256):
            for axis in range(1, 17):
                shop.station.alarms.set(AlarmKind.AXIS_ERROR, f"Units.G10.Axes.{axis}", "an error", str(number))
        overview, alarms, devices = [await visitor.view(name) for name in ("overview", "alarms", "devices")]
    assert len(json.dumps(overview)) < 4000
    assert [device["name"] for device in overview["devices"]["shown"]][:2] == ["G10", "G1"]
    assert (alarms["alarms"]["total"], len(alarms["alarms"]["shown"])) == (4080, 300)
    assert [device["name"] for device in devices["devices"]["shown"]] == [f"G{n}" for n in range(1, 11)]


async def test_a_view_of_something_that_does_not_exist_says_so(tmp_path):
    async with line(tmp_path) as shop:
        answer = await (await shop.visitor()).get("/api/views/units/g1")
    assert answer == (404, {"error": "there is no unit 'g1'. Did you mean 'G1'?"})
