import base64

from prometheus_client.parser import text_string_to_metric_families

from controller.core.resources import shipped
from controller.station.alarms import AlarmKind
from tests.waiting import until
from tests.web.line import PASSWORD, TOO_LARGE, line


async def scrape(visitor):
    async with visitor.http.get("/metrics") as response:
        assert response.headers["Content-Type"] == "text/plain; version=0.0.4; charset=utf-8"
        families = text_string_to_metric_families(await response.text())
    return {(sample.name, *sample.labels.values()): sample.value for family in families for sample in family.samples}


async def test_health_needs_no_sign_in_and_fails_only_when_results_cannot_be_stored(tmp_path):
    async with line(tmp_path, web={}) as shop:
        stranger = await shop.visitor()
        assert await stranger.get("/healthz") == (200, {"status": "ok"})
        shop.station.alarms.set(AlarmKind.DEVICE_LOST, "Units.G1", "G1 is not connected")
        assert await stranger.get("/healthz") == (200, {"status": "degraded"})
        shop.station.alarms.set(AlarmKind.STORE, "Station", "the disk is full")
        assert await stranger.get("/healthz") == (503, {"status": "failing"})


async def test_prometheus_reads_the_metrics(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor("observer")
        await shop.plant.run("shaft")
        shop.plant.sim.place({1: TOO_LARGE})
        await shop.plant.run("shaft")
        last = await shop.plant.run("shaft")
        shop.plant.sim.fail_axis(2)
        await until(shop.plant.active_alarms)
        metrics = await scrape(visitor)
    assert [metrics["gaugectl_results_total", "shaft", verdict] for verdict in ("pass", "fail", "error")] == [1, 2, 0]
    assert metrics["gaugectl_recipe_last_result_timestamp_seconds", "shaft"] == last.finished.timestamp()
    assert metrics["gaugectl_device_connected", "unit", "G1"] == 1
    assert metrics["gaugectl_unit_good_frames", "G1"] == 15
    assert metrics["gaugectl_alarms_active", "axis-error"] == 1
    assert metrics[("gaugectl_web_sessions",)] == 1
    manual = (shipped("recipes").parent / "docs" / "page.md").read_text(encoding="utf-8")
    assert [name for name, *_ in metrics if f"`{name}`" not in manual] == []


async def test_a_locked_plants_metrics_take_a_user_and_password(tmp_path):
    def basic(credentials):
        return f"Basic {base64.b64encode(credentials.encode()).decode()}"

    async with line(tmp_path, {}, units=0, web={}) as shop:
        for header in ("", "Basic", "Basic !", "Bearer abcd", basic("observer"), basic("observer:a guess")):
            async with (await shop.visitor()).http.get("/metrics", headers={"Authorization": header}) as response:
                assert (response.status, response.headers["WWW-Authenticate"][:5]) == (401, "Basic")
        scraper = await shop.visitor(headers={"Authorization": basic(f"observer:{PASSWORD}")})
        assert (await scrape(scraper))[("gaugectl_web_sessions",)] == 0
        assert (await scraper.get("/api/views/overview"))[0] == 401
