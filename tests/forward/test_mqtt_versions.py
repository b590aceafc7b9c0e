"""Brokers that Mosquitto cannot play: one that knows only MQTT 3.1.1, and one that falls silent."""

import asyncio

import pytest

from controller.forward import mqtt_link
from controller.forward.destination import Outage
from controller.forward.mqtt import Mqtt
from controller.station.settings.forward import MqttSettings
from tests.results.samples import result


async def read_packet(reader):
    kind, length, shift = (await reader.readexactly(1))[0], 0, 0
    while (byte := (await reader.readexactly(1))[0]) & 0x80:
        length, shift = length | (byte & 0x7F) << shift, shift + 7
    return kind, await reader.readexactly(length | byte << shift)


async def serve(handler, tmp_path):
    async def session(reader, writer):
        try:
            await handler(reader, writer)
        except (asyncio.IncompleteReadError, ConnectionError):
            pass
        finally:
            writer.close()

    server = await asyncio.start_server(session, "127.0.0.1", 0)
    settings = MqttSettings(host="127.0.0.1", port=server.sockets[0].getsockname()[1], tls=False)
    return server, Mqtt(settings, tmp_path, "L1", "0" * 32)


async def test_a_broker_that_refuses_version_5_is_spoken_to_in_3_1_1(tmp_path):
    levels, published = [], []

    async def old_broker(reader, writer):
        levels.append((await read_packet(reader))[1][6])
        writer.write(bytes([0x20, 2, 0, levels[-1] != 4]))
        while levels[-1] == 4:
            kind, body = await read_packet(reader)
            published.append((kind, body[2 : 2 + body[1]]))
            writer.write(b"\x40\x02" + body[2 + body[1] :][:2])

    server, destination = await serve(old_broker, tmp_path)
    async with server:
        await asyncio.to_thread(destination.connect)
        assert await asyncio.to_thread(destination.send, [result()]) == {}
        destination.close(goodbye=False)
    assert levels == [5, 4]
    assert published == [(0x33, b"gaugectl/L1/status"), (0x32, b"gaugectl/L1/results/shaft")]


async def test_a_silent_broker_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setattr(mqtt_link, "TIME_LIMIT", 0.1)
    server, destination = await serve(lambda reader, _writer: reader.read(), tmp_path)
    async with server:
        with pytest.raises(Outage, match="no answer within"):
            await asyncio.to_thread(destination.connect)
        destination.close(goodbye=False)
