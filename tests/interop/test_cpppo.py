"""cpppo, an EtherNet/IP client that shares no code with ours, against the simulated MG80-EI."""

import asyncio
import time

from cpppo.server.enip import client, get_attribute

from controller.sim.mg80 import EthernetIpUnit


def talk(port, operations):
    answers = []
    with client.connector(host="127.0.0.1", port=port, timeout=30) as connection:
        for operation in operations:
            parsed = get_attribute.attribute_operations([operation], route_path=[], send_path="")
            ((*_, status, value),) = connection.synchronous(operations=parsed, timeout=30)
            answers.append(bytes(value) if isinstance(value, list) else status)
            time.sleep(0.005)
    return answers


def list_identity(port):
    with client.connector(host="127.0.0.1", port=port, timeout=30) as connection:
        connection.list_identity()
        response, _ = client.await_response(connection, timeout=30)
        return response.enip.CIP.list_identity.CPF.item[0].identity_object


def write(request):
    return "@4/104/3=(USINT)" + ",".join(map(str, request.ljust(16, b"\0")))


async def test_cpppo_reads_the_identity():
    async with EthernetIpUnit(axes=7) as sim:
        identity = await asyncio.to_thread(list_identity, sim.port)
        assert (identity.vendor_id, identity.device_type, identity.product_code) == (1594, 12, 2456)
        assert identity.product_name == "MGS Interface module MG80-EI"
        assert await asyncio.to_thread(talk, sim.port, ["@1/1/1", "@0x64/1/0x20"]) == [b"\x3a\x06", b"\x07\x00"]


async def test_cpppo_sends_a_command_and_sees_it_in_the_image():
    async with EthernetIpUnit() as sim:
        sim.place({1: 123_466, 2: 10})
        operations = [write(b"\x01\x09\0\0" + b"0+0-1"), "@4/105/3", "@4/124/3", "@4/99/3"]
        written, reply, image, unknown = await asyncio.to_thread(talk, sim.port, operations)
        assert (written, reply[-16:]) == (0, b"\x01\x09\0\0OK000" + bytes(7))
        assert (len(image), image[:4]) == (202, bytes.fromhex("40e20100"))
        assert unknown == 0x05
