"""The reference in docs/mg80.md says what the code does."""

import dataclasses
import re
from pathlib import Path

from controller.core.files import parse_source
from controller.mg80.commands import COMMANDS, ERRORS
from controller.mg80.commissioning.backup_model import Backup
from controller.mg80.fields import INPUT_FUNCTIONS, OUTPUT_FUNCTIONS
from controller.mg80.link import Diagnostics
from controller.mg80.settings import UnitSettings

DOCS = Path(__file__).parents[2] / "docs"


def rows(heading):
    """The first table after the heading, without its head."""
    section = (DOCS / "mg80.md").read_text(encoding="utf-8").split(f"# {heading}\n")[1]
    lines = re.search(r"(^\|.*\n)+", section, re.M)[0].splitlines()[2:]
    return [[cell.strip().replace("`", "") for cell in line.strip("|").split("|")] for line in lines]


def command_row(command):
    arguments, reply = (", ".join(field.name for field in part) for part in (command.method_arguments, command.reply))
    signature = f"{command.name}({arguments})" + (f" → {reply}" if reply else "")
    wait = f"{command.wait * 1000:g} ms"
    return [f"{command.code:02X}", command.scope.value, signature, command.description, command.role.label, wait]


def test_commands():
    assert rows("Commands") == [command_row(command) for command in COMMANDS]


def test_refusals():
    assert rows("Refusals") == [
        [code, cause[0].upper() + cause[1:], remedy] for code, (cause, remedy) in ERRORS.items()
    ]


def test_terminal_functions():
    assert [names for _, names in rows("Terminal functions")] == [
        ", ".join(INPUT_FUNCTIONS),
        ", ".join(OUTPUT_FUNCTIONS),
    ]


def test_diagnostics():
    assert [name for name, _ in rows("Diagnostics")] == [field.name for field in dataclasses.fields(Diagnostics)]


def test_every_setting_is_listed_with_its_default():
    listed = {row[0]: row[1] for heading in ("Settings", "EtherNet/IP", "Adapting to a unit") for row in rows(heading)}
    defaults = UnitSettings(host="127.0.0.1").model_dump(mode="json", exclude={"host"})
    assert listed.keys() == {"host", *defaults}
    for key, default in defaults.items():
        assert default is None or listed[key].startswith(str(default))


def test_the_example_backups_are_valid():
    page = DOCS / "commissioning.md"
    blocks = re.findall(r"```yaml\n(# backups/.*?)```", page.read_text(encoding="utf-8"), re.S)
    assert [len(parse_source(block, page).validate(Backup).parameters()) for block in blocks] == [37, 1]
