from controller.opcua.numbering import Numbering


def test_ids_start_again_at_1_and_pass_over_those_in_use():
    numbering = Numbering(0xFFFF_FFFE)
    assert [numbering.next_free({1, 3}) for _ in range(3)] == [0xFFFF_FFFF, 2, 4]
