"""The operator's page in headless Chromium."""

import re
import shutil
from contextlib import asynccontextmanager

from playwright.async_api import async_playwright, expect

from tests.web.line import PASSWORD

_QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]
_LONG = 600_000
PATIENT = dict.fromkeys(
    (
        "FRESH_MS",
        "GIVE_UP_MS",
        "ABANDON_MS",
        "REPEAT_MS",
        "SCAN_GAP_MS",
        "FILTER_IDLE_MS",
        "JUST_MEASURED_MS",
        "NOTICE_MS",
    ),
    _LONG,
)
"""The page's time limits, set so that a loaded test machine does not reach them by accident."""
expect.set_options(timeout=40_000)


@asynccontextmanager
async def chromium():
    program = shutil.which("chromium")
    assert program, "these tests need chromium on the PATH"
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=program, args=_QUIET)
        try:
            yield browser
        finally:
            await browser.close()


class Screen:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.sign = page.locator(".sign")

    async def open(self, view):
        # Waiting for the old view to go keeps a test from taking it for the new one.
        address = f"{self.url}#/{view}"
        old = address != self.page.url and await self.page.query_selector("main")
        await self.page.goto(address)
        if old:
            await old.wait_for_element_state("hidden")
        await expect(self.page.locator("main > *").first).to_be_visible()

    async def scan(self, part):
        """As a scanner does it: keys and Enter, with no click first."""
        await self.page.keyboard.type(f"{part}\n")

    async def press(self, name):
        await self.page.get_by_role("button", name=name, exact=True).click()

    async def sign_in(self, user, password=PASSWORD):
        await self.page.get_by_label("User").fill(user)
        await self.page.get_by_label("Password").fill(password)
        await self.page.keyboard.press("Enter")

    async def shows(self, state, part=None):
        """Waits until the sign has this state and this part at the same moment."""
        sign = self.page.locator(f".sign[data-state={state}]")
        await (expect(sign).to_be_visible() if part is None else expect(sign.locator(".part")).to_have_text(part))

    async def hears_again(self):
        """Waits until the page has drawn a view that it asked for after this call."""
        for _ in range(2):
            await self.page.wait_for_event(
                "request", lambda request: re.search(r"/views/(overview|recipes/[^/]+$)", request.url)
            )


@asynccontextmanager
async def screen(browser, url, view="", *, timing=PATIENT, **options):
    """Fails if the page raises an error, breaks its security policy, or asks anything of another host."""

    async def retime(route):
        script = await (await route.fetch()).text()
        for name, value in timing.items():
            script, found = re.subn(rf"const {name} = [0-9_]+", f"const {name} = {value}", script)
            assert found
        await route.fulfill(body=script, content_type="text/javascript")

    faults = []
    async with await browser.new_context(**options) as context:
        context.set_default_timeout(60_000)
        await context.route("**/timing.js", retime)
        page = await context.new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("request", lambda request: request.url.startswith(url) or faults.append(request.url))
        page.on(
            "console", lambda note: note.type != "error" or "Failed to load" in note.text or faults.append(note.text)
        )
        opened = Screen(page, url)
        await opened.open(view)
        yield opened
    assert faults == []
