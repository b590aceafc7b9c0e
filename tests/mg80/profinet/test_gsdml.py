import contextlib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from controller.core.errors import InputError
from controller.mg80.profinet.gsdml import MOST_BYTES, read_gsdml
from controller.sim.mg80.profinet.device import GSDML
from tests.mg80.profinet.samples import SPLIT

OWN = GSDML.read_text(encoding="utf-8")


def read(folder, text, encoding="utf-8"):
    (folder / "unit.xml").write_bytes(text.encode(encoding, "replace"))
    return read_gsdml(folder / "unit.xml")


def test_the_simulators_own_file():
    described = read_gsdml(GSDML)
    assert "SIMULATED" in OWN
    assert (described.vendor_id, described.device_id, described.shortest_cycle) == (0xFFFE, 0x80, 0.002)
    assert [submodule[1:3] for submodule in described.submodules] == [(0, 1), (0, 0x8000), (0, 0x8001), (1, 1)]
    assert described.submodules[-1] == (0, 1, 1, 0x100, 0x101, 202, 34, ())


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16", "cp932"])
def test_modules_in_slot_order_with_their_start_up_records(tmp_path, encoding):
    described = read(tmp_path, SPLIT.replace("Prüf", "測長Prüf"), encoding)
    assert described.submodules == (
        (0, 0, 1, 0x10, 1, 0, 0, ()),
        (0, 1, 1, 0x21, 1, 0, 34, ()),
        (0, 2, 5, 0x22, 2, 6, 0, ((100, "af01fffe"),)),
        (0, 3, 1, 0x23, 3, 196, 0, ()),
    )


def test_a_module_that_is_only_allowed_is_plugged(tmp_path):
    described = read(tmp_path, OWN.replace('FixedInSlots="1"', 'AllowedInSlots="0 2..3"'))
    assert described.submodules[-1][1:6] == (2, 1, 0x100, 0x101, 202)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('Length="202"', 'Length="200"', "do not make up 202 bytes"),
        ('Length="34"', 'Length="99999"', "do not fit into a frame"),
        ('VendorID="0xFFFE"', 'VendorID="many"', "VendorID of DeviceIdentity is 'many'"),
        ('ModuleItemTarget="Images"', 'ModuleItemTarget="Gone"', "refers to 'Gone'"),
        ('FixedInSlots="1"', 'FixedInSlots="1..99999999999"', "not a slot number"),
        ("DeviceIdentity", "Other", "no DeviceIdentity"),
        ("</ProfileName>", "", r"unit.xml:\d+: this is not valid XML"),
        ("<!-- For", '<!DOCTYPE a [<!ENTITY b "c">]><!--', "DOCTYPE"),
        ("<!-- For", "<!--" + " " * MOST_BYTES, "larger than 8 MiB"),
        ('VendorID="0xFFFE"', 'VendorID="0x10000"', "VendorID of DeviceIdentity is '0x10000', not a number below"),
        ('DeviceID="0x0080"', 'DeviceID="65536"', "DeviceID of DeviceIdentity is '65536'"),
        ('SubslotNumber="32769"', 'SubslotNumber="327690"', "SubslotNumber of PortSubmoduleItem is '327690'"),
    ],
    ids=range(12),
)
def test_a_wrong_file_is_refused_with_cause_and_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message + ".*Download the MG80-PN's GSDML file"):
        read(tmp_path, OWN.replace(old, new))


@given(st.sampled_from(list(re.finditer(r'(?<==")[^"]*', SPLIT))), st.sampled_from(["", "-1", "x", "4000000000", "²"]))
def test_any_attribute_may_be_wrong(tmp_path_factory, place, value):
    with contextlib.suppress(InputError):
        described = read(tmp_path_factory.getbasetemp(), SPLIT[: place.start()] + value + SPLIT[place.end() :])
        assert sum(submodule.input_size for submodule in described.submodules) == 202
