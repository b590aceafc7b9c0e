"""The plant file: which devices there are, and how the controller is reached."""

import difflib
import re
import zoneinfo
from dataclasses import dataclass
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Annotated, Any

import tzlocal
from pydantic import AfterValidator, Field, field_validator

from controller.core.errors import InputError
from controller.core.fields import Duration, FileModel, FilePath, Name, Named, Part, Version, duration_within
from controller.core.files import Source, read_source
from controller.core.text import narrow, quoted
from controller.meters.bank import MeterBank
from controller.meters.settings import LineSettings, MeterSettings
from controller.mg80.settings import UnitSettings, check_units
from controller.station.settings.forward import ForwardSettings
from controller.station.settings.opcua import OpcUaSettings
from controller.station.settings.web import WebSettings

MOST_UNITS = 255
MOST_METERS = 1000
_DAY = 86_400
_CITY = re.compile(r"(?!Etc/)[A-Z].*/.*")


def _check_zone(written: str) -> str:
    """The zone's own spelling, which is the same on every file system."""
    zones = zoneinfo.available_timezones()
    wanted = narrow(written).replace(" ", "_").casefold()
    for zone in zones:
        if zone.casefold() == wanted:
            return zone
    # Only by city: JST resembles MST, and Etc/GMT+9 is nine hours behind.
    cities = {zone.rpartition("/")[2].casefold(): zone for zone in sorted(zones, reverse=True) if _CITY.fullmatch(zone)}
    close = difflib.get_close_matches(wanted.rpartition("/")[2][:100], cities, n=1, cutoff=0.8)
    remedy = f"Did you mean '{cities[close[0]]}'?" if close else "Write a region and its city"
    raise ValueError(f"{quoted(written)} is not a time zone such as Asia/Tokyo. {remedy}")


class PlantFile(FileModel):
    """A gaugectl plant file. Paths in it are relative to it."""

    version: Version
    """The version of the file format."""
    name: Name
    """The name of this line, as clients and forwarded results show it."""
    timezone: Part[Annotated[str, AfterValidator(_check_zone)]] = None
    """The time zone of schedules and exports, such as Asia/Tokyo. Default: this host's."""
    data: FilePath = Path("data")
    """The folder for results, users and certificates."""
    recipes: FilePath = Path("recipes")
    """The folder whose YAML files are the recipes."""
    retention: Part[Annotated[Duration, duration_within(3600, 36_600 * _DAY)]] = None
    """How long results are kept, such as 400 d. Default: for ever."""
    opcua: Part[OpcUaSettings] = None
    """The OPC UA server."""
    web: Part[WebSettings] = None
    """The operator's page. Leave it out for no page."""
    forward: Part[ForwardSettings] = None
    """Where results are sent on to."""
    units: Annotated[Named[Part[UnitSettings]], Field(max_length=MOST_UNITS)] = Field(default_factory=dict)
    """The MG80 units, each under its name."""
    lines: Named[Part[LineSettings]] = Field(default_factory=dict)
    """The serial lines, each under its name."""
    meters: Annotated[Named[Part[MeterSettings]], Field(max_length=MOST_METERS)] = Field(default_factory=dict)
    """The meters, each under its name."""

    @field_validator("opcua", "web", "forward", mode="before")
    @classmethod
    def _blank_means_defaults(cls, written: Any) -> Any:
        return {} if written is None else written


@dataclass(frozen=True)
class Plant:
    name: str
    timezone: tzinfo
    folder: Path
    data: Path
    recipes: Path
    retention: float | None
    opcua: OpcUaSettings
    web: WebSettings | None
    forward: ForwardSettings
    units: dict[str, UnitSettings]
    lines: dict[str, LineSettings]
    meters: dict[str, MeterSettings]
    written: PlantFile
    source: Source

    def make_meters(self) -> MeterBank:
        """Reads the profiles, and touches no device."""
        return MeterBank(self.lines, self.meters, self.source)


def load_plant(file: Path) -> Plant:
    plant, error = examine_plant(file)
    if error:
        raise error
    return plant


def examine_plant(file: Path) -> tuple[Plant, InputError | None]:
    """The sound parts of a plant file, and the faults in the others."""
    source = read_source(Path(file))
    if "steps" in source.tree.children:
        raise InputError(source.problem(("steps",), "this is a recipe, not a plant file", "Name the plant file."))
    written, problems = source.salvage(PlantFile)
    folder = source.file.absolute().parent
    plant = Plant(
        name=written.name,
        timezone=zoneinfo.ZoneInfo(written.timezone) if written.timezone else _host_zone(),
        folder=folder,
        data=folder / written.data,
        recipes=folder / written.recipes,
        retention=written.retention,
        opcua=written.opcua or OpcUaSettings(),
        web=written.web,
        forward=written.forward or ForwardSettings(),
        units={name: unit for name, unit in written.units.items() if unit},
        lines={name: line for name, line in written.lines.items() if line},
        meters={name: meter for name, meter in written.meters.items() if meter},
        written=written,
        source=source,
    )
    problems += check_units(plant.units, source)
    for name in sorted(written.units.keys() & written.meters.keys()):
        problems.append(source.problem(("meters", name), f"{quoted(name)} is also a unit", "Give each its own name."))
    if plant.recipes.resolve() == folder.resolve():
        remedy = "Give the recipes a folder of their own."
        problems.append(source.problem(("recipes",), "the plant file would be read as a recipe", remedy))
    return plant, InputError(problems) if problems else None


def _host_zone() -> tzinfo:
    try:
        return tzlocal.get_localzone()
    except (LookupError, ValueError):
        return UTC
