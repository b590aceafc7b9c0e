"""The docs against the product: their example files load, their commands parse, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from controller.cli.arguments import build_parser
from controller.cli.main import main
from controller.core.files import parse_source
from controller.mg80.commissioning.backup_model import Backup
from controller.results.model import Verdict
from controller.station.settings.plant import load_plant
from tests.rig import rig

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
on_every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def files_of(page):
    """A block whose first line is a comment that names a file is that whole file."""
    return re.findall(r"```yaml\n# (\S+\.yaml)\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.S | re.M)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if files_of(page)], ids=lambda page: page.name)
def test_example_files_are_valid(page, tmp_path):
    (tmp_path / "recipes").mkdir()
    plants = [text for name, text in files_of(page) if name == "plant.yaml"]
    for name, text in files_of(page):
        if name.startswith("backups/"):
            parse_source(text, Path(name)).validate(Backup)
        else:
            (tmp_path / name).write_text(text, encoding="utf-8")
    for plant in plants or [files_of(ROOT / "docs" / "plant.md")[0][1]]:
        (tmp_path / "plant.yaml").write_text(plant, encoding="utf-8")
        assert main(["check", str(tmp_path / "plant.yaml")]) == 0


async def test_example_recipes_pass_a_good_part(tmp_path):
    pages = [ROOT / "README.md", *(ROOT / "docs" / f"{name}.md" for name in ("recipes", "mastering", "schedules"))]
    texts = [text for page in pages for name, text in files_of(page) if name.startswith("recipes/")]
    recipes = {re.search(r"^name: (.*)", text, re.M)[1]: text for text in texts}
    async with rig(tmp_path, recipes, meters=True) as plant:
        plant.sim.load_master()
        verdicts = {name: (await plant.run(name)).verdict for name in recipes}
    assert len(verdicts) >= 5
    assert verdicts == dict.fromkeys(recipes, Verdict.PASS)


@on_every_page
def test_example_commands_are_ones_that_gaugectl_takes(page):
    blocks = re.findall(r"```(?:sh|console)\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    for command in re.findall(r"(?:^|[ /])gaugectl +((?:-v )?[a-z]+\b[^|>#&\n]*)", "\n".join(blocks), re.M):
        assert build_parser().parse_args(shlex.split(command)).function


@on_every_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        file = page.parent / target if target else page
        assert file.exists(), target
        assert not anchor or anchor in anchors_of(file), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_deployed_plant_file_fits_the_example_recipes(tmp_path):
    text = (ROOT / "deploy" / "plant.yaml").read_text(encoding="utf-8")
    plant = tmp_path / "plant.yaml"
    plant.write_text(text.replace("recipes: recipes", f"recipes: '{ROOT / 'recipes'}'"), encoding="utf-8")
    assert main(["check", str(plant)]) == 0
    assert load_plant(plant).forward.names == ("postgresql", "mqtt")
