"""Users' own profiles, and the messages for mistakes in them and in the plant file."""

import codecs
from decimal import Decimal

import pytest

from controller.core.errors import InputError
from controller.core.readings import Status
from controller.meters.catalog import shipped_names
from controller.meters.points import Kind
from controller.meters.profile import Profile
from controller.meters.registers import Span, Table
from controller.sim.meters import PlainMeter
from tests.meter_bench import bank_from, bench

OWN = "meters: {M: {profile: own.yaml, host: 127.0.0.1}}"
LINE = "lines: {L: {port: COM3, protocol: shinko}}\n"
EVERYTHING = """
version: 1
numbering: 40001
points:
  Running: {coil: 1}
  Door: {discrete: 10002}
  Level: {input: 30001, type: int16, scale: 0.1, offset: 5, unit: cm, fault_codes: [0x8000]}
  Big: {input: 30002, type: uint32}
  Swapped: {input: 30004, type: int32, order: DCBA}
  Precise: {input: 30006, type: float64, order: CDAB}
  Name: {holding: 40001, type: text, length: 5, order: BADC}
  State: {holding: 400004, bits: 4-7, choices: {0: idle, 0xA: filling}}
  Broken: {holding: 40004, bit: 0, condition: fault, description: The probe is broken}
  Places: {holding: 40005, purpose: setting}
  Flow: {holding: 40006, coding: decimal-places, uses: [Places], unit: L/min, invalid_when: {Broken: sensor-fault}}
  Power: {holding: 40006, coding: power-of-ten, uses: [Places], max: 1e6}
"""


def everything():
    return PlainMeter(
        coil={0: 1},
        discrete={1: 1},
        input=dict(enumerate([0xFFF6, 0xFFFF, 0xFFFF, 0xFEFF, 0xFFFF, 0x999A, 0x9999, 0x9999, 0x3FB9])),
        holding=dict(enumerate([0x6154, 0x6B6E, 0x0031, 0x00A0, 2, 1234])),
    )


def own(tmp_path, profile, plant=OWN):
    (tmp_path / "own.yaml").write_text(profile, encoding="utf-8")
    return bank_from(plant, tmp_path)["M"]


def test_the_shipped_profiles():
    models = [f"73vr21{channels:02d}" for channels in range(2, 13, 2)]
    assert shipped_names() == ["73vr1100", *models, "73vr3100", "aer-102-se", "ps-7-m"]


@pytest.mark.parametrize("protocol", ["modbus-tcp", "modbus-rtu", "modbus-ascii"])
async def test_all_four_tables_and_every_kind_of_point(protocol):
    async with bench(protocol, EVERYTHING, everything()) as b:
        readings = {name: b.meter.reading(name) for name in b.meter.points}
    assert all(reading.good for reading in readings.values())
    assert {name: (type(reading.value), reading.value) for name, reading in readings.items()} == {
        **{"Running": (bool, True), "Door": (bool, True), "Level": (Decimal, 4), "Big": (int, 2**32 - 1)},
        **{"Swapped": (int, -2), "Precise": (float, 0.1), "Name": (str, "Tank1"), "State": (int, 10)},
        **{
            "Broken": (bool, False),
            "Places": (int, 2),
            "Flow": (Decimal, Decimal("12.34")),
            "Power": (Decimal, 123400),
        },
    }


async def test_fault_codes_unknown_choices_and_status_bits_spoil_a_value():
    device = everything()
    device.tables["input"][0] = 0x8000
    device.tables["holding"] |= {0: 0x1B0A, 3: 0x0031}
    async with bench("modbus-tcp", EVERYTHING, device) as b:
        statuses = [b.meter.reading(name).status for name in ("Level", "State", "Flow")]
        assert statuses == [Status.SENSOR_FAULT, Status.OUT_OF_RANGE, Status.SENSOR_FAULT]
        assert b.meter.conditions["Broken"] == ("fault", True, "The probe is broken")
        assert b.meter.reading("Name").value.isprintable()


def test_a_count_makes_numbered_points(tmp_path):
    meter = own(
        tmp_path, "version: 1\npoints: {Zone#Heat: {input: 8, count: 2, first: 0, step: 4, description: 'No. #'}}"
    )
    points = [(point.name, point.span.address, point.description) for point in meter.points.values()]
    assert points == [("Zone0Heat", 8, "No. 0"), ("Zone1Heat", 12, "No. 1")]


def test_a_profile_can_extend_a_shipped_one_in_its_own_numbering(tmp_path):
    meter = own(tmp_path, "version: 1\nextends: 73VR2102\nnumbering: from-0\npoints: {Channel#: {input: 0, count: 1}}")
    assert meter.identity.model == "73VR2102" and "Channel2" not in meter.points
    assert (meter.points["Channel1"].kind, meter.points["Computed1"].span) == (Kind.INTEGER, Span(Table.INPUT, 24, 2))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_a_profile_as_people_type_it(tmp_path, encoding):
    text = "Version: 1\r\nPOINTS:\r\n  温度: {Input: ０１０, Type: INT16, scale: 0.1, unit: ℃, description: おんど}\r\n"
    (tmp_path / "own.yaml").write_bytes(codecs.encode(text, encoding))
    point = bank_from(OWN.replace("own.yaml", "own"), tmp_path)["M"].points["温度"]
    assert (point.span.address, point.scale.factor, point.units) == (10, Decimal("0.1"), ("°C",))


@pytest.mark.parametrize(("code", "words"), [("3.4028235e38", (0x7F7F, 0xFFFF)), ("-9999.9", (0xC61C, 0x3F9A))])
def test_a_float_s_fault_code_matches_the_nearest_float(tmp_path, code, words):
    text = f"version: 1\npoints: {{X: {{input: 0, type: float32, fault_codes: [{code}]}}}}"
    (tmp_path / "own.yaml").write_text(text, encoding="utf-8")
    point = bank_from(OWN, tmp_path)["M"].points["X"]
    assert point.format.unpack(words) in point.fault_codes


def test_every_key_is_described_in_the_schema():
    schema = Profile.model_json_schema()
    models = [schema, *(model for model in schema["$defs"].values() if "properties" in model)]
    assert not [key for model in models for key, entry in model["properties"].items() if "description" not in entry]


@pytest.mark.parametrize(
    ("point", "message"),
    [
        ("X: {type: int16}", "needs one address"),
        ("X: {holding: 1, input: 1}", "needs one address"),
        ("X: {holdng: 1}", "Did you mean 'holding'"),
        ("X: {holding: 40001}", "could be a register number"),
        ("X: {holding: 65535, type: float32}", "between 0 and 65535"),
        ("X: {holding: 1, type: flaot32}", "Did you mean 'float32'"),
        ("X: {holding: 1, type: text}", "go together"),
        ("X: {holding: 1, type: int16, scale: 0.1, fault_codes: [-999.9]}", "can never be the fault code -999.9"),
        ("X: {holding: 1, type: int16, fault_codes: [99999]}", "before scale and offset"),
        ("X: {holding: 1, type: float32, fault_codes: [0x7F7FFFFF]}", "can never be the fault code"),
        ("X: {holding: 1, scale: 0}", "scale of 0"),
        ("X: {holding: 1, min: 5, max: 1}", "above its max"),
        ("X: {holding: 1, bit: 16}", "no bit 16"),
        ("X: {holding: 1, bit: 1, scale: 2}", "is for numbers"),
        ("X: {holding: 1, bit: 1, bits: 2-3}", "is for numbers"),
        ("X: {holding: 1, bit: 1, access: read-write}", "overwrite the rest"),
        ("X: {holding: 1, choices: {1: a, 0x1: b}}", "given twice"),
        ("X: {holding: 1, choices: {1: a}, scale: 2}", "decide this point's scale"),
        ("X: {holding: 1, condition: gas}", "only a bool point"),
        ("X: {holding: 1, sign: Minus}", "no point 'Minus'"),
        ("X: {holding: 1, sign: X}", "itself depends"),
        ("X: {holding: 1, sign: A}", "wrong kind"),
        ("X: {holding: 1, coding: decimal-places}", "List these points: places"),
        ("X: {holding: 1, types: {text: {}}}", "only numbers"),
        ("X: {holding: 1, types: {int16: {}}, scale: 2}", "under 'types'"),
        ("X: {input: 1, access: read-write}", "only holding registers and coils"),
        ("X: {coil: 1, type: int16}", "single bit"),
        ("X: {holding: 1, count: 2}", "go together"),
        ("X: {holding: 1, step: 2}", "need 'count'"),
        ("X.Y: {holding: 1}", "cannot be a point's name"),
        ("connected: {holding: 1}", "is taken"),
        ("a: {holding: 1}", "is taken"),
    ],
)
def test_a_mistake_in_a_profile_is_named_with_its_line(tmp_path, point, message):
    with pytest.raises(InputError, match=message) as caught:
        own(tmp_path, f"version: 1\npoints:\n  A: {{holding: 0}}\n  {point}\n")
    assert [(problem.file.name, problem.line) for problem in caught.value.problems] == [("own.yaml", 4)]
    assert caught.value.problems[0].remedy


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        ("version: 2", "upgrade gaugectl"),
        ("version: 1", "has no points"),
        ("version: 1\ntype: text", "cannot be the type of all points"),
        ("version: 1\npoints: {X: {event_counter: true, types: {int32: {}}}}", "one uint16"),
        ("version: 1\nextends: own.yaml", "in a circle"),
        ("version: 1\nextends: ps7m", "Did you mean 'ps-7-m'"),
        ("version: 1\nnumbering: 40001\npoints: {X: {input: 40001}}", "not among the input numbers"),
        ("version: 1\nnumbering: from-1\npoints: {X: {input: 0}}", "would be -1"),
        ("version: 1\nrequests: {registers: 1}\npoints: {X: {input: 0, type: int32}}", "do not fit in one request"),
        ("version: 1\npoints: {A#: &a {coil: 0, count: 1024}, B#: *a, C#: *a}", "at most 2048 points"),
        ("version: 1\nactions: {Go: {holding: 1, write: [Speed]}}", "not those under 'arguments'"),
        ("version: 1\nactions: {Go: {holding: 1, write: [N], arguments: {N: {min: 2, max: 1}}}}", "above its max"),
    ],
)
def test_an_unusable_profile_is_refused(tmp_path, profile, message):
    with pytest.raises(InputError, match=message):
        own(tmp_path, profile)


@pytest.mark.parametrize(
    ("meter", "message"),
    [
        ("profile: aer-102, line: L, address: 2", "Did you mean 'aer-102-se'"),
        ("profile: mine.yaml, line: L, address: 2", "no profile file 'mine.yaml'"),
        ("profile: aer-102-se, line: L", "needs its 'address'"),
        ("profile: aer-102-se, line: LL, address: 2", "Did you mean 'L'"),
        ("profile: aer-102-se, line: L, address: 1", "First has address 1 too"),
        ("profile: aer-102-se, line: L, address: 95", "Use 0 to 94"),
        ("profile: aer-102-se, line: L, address: 2, points: {Resistivity: {unit: ppm}}", "the meter decides"),
        ("profile: aer-102-se, host: 127.0.0.1", "does not speak modbus-tcp"),
        ("profile: ps-7-m, line: L, address: 2", "does not speak shinko"),
        ("profile: ps-7-m", "either 'line' or 'host'"),
        ("profile: ps-7-m, host: localhost", "Add 'address'"),
        ("profile: ps-7-m, host: '127.0.0.1:502'", "is not a host"),
        ("profile: ps-7-m, host: 127.0.0.020", "leading zeros"),
        ("profile: ps-7-m, host: 127.0.0.1, interval: 1", "has no unit"),
        ("profile: ps-7-m, host: 127.0.0.1, order: ABDC", "Did you mean"),
        ("profile: 73vr1100, host: 127.0.0.1", "one of: 64-0, 32-32"),
        ("profile: 73vr1100, host: 127.0.0.1, variant: 64-0, points: {Channel1: {type: int16}}", "Add 'scale'"),
        ("profile: 73vr2112, host: 127.0.0.1, variant: v2", "no variant 'v2'"),
        ("profile: 73vr2112, host: 127.0.0.1, points: {Channel1-13: {unit: V}}", "no point 'Channel13'"),
        ("profile: 73vr2112, host: 127.0.0.1, points: {Channel1: {type: int16}}", "fixes its type"),
    ],
)
def test_a_mistake_in_a_meters_entry_is_named_with_its_line(meter, message):
    with pytest.raises(InputError, match=message) as caught:
        bank_from(f"{LINE}meters:\n  First: {{profile: aer-102-se, line: L, address: 1}}\n  Second: {{{meter}}}")
    assert [(problem.file.name, problem.line) for problem in caught.value.problems] == [("plant.yaml", 4)]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("port: COM4, protocol: modbus-rtu, format: 7E1", "needs 8 data bits"),
        ("port: COM4, protocol: shinko, format: 9X1", "is not a format"),
        ("port: 'socket://127.0.0.1', protocol: shinko", "is not a port"),
        ("port: 'rfc2217://127.0.0.1:4001', protocol: shinko", "is not a port"),
        ("port: com3, protocol: shinko", "the same port"),
    ],
)
def test_a_mistake_in_a_line_is_named(line, message):
    with pytest.raises(InputError, match=message):
        bank_from(f"lines:\n  L: {{port: COM3, protocol: shinko}}\n  M: {{{line}}}")


def test_all_faults_are_reported_at_once():
    with pytest.raises(InputError) as caught:
        bank_from("meters:\n  A: {profile: nothing, host: 127.0.0.1}\n  B: {profile: ps-7-m, line: L, address: 1}")
    assert [problem.line for problem in caught.value.problems] == [2, 3]
