from hypothesis import given
from hypothesis import strategies as st

from controller.core.readings import Status
from controller.mg80.fields import FRAMES, Mode
from controller.mg80.snapshot import AxisState, Snapshot, Trust

GOOD = (Status.GOOD, "")
TRUST = Trust(*GOOD, (GOOD,) * 16, 16, "little", 1)
images = st.binary(min_size=202, max_size=202)


def snapshot(content, trust=TRUST):
    image = bytearray(202)
    for offset, data in content.items():
        image[offset : offset + len(data)] = data
    return Snapshot(bytes(image), 5.0, trust)


def test_values_in_either_byte_order():
    little = snapshot({0: b"\x40\xe2\x01\x00", 60: b"\xc0\x1d\xfe\xff"})
    assert little.frame("A") == (123456, Status.GOOD, 5.0, "", "")
    assert little.frame("P").value == -123456
    assert snapshot({4: b"\xff\xfe\x1d\xc0"}, TRUST._replace(byte_order="big")).frame("B").value == -123456


def test_zone_mode_and_set_as_binary_or_ascii():
    for state in (b"\x04\x02\x08", b"428"):
        image = snapshot({178: state})
        assert (image.zone("P").value, image.mode("P").value, image.selected_set("P").value) == (4, Mode.MINIMUM, 8)


def test_sets_may_count_from_0():
    assert snapshot({135: b"\0"}, TRUST._replace(first_set=0)).selected_set("A").value == 1


def test_an_unknown_code_is_bad():
    image = snapshot({133: b"\x05\x04\x00"})
    assert {read("A").status for read in (image.zone, image.mode, image.selected_set)} == {Status.DEVICE_FAULT}


def test_each_bit_of_an_axis():
    bits = {
        "phase_a": {113: b"\x01"},
        "phase_b": {113: b"\x02"},
        "reference": {113: b"\x04"},
        "error": {132: b"\x01"},
        "module_error": {132: b"\x02"},
        "reference_passed": {132: b"\x08"},
        "paused": {132: b"\x40"},
        "communication_error": {132: b"\x80"},
    }
    for name, content in bits.items():
        assert snapshot(content).axis(16).value == AxisState(**{field: field == name for field in bits})


def test_an_axis_that_is_not_fitted_is_bad():
    assert snapshot({}, TRUST._replace(axis_count=4)).axis(5).status is Status.MISCONFIGURED


def test_terminals():
    image = snapshot({181: b"\x01\x02\x03\x04"})
    assert (image.io(1).value, image.io(2).value) == ((1, 2), (3, 4))


def test_a_change_of_status_alone_is_a_change():
    faulty = TRUST._replace(frames=(GOOD, (Status.SENSOR_FAULT, "axis 2"), *(GOOD,) * 14))
    assert snapshot({}, faulty).changed_frames(snapshot({})) == [1]
    assert not snapshot({}, faulty).same_as(snapshot({}))
    assert snapshot({}).same_as(snapshot({}))


@given(images, images)
def test_the_changed_frames_are_those_that_read_differently(before, after):
    earlier, later = Snapshot(before, 1, TRUST), Snapshot(before[:32] + after[32:], 1, TRUST)
    expected = [n for n, letter in enumerate(FRAMES) if earlier.frame(letter) != later.frame(letter)]
    assert later.changed_frames(earlier) == expected
    assert list(later.counts) == [later.frame(letter).value for letter in FRAMES]


@given(images, st.sampled_from(FRAMES), st.sampled_from([Status.GOOD, Status.NO_LINK]))
def test_a_reading_of_any_image_has_a_value_just_when_it_is_good(image, letter, status):
    seen = Snapshot(image, 1, TRUST._replace(status=status, frames=((status, ""),) * 16))
    readings = [read(letter) for read in (seen.frame, seen.zone, seen.mode, seen.selected_set)]
    for reading in (*readings, seen.axis(FRAMES.index(letter) + 1), seen.io(2)):
        assert reading.good == (reading.value is not None)
        assert status is Status.GOOD or not reading.good
