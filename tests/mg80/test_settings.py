from pathlib import Path

import pytest

from controller.core.errors import InputError
from controller.core.fields import FileModel, Named
from controller.core.files import parse_source
from controller.mg80.settings import UnitSettings, check_units

PROFINET = "bus: profinet, interface: eth1, station: gauge-2, gsdml: mg80-pn.xml"


class Units(FileModel):
    units: Named[UnitSettings]


def read(*entries):
    source = parse_source("units:\n" + "".join(f"  G{n}: {it}\n" for n, it in enumerate(entries, 1)), Path("p.yaml"))
    return source.validate(Units).units, source


def test_each_bus_has_its_own_defaults():
    units, _ = read("{bus: EtherNet-IP, host: 127.0.0.2}", f"{{{PROFINET}}}", f"{{{PROFINET}, byte_order: little}}")
    assert (units["G1"].port, units["G1"].io) == (44818, "cyclic")
    assert [(unit.interval, unit.byte_order) for unit in units.values()] == [
        (0.01, "little"),
        (0.016, "big"),
        (0.016, "little"),
    ]


def test_a_dump_reads_back_and_leaves_out_the_other_bus():
    unit = read("{host: 127.0.0.2, interval: 2 ms}")[0]["G1"]
    dumped = unit.model_dump(mode="json")
    assert "station" not in dumped
    assert UnitSettings.model_validate(dumped).model_dump() == unit.model_dump()


@pytest.mark.parametrize(
    ("entry", "line", "message"),
    [
        ("\n    io: polled", 2, "needs 'host'"),
        ("\n    bus: profinet\n    station: a", 2, "needs 'interface' and 'gsdml'"),
        ("\n    host: 127.0.0.2\n    station: a", 4, "no meaning with 'bus: ethernet-ip'"),
        ("\n    host: 127.0.0.2\n    interval: 1 ms", 4, "Use 2 ms to 3 s"),
        ("\n    host: 127.0.0.2\n    intervall: 4 ms", 4, "Did you mean 'interval'"),
        ("\n    io: cyclic\n    host: 127.0.0.2:44818", 4, "with no scheme, port"),
        ("\n    host: 127.0.0.256", 3, "not a host name or IP address"),
        ("\n    host: 127.0.0.010", 3, "leading zeros"),
        ("\n    host: '::1'", 3, "Write its IPv4 address"),
        ("\n    bus: modbus\n    host: 127.0.0.2", 3, "'modbus' is not known"),
        (f"{{{PROFINET}, io: polled}}", 2, "no meaning with 'bus: profinet'"),
    ],
)
def test_a_fault_is_named_at_its_line(entry, line, message):
    with pytest.raises(InputError, match=message) as error:
        read(entry)
    assert [problem.line for problem in error.value.problems] == [line]


def test_two_units_cannot_share_an_address():
    entries = ["{host: 127.0.0.2}", "{host: 127.0.0.2, port: 1}", "{host: 127.0.0.2}", *[f"{{{PROFINET}}}"] * 2]
    first, second = check_units(*read(*entries))
    assert str(first) == "p.yaml:4: the units 'G1' and 'G3' are both at '127.0.0.2:44818'. Give each its own host."
    assert second.line == 6
