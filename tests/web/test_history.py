import csv
import io
import itertools
import json
import threading

import aiohttp
import pytest

from controller.core.errors import StoreError
from controller.station.users import Users
from controller.web import history, limits
from tests.results.samples import add_all, diameter, result
from tests.waiting import until
from tests.web.line import SHAFT, line

RESULTS = "/api/recipes/shaft/results"
DOWNLOAD = f"{RESULTS}/download"


def store_parts(shop, count):
    """One an hour from 21:00 on 25 January in Tokyo. Every tenth fails."""
    sizes = (12.02 if n % 10 == 9 else 12.0 for n in range(count))
    add_all(shop.station.results, (result(diameter(size), part=f"P{n}", minute=60 * n) for n, size in enumerate(sizes)))


class EndlessExport:
    """Stands in for a store of any size."""

    def __init__(self, monkeypatch, failing_at=None):
        self.taken, self.threads, self._failing_at = 0, set(), failing_at
        monkeypatch.setattr(history, "export", self._chunks)

    def _chunks(self, *_):
        for number in itertools.count():
            if number == self._failing_at:
                raise StoreError("the disk has gone")
            self.taken += 1
            self.threads.add(threading.current_thread())
            yield b"x" * 32_768


async def drain(response):
    async for _ in response.content.iter_any():
        pass


async def test_results_are_filtered_and_paged(tmp_path):
    async with line(tmp_path, timezone="Asia/Tokyo") as shop:
        store_parts(shop, 20)
        visitor = await shop.visitor()

        async def found(**filters):
            _, page = await visitor.get(RESULTS, params=filters)
            return [int(each["part"][1:]) for each in page["results"]], page["more"]

        assert await found() == (list(range(19, 4, -1)), True)
        assert await found(before=6) == ([4, 3, 2, 1, 0], False)
        assert await found(verdict="Fail") == ([19, 9], False)
        assert await found(part="P1") == ([1], False)
        assert await found(part="' OR 1=1 --") == ([], False)
        assert await found(since="2026-01-25", until="2026-01-25") == ([2, 1, 0], False)


async def test_a_wrong_filter_is_refused_and_never_ignored(tmp_path):
    cases = {
        "verdict=passed": "'pass'",
        "since=1/2/26": "2026-01-05",
        "before=-1": "sequence",
        "prat=P1": "'part'",
        "format=xls": "csv",
    }
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        for query, advice in cases.items():
            status, refusal = await visitor.get(f"{DOWNLOAD}?{query}")
            assert status == 400 and advice in refusal["error"], refusal


async def test_a_download_holds_every_match_in_each_format(tmp_path):
    async with line(tmp_path) as shop:
        store_parts(shop, 1000)
        visitor, files = await shop.visitor(), {}
        for kind in ("csv", "json", "dfq"):
            async with visitor.http.get(DOWNLOAD, params={"format": kind, "verdict": "pass"}) as response:
                files[response.content_disposition.filename.rpartition(".")[2]] = (await response.read()).decode(
                    "utf-8-sig"
                )
    passed = [f"P{n}" for n in range(1000) if n % 10 != 9]
    assert [row["part"] for row in csv.DictReader(io.StringIO(files["csv"]))] == passed
    assert [json.loads(text)["part"] for text in files["jsonl"].splitlines()] == passed
    assert files["dfq"].startswith("K0100") and "P998" in files["dfq"]


async def test_a_download_is_named_after_its_recipe(tmp_path):
    async with (
        line(tmp_path, {"軸": SHAFT}) as shop,
        (await shop.visitor()).http.get("/api/recipes/軸/results/download") as response,
    ):
        assert response.content_disposition.filename.startswith("軸-2")


async def test_a_browser_that_stops_reading_holds_little_and_is_dropped(tmp_path, monkeypatch, caplog):
    export = EndlessExport(monkeypatch)
    monkeypatch.setattr(limits, "SEND_SECONDS", 1.0)
    async with line(tmp_path) as shop, (await shop.visitor()).http.get(DOWNLOAD) as response:
        await until(lambda: "the browser stopped reading" in caplog.text)
        assert export.taken < 2048  # No more than the sockets' own buffers can hold.
        assert threading.current_thread() not in export.threads
        with pytest.raises(aiohttp.ClientError):
            await drain(response)


async def test_a_fifth_download_waits_for_a_place(tmp_path, monkeypatch):
    EndlessExport(monkeypatch)
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        downloads = [await visitor.http.get(DOWNLOAD) for _ in range(5)]
        assert [response.status for response in downloads] == [200, 200, 200, 200, 429]
        assert (await visitor.get(RESULTS))[0] == 200
        downloads[0].close()

        async def accepted():
            async with visitor.http.get(DOWNLOAD) as response:
                return response.status == 200

        await until(accepted)


async def test_a_file_that_the_store_could_not_finish_does_not_look_whole(tmp_path, monkeypatch):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        EndlessExport(monkeypatch, failing_at=0)
        assert await visitor.get(DOWNLOAD) == (503, {"error": "the disk has gone"})
        EndlessExport(monkeypatch, failing_at=2)
        with pytest.raises(aiohttp.ClientError):
            await drain(await visitor.http.get(DOWNLOAD))


async def test_a_download_ends_when_its_user_is_removed(tmp_path, monkeypatch):
    EndlessExport(monkeypatch)
    async with line(tmp_path, web={}) as shop, (await shop.visitor("observer")).http.get(DOWNLOAD) as response:
        Users(tmp_path / "data").remove("observer")
        with pytest.raises(aiohttp.ClientError):
            await drain(response)
