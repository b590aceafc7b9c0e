"""An operator's day, in a real browser."""

import csv
import re

import psutil
import pytest
import pytest_asyncio
from playwright.async_api import expect

from controller.mg80.commands import SET_PAUSE
from controller.results.store import Query
from controller.station.users import Users
from controller.web import limits
from tests.commands import running
from tests.interop.browser import PATIENT, chromium, screen
from tests.results.samples import add_values
from tests.rig import example, let_go, rig
from tests.waiting import until
from tests.web.line import GOOD, HELD_SHAFT, MARGINAL, SHAFT, TOO_LARGE, YEARLY, line

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.timeout(300)]


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    async with chromium() as browser:
        yield browser


@pytest.fixture(autouse=True)
def patient_controller(monkeypatch):
    monkeypatch.setattr(limits, "REQUEST_AGE_SECONDS", 600)


def pull_cable(sim):
    """The driver learns of it at once, and not only after its patient time-out."""
    sim.drop_connections()
    sim.unplug()


def stored_parts(shop):
    return [result.part for result in shop.station.results.find(Query())]


async def test_part_after_part_is_scanned_and_judged_without_touching_the_screen(browser, tmp_path):
    async with line(tmp_path) as shop, screen(browser, shop.server.url, "recipes/shaft") as at:
        parts = [("P1", GOOD, "pass", "12.0031", ""), ("P2", TOO_LARGE, "fail", "12.0101", "Out of limits: Diameter")]
        for part, size, verdict, value, cause in [*parts, ("P3", MARGINAL, "pass", "12.0090", "Marginal: Diameter")]:
            shop.plant.sim.place({1: size})
            await at.scan(part)
            await at.shows(verdict, part)
            await expect(at.sign).to_contain_text(re.compile(rf"{verdict}{part}\d+ (s|min) ago{cause}$", re.I))
            await expect(at.page.locator(".band-row .value")).to_have_text(f"{value}mm")
            needle = await at.page.locator(".needle").get_attribute("x1")
            upper_limit = await at.page.locator(".track .limit").last.get_attribute("x1")
            assert (float(needle[:-1]) > float(upper_limit[:-1])) == (verdict == "fail")
        await at.open("")
        await at.shows("pass", "P3")
        await expect(at.page.locator(".yield")).to_contain_text("66.6 %")
        await at.scan("P4")
        await expect(at.page.get_by_role("alert")).to_contain_text("That scan was not measured")
        assert stored_parts(shop) == ["P1", "P2", "P3"]


async def test_a_double_scan_or_tap_runs_once(browser, tmp_path):
    async with line(tmp_path) as shop, screen(browser, shop.server.url, "recipes/shaft") as at:
        await at.scan("P1\n\nP1")
        await at.shows("pass", "P1")
        await at.scan("P1")
        await expect(at.page.get_by_role("alert")).to_contain_text("taken for a repeat")
        await at.page.get_by_label("Part number").fill("P2")
        await at.page.get_by_role("button", name="Run").dblclick()
        await at.shows("pass", "P2")
        await at.scan("P3")
        await at.shows("pass", "P3")
        assert stored_parts(shop) == ["P1", "P2", "P3"]


async def test_a_pass_is_never_shown_for_a_part_that_is_running_or_was_refused(browser, tmp_path):
    async with line(tmp_path, {"shaft": HELD_SHAFT}) as shop, screen(browser, shop.server.url, "recipes/shaft") as at:
        await at.scan("P1")
        await until(lambda: shop.station.recipes["shaft"].busy)
        await at.scan("P2")
        await at.shows("refused", "P2")
        let_go(shop.plant.sim)
        await expect(at.page.locator(".earlier")).to_contain_text("P1 · pass")
        await at.hears_again()
        await at.shows("refused", "P2")
        await expect(at.page.locator(".needle")).to_have_count(0)
        await shop.plant.run("shaft", "from the PLC")
        await at.shows("pass", "from the PLC")

        shop.plant.sim.set_inputs(1, 0xFF)
        await until(lambda: shop.station.units["G1"].snapshot.io(1).value.inputs == 0xFF)
        await at.scan("P2")
        await at.shows("running", "P2")
        await expect(at.page.locator(".station .pass")).to_have_count(0)
        await at.press("Abort")
        await at.shows("aborted", "P2")


async def test_a_scan_whose_answer_is_lost_does_not_leave_the_last_pass_standing(browser, tmp_path):
    async with line(tmp_path) as shop, screen(browser, shop.server.url, "recipes/shaft") as at:
        await at.scan("P1")
        await at.shows("pass", "P1")
        await at.page.route("**/run", lambda route: route.abort("connectionreset"), times=1)
        await at.scan("P2")
        await at.shows("unknown", "P2")
        await at.hears_again()
        await expect(at.sign).to_contain_text(re.compile("No answer.*Measure this part again"))
        await expect(at.page.locator(".needle")).to_have_count(0)
        await at.scan("P2")
        await at.shows("pass", "P2")


async def test_a_held_value_does_not_look_live(browser, tmp_path):
    async with line(tmp_path) as shop, screen(browser, shop.server.url, "units/G1") as at:
        await shop.station.units["G1"].execute(SET_PAUSE, "A", True)
        await expect(at.page.locator(".paused")).to_have_text(["Aaxis 112.0031mmAxis paused", "12.0031mmAxis paused"])
        await shop.station.units["G1"].execute(SET_PAUSE, "A", False)
        await expect(at.page.locator(".paused")).to_have_count(0)


async def test_an_old_pass_gives_way_when_the_recipe_is_not_ready(browser, tmp_path):
    recipes = {
        "thickness": example("thickness").replace("max_parts: 500", "max_parts: 1"),
        "thickness-master": example("thickness-master"),
    }
    async with line(tmp_path, recipes) as shop:
        shop.plant.sim.load_master()
        await shop.plant.run("thickness-master")
        await shop.plant.run("thickness", "the last one")
        for just_measured, state in ((600_000, "pass"), (0, "unready")):
            async with screen(browser, shop.server.url, timing=PATIENT | {"JUST_MEASURED_MS": just_measured}) as at:
                tile = at.page.locator("[data-recipe=thickness]")
                await expect(tile.locator(".sign")).to_have_attribute("data-state", state)
                await expect(tile).to_contain_text("Mastering due")


async def test_a_unit_drops_out_and_returns(browser, tmp_path):
    async with line(tmp_path, bus="polled") as shop, screen(browser, shop.server.url, "units/G1") as at:
        frame, trace = at.page.locator("[data-frame=A]"), at.page.locator(".trace")
        await expect(frame).to_have_text("Aaxis 112.0031mmCurrentZone 0")
        pull_cable(shop.plant.sim)
        await expect(at.page.locator(".frame[data-quality=bad]")).to_have_count(16)
        await expect(frame).to_have_text("Aaxis 1—Not connected")
        shop.plant.sim.place({1: MARGINAL})
        shop.plant.sim.plug_in()
        await expect(frame).to_contain_text("12.0090")
        await expect(trace).to_contain_text("Spread0.0059")
        await expect(trace.locator(".curve")).to_have_attribute("d", re.compile("^M.*M"))

        await at.open("recipes/shaft")
        pull_cable(shop.plant.sim)
        await at.shows("unready")
        await at.scan("P1")
        await at.shows("error", "P1")
        await at.open("")
        await expect(at.page.locator(".device")).to_have_text("G1Lost")
        await expect(at.page.locator(".alarm.urgent")).to_contain_text("G1 is not connected")
        shop.plant.sim.plug_in()
        await expect(at.page.locator(".device")).to_have_text("G1Connected")

        await at.open("alarms")
        await at.press("Acknowledge")
        await expect(at.page.locator("main")).to_contain_text("No alarms")


async def test_a_meter_shows_its_points_and_none_once_it_is_lost(browser, tmp_path):
    async with line(tmp_path, {}, units=0, meters=True) as shop, screen(browser, shop.server.url, "devices") as at:
        await at.page.get_by_label("Find by name").fill("rin")
        await at.page.locator(".device").click()
        reading = at.page.locator("[data-point=Resistivity] .reading")
        await expect(reading).to_have_text("17.25MΩ·cm")
        await shop.plant.servers["Rinse"].unplug()
        await expect(at.page.get_by_role("alert")).to_contain_text("Not connected")
        await expect(reading).to_have_text("—")


async def test_an_alarm_is_marked_while_its_device_cannot_tell(browser, tmp_path):
    async with line(tmp_path, {}, units=0, meters=True) as shop, screen(browser, shop.server.url, "alarms") as at:
        shop.plant.sims["Gas"].percent = 30
        alarm = at.page.locator(".alarm").first
        await expect(alarm).to_contain_text("Meters.Gas")
        await expect(alarm).not_to_contain_text("last known state")
        await shop.plant.servers["Gas"].unplug()
        await expect(alarm).to_contain_text("last known state")
        await shop.plant.servers["Gas"].plug_in()
        await expect(alarm).not_to_contain_text("last known state")


async def test_an_observer_is_refused_and_an_operator_is_not(browser, tmp_path):
    async with (
        line(tmp_path, {"shaft": SHAFT + YEARLY}, web={}) as shop,
        screen(browser, shop.server.url, "recipes/shaft") as at,
    ):
        await shop.plant.run("shaft", "earlier")
        await at.sign_in("observer", "a guess")
        await expect(at.page.get_by_role("alert")).to_have_text("Wrong user name or password")
        await at.sign_in("observer")
        await at.shows("pass", "earlier")
        await at.scan("P1")
        await at.shows("refused", "P1")
        await expect(at.sign).to_contain_text("needs the role operator")
        assert ("observer", "run", "Recipes.shaft", "refused") in await shop.audited()

        await at.press("Sign out")
        await at.sign_in("operator")
        await at.press("Suspend schedule")
        await expect(at.page.locator(".run")).to_contain_text("Schedule suspended")
        await at.press("Resume schedule")
        await expect(at.page.locator(".run")).to_contain_text("Next run")
        await at.scan("P1")
        await at.shows("pass", "P1")
        assert stored_parts(shop) == ["earlier", "P1"]

        Users(tmp_path / "data").remove("operator")
        await expect(at.page.get_by_label("Password")).to_be_visible()
        await expect(at.sign).to_have_count(0)


async def test_markup_in_a_part_number_stays_text(browser, tmp_path):
    part = '<img src=x onerror="alert(1)"><b>軸</b>&amp;'
    async with line(tmp_path, {"軸": SHAFT}) as shop, screen(browser, shop.server.url) as at:
        await at.page.get_by_role("link", name="軸").click()
        await expect(at.page.get_by_label("Part number")).to_be_visible()
        await at.scan(part)
        await at.shows("pass", part)
        await expect(at.page.locator("td.part")).to_have_text(part)
        await expect(at.page.locator("circle title")).to_contain_text(part)
        await expect(at.page.locator("img, bdi *")).to_have_count(0)
        await at.open("")
        await at.shows("pass", part)


async def test_charts_filter_and_download(browser, tmp_path):
    async with line(tmp_path) as shop:
        add_values(shop.station.results, [12.0] * 3, high=12.02)
        add_values(shop.station.results, [11.999, 12.001, 12.0] * 13 + [12.015])
        async with screen(browser, shop.server.url, "recipes/shaft", locale="en-GB") as at:
            process = at.page.locator(".process")
            await expect(process.locator("circle")).to_have_count(40)
            await expect(process.locator("circle.beyond")).to_have_count(1)
            await expect(process.locator(".bin.beyond title", has_text=re.compile("^1 "))).to_have_count(1)
            for text in ("The limits changed", "max 12.02 mm", "Nelson rule 1", "Mean12.0004", "Pp1.33"):
                await expect(process).to_contain_text(text)
            await at.press("X-bar / R")
            await expect(process.locator("circle")).to_have_count(16)

            await at.press("Fail")
            await expect(at.page.locator("tbody tr")).to_have_count(1)
            async with at.page.expect_download() as download:
                await at.page.get_by_role("link", name="CSV").click()
            text = (await (await download.value).path()).read_text(encoding="utf-8-sig")
            assert [row["verdict"] for row in csv.DictReader(text.splitlines())] == ["fail"]

            await at.page.get_by_placeholder("Whole part number").click()
            await at.scan("P9")
            await expect(at.page.get_by_text("No result matches")).to_be_visible()
            await expect(at.page.get_by_text("A scan now is not measured")).to_be_visible()


async def test_no_value_looks_good_while_the_controller_is_gone(browser, tmp_path):
    async with line(tmp_path) as shop, screen(browser, shop.server.url, "units/G1") as at:
        await expect(at.page.locator(".frame[data-quality=good]")).to_have_count(16)
        await shop.server.stop()
        await expect(at.page.get_by_role("alert")).to_contain_text("No connection to the controller")
        await expect(at.page.locator(".reading")).to_have_text(["—"] * 17)


async def test_a_frozen_controller_is_noticed_and_a_scan_meanwhile_is_never_run(browser, tmp_path):
    # No request fails or times out here, so only the page's own freshness limit can notice.
    timing = {name: value for name, value in PATIENT.items() if name != "FRESH_MS"}
    async with rig(tmp_path, {"shaft": SHAFT}, web={"listen": "127.0.0.1:0", "anonymous": "operator"}) as plant:
        plant.sim.place({1: GOOD})
        await plant.run("shaft", "P1")
        await plant.stop()
        async with running("serve", plant.file) as process:
            url, controller = re.search(r"http://\S+/", process.ready)[0], psutil.Process(process.pid)
            async with screen(browser, url, "recipes/shaft", timing=timing) as at:
                await at.shows("pass", "P1")
                controller.suspend()
                try:
                    # After this, no answer that is still on its way can count as fresh.
                    await at.page.evaluate("new Promise((resolve) => setTimeout(resolve, 2500))")
                    await at.shows("offline")
                    await expect(at.page.locator(".station .pass")).to_have_count(0)
                    await at.scan("P2")
                finally:
                    controller.resume()
                await at.shows("refused", "P2")
                await expect(at.page.locator("td.part")).to_have_text(["P1"])


async def test_every_view_fits_a_tablet_with_targets_for_a_finger(browser, tmp_path):
    recipes = {name: example(name) for name in ("washed-shaft", "sorting", "rinse-and-gas")}
    tablet = {"viewport": {"width": 768, "height": 1024}, "has_touch": True, "color_scheme": "dark"}
    measure = """() => [
        document.documentElement.scrollWidth - innerWidth,
        [...document.querySelectorAll("a, button, input")]
            .filter((target) => target.offsetParent && target.getBoundingClientRect().height < 44)
            .map((target) => target.outerHTML),
    ]"""
    async with line(tmp_path, recipes, meters=True) as shop, screen(browser, shop.server.url, **tablet) as at:
        for recipe in recipes:
            await shop.plant.run(recipe, "W" * 128)
        for view in ("", *(f"recipes/{name}" for name in recipes), "devices", "units/G1", "meters/Gas", "alarms"):
            await at.open(view)
            await expect(at.page.locator("tbody tr" if "recipes" in view else "main .panel").first).to_be_visible()
            assert await at.page.evaluate(measure) == [0, []], view
