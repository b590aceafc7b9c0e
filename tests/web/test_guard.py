import socket

import pytest

from tests.web.line import PASSWORD, line

RUN = "/api/recipes/shaft/run"


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
        {"Content-Type": "text/plain"},
        {"Content-Type": "application/x-www-form-urlencoded"},
        {"Host": "other.example", "Origin": "http://other.example", "Sec-Fetch-Site": "same-origin"},
    ],
    ids=str,
)
async def test_another_site_can_neither_run_a_part_nor_sign_in(tmp_path, headers):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        assert (await visitor.post(RUN, headers, part="P1"))[0] == 403
        assert (await visitor.post("/api/sign-in", headers, user="operator", password=PASSWORD))[0] == 403
        assert shop.station.recipes["shaft"].result_count == 0
        assert ("", "request", f"POST {RUN}", "refused") in await shop.audited()


async def test_another_site_may_link_to_the_page_but_gets_no_data_and_no_consent(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor(headers={"Sec-Fetch-Site": "cross-site"})
        async with visitor.http.get("/") as page, visitor.http.options(RUN) as preflight:
            assert (page.status, preflight.status) == (200, 403)
            assert "Access-Control-Allow-Origin" not in preflight.headers
        assert (await visitor.get("/api/recipes/shaft/results/download"))[0] == 403


async def test_only_this_hosts_names_and_the_listed_ones_are_served(tmp_path):
    ours = ["localhost", "127.0.0.1:80", "[::1]:8080", "Line-1.Example:8443", "line-1.example.", socket.gethostname()]
    foreign = ["other.example", "line-1.example.other.example", "localhost.other.example", "a@localhost", "192.0.2.1"]
    async with line(tmp_path, {}, units=0, web={"hosts": ["line-1.example"]}) as shop:
        visitor = await shop.visitor()
        answers = {host: await visitor.get("/healthz", headers={"Host": host}) for host in (*ours, *foreign)}
    assert [host for host, (status, _) in answers.items() if status == 200] == ours
    assert "Add it to web.hosts" in answers["other.example"][1]["error"]


async def test_nothing_changes_by_a_get(tmp_path):
    async with line(tmp_path) as shop:
        assert (await (await shop.visitor()).get(RUN))[0] == 405


async def test_every_answer_forbids_foreign_code_and_framing(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        for path in ("/", "/page/main.js", "/api/views/overview", "/api/recipes/shaft/results/download", "/nothing"):
            async with visitor.http.get(path) as response:
                policy = response.headers["Content-Security-Policy"]
                assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy
                assert response.headers["X-Content-Type-Options"] == "nosniff"
