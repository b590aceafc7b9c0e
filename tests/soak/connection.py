"""An encrypted OPC UA session that comes back after every loss."""

import asyncio
from contextlib import suppress

from asyncua import ua

from tests.opcua.credentials import application, client_for, enrol, trust
from tests.opcua.serving import PlantClient

LOST = (OSError, TimeoutError, ua.UaError)
USER = "engineer"


class Connection:
    def __init__(self, controller, data, name):
        self.life = 0
        """Of the controller that it last reached."""
        self._controller, self._application = controller, application(name)
        self._client = None
        self._connecting = asyncio.Lock()
        enrol(data, USER)
        trust(data, self._application)

    async def once(self, work):
        """What `work(client)` gives, or None if the connection was lost meanwhile."""
        client = await self._connected()
        try:
            return await work(client)
        except LOST:
            if client is self._client:
                await self.hang_up(abruptly=True)
            return None

    async def insist(self, work):
        """Repeats the work until it is answered, as a PLC does."""
        while (answer := await self.once(work)) is None:
            pass
        return answer

    async def hang_up(self, abruptly):
        client, self._client = self._client, None
        if client is not None:
            await _close(client.client, abruptly)

    async def _connected(self):
        async with self._connecting:
            while self._client is None:
                await self._controller.ready.wait()
                self.life = self._controller.life
                try:
                    self._client = PlantClient(await self._connect())
                except LOST:
                    await asyncio.sleep(0.05)
            return self._client

    async def _connect(self):
        client = await client_for(self._controller.url, self._application, USER)
        try:
            await client.connect()
        except BaseException:
            await _close(client, abruptly=True)
            raise
        return client


async def _close(client, abruptly):
    if abruptly and (protocol := client.uaclient.protocol) and protocol.transport:
        protocol.transport.abort()
    with suppress(*LOST):
        await client.disconnect()
