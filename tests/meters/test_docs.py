"""The meter pages' examples, run as a reader would."""

import re
from pathlib import Path

import pytest

from controller.meters.profile import ActionEntry, PointEntry, Profile
from controller.meters.settings import LineSettings, MeterSettings, PointSettings
from tests.commands import gaugectl, running
from tests.waiting import free_port

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    fenced = re.findall(r"^```(\w*)\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.M | re.S)
    return [text for kind, text in fenced if kind == language]


async def test_a_users_own_profile_from_the_manual_to_a_verdict(tmp_path):
    (tmp_path / "recipes").mkdir()
    for text in blocks("profiles.md", "yaml"):
        name = text.splitlines()[0].removeprefix("# ")
        (tmp_path / name).write_text(text.replace("5020", str(free_port())), encoding="utf-8")
    plant = tmp_path / "plant.yaml"
    async with running("sim", plant):
        assert (await gaugectl("run", plant, "room")).status == 0
        assert (await gaugectl("read", plant, "Room")).out.splitlines() == blocks("profiles.md", "")[0].splitlines()


def test_the_simulator_pages_python_example():
    (code,) = blocks("meter-simulators.md", "python")
    assert "assert" in code
    exec(code, {})


@pytest.mark.parametrize(
    ("page", "models"),
    [("meters.md", [LineSettings, MeterSettings, PointSettings]), ("profiles.md", [Profile, PointEntry, ActionEntry])],
)
def test_every_key_is_documented(page, models):
    text = (DOCS / page).read_text(encoding="utf-8")
    assert [key for model in models for key in model.model_fields if f"`{key}" not in text] == []
