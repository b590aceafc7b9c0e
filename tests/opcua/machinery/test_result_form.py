import struct
from datetime import timedelta

import pytest

from controller.opcua.machinery.result_form import EVENT_FIELDS, META_DATA, result_data
from controller.opcua.space.static import companion
from controller.results.model import Verdict
from tests.results.samples import NOON, diameter, result, skipped

NAN = bytes.fromhex("000000000000f87f")


def meta(of, name):
    value = EVENT_FIELDS[f"Result.ResultMetaData.{name}"](of).Value
    return getattr(value, "Text", value)


def sized(data):
    return struct.pack("<i", len(data)) + data


@pytest.mark.parametrize(
    ("stored", "evaluation", "code", "state", "details"),
    [
        (result(), 1, 1, 1, None),
        (result(diameter(marginal=True)), 1, 1, 1, "Marginal: Diameter"),
        (result(diameter(13.0), diameter(name="Other")), 2, 2, 1, "Out of tolerance: Diameter"),
        # Each of these has only measurements that passed.
        (result(verdict=Verdict.ERROR, error="G1 lost power"), 0, 3, 4, "G1 lost power"),
        (result(verdict=Verdict.ABORTED, error="aborted by ann"), 0, 4, 3, "aborted by ann"),
        (result(verdict=Verdict.NONE), 0, 0, 1, None),
        (skipped(), 0, 0, -1, "the previous run had not ended"),
    ],
)
def test_only_a_pass_is_ok(stored, evaluation, code, state, details):
    names = ("ResultEvaluation", "ResultEvaluationCode", "ResultState", "ResultEvaluationDetails")
    assert [meta(stored, name) for name in names] == [evaluation, code, state, details]


def test_the_metadata_has_the_fields_of_the_foundations_nodeset_in_its_order():
    definition = companion("machinery_result").decode().partition('<Definition Name="1:ResultMetaDataType"')[2]
    fields = definition.partition("</Definition>")[0].split('<Field Name="')[1:]
    assert list(META_DATA) == [field.partition('"')[0] for field in fields]


def test_the_metadata_travels_as_an_extension_object():
    ticks = (NOON - NOON.replace(1601, 1, 1, 0)) // timedelta(microseconds=1) * 10
    times = struct.pack("<qIqq", ticks, 0, ticks - 5_350_000, ticks)
    # Optional fields 0, 1, 3, 5, 6, 7, 12, 13, 15 and 16 are present.
    metadata = bytes.fromhex("ebb00100") + sized(b"R1") + bytes.fromhex("00 00 01000000")
    metadata += sized(b"P1") + sized(b"shaft") + sized(b"ab") + times + struct.pack("<iq", 1, 1)
    measurement = sized(b"Diameter") + sized(b"mm") + struct.pack("<ddd", 12.0031, 11.99, 12.01) + NAN
    measurement += bytes.fromhex("01000000 00 ffffffff 00000000 00000000")
    encoded = result_data(result(id="R1", recipe_sha256="ab"))
    assert encoded.TypeId.to_string() == "ns=7;i=5008"
    assert encoded.Body == (
        bytes.fromhex("01 07 8d13 01")  # ns=7;i=5005, with a binary body
        + sized(metadata)
        + bytes.fromhex("01000000 16 01 02 8a13 01")  # One Variant, of the ExtensionObject ns=2;i=5002
        + sized(measurement)
    )
