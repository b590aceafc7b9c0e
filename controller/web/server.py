"""The HTTP server of the operator's page."""

import asyncio
import logging
import os
import socket
import ssl
from typing import cast

from aiohttp import web
from aiohttp.http import HttpProcessingError

from controller.core.errors import CannotListen, Problem
from controller.core.streams import Receiver
from controller.station.settings.web import WebSettings
from controller.station.station import Station
from controller.web import access, actions, guard, history, limits, monitoring, views
from controller.web.exchange import answer_in_time
from controller.web.site import SITE, Site
from controller.web.tls import tls_context

log = logging.getLogger(__name__)
_STOP_SECONDS = 0.5
_EVERY_ADDRESS = ("0.0.0.0", "::")


def _is_our_fault(record: logging.LogRecord) -> bool:
    """A malformed request, such as HTTPS sent to the HTTP port, gets its 400 and leaves no traceback in the log."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError | web.RequestPayloadError))


log.addFilter(_is_our_fault)


class WebServer:
    def __init__(self, station: Station) -> None:
        self._settings = station.plant.web or WebSettings()
        self._station = station
        self._port = self._settings.port
        self._running: tuple[asyncio.Server, web.AppRunner] | None = None

    @property
    def url(self) -> str:
        host = socket.gethostname().lower() if self._settings.host in _EVERY_ADDRESS else self._settings.host
        return f"{'https' if self._settings.tls else 'http'}://{f'[{host}]' if ':' in host else host}:{self._port}/"

    async def start(self) -> None:
        """Raises InputError if the address or the TLS files cannot be used."""
        settings = self._settings
        tls = tls_context(settings.tls, self._station.plant.folder) if settings.tls else None
        runner = web.AppRunner(
            _application(Site(self._station, settings)),
            access_log=None,
            logger=log,
            auto_decompress=False,
            keepalive_timeout=limits.RECEIVE_SECONDS,
            shutdown_timeout=_STOP_SECONDS,
        )
        await runner.setup()
        try:
            listener = await self._listen(cast(web.Server, runner.server), tls)
        except BaseException:
            await _clean_up(runner)
            raise
        self._running, self._port = (listener, runner), listener.sockets[0].getsockname()[1]
        if not tls and not guard.is_loopback(settings.host):
            log.warning("the page is served without TLS, so passwords can be read on the network. Set web.tls")

    async def stop(self) -> None:
        if self._running:
            (listener, runner), self._running = self._running, None
            listener.close()
            await _clean_up(runner)

    async def _listen(self, server: web.Server, tls: ssl.SSLContext | None) -> asyncio.Server:
        try:
            return await asyncio.get_running_loop().create_server(
                lambda: _Door(server),
                self._settings.host,
                self._settings.port,
                ssl=tls,
                ssl_handshake_timeout=limits.RECEIVE_SECONDS if tls else None,
            )
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error.strerror or error
            remedy = "Give web.listen a free port and an address of this host."
            problem = Problem(f"the page cannot listen on {self._settings.listen}: {reason}", remedy)
            raise CannotListen(problem) from None


class _Door(Receiver):
    """Passes a connection on to the HTTP server, if there is room for it."""

    def __init__(self, server: web.Server) -> None:
        super().__init__()
        self._server = server
        self._handler = asyncio.Protocol()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        stream = cast(asyncio.Transport, transport)
        if len(self._server.connections) >= limits.CONNECTIONS:
            stream.abort()
            return
        self._handler = self._server()
        self._handler.connection_made(stream)
        # An answer then counts as sent only once all of it has left, which its time limit relies on.
        # With TLS this pauses the writing at once, so the handler must be there to hear of it.
        stream.set_write_buffer_limits(high=1, low=0)

    def data_received(self, data: bytes) -> None:
        self._handler.data_received(data)

    def eof_received(self) -> bool | None:
        return self._handler.eof_received()

    def connection_lost(self, exc: Exception | None) -> None:
        self._handler.connection_lost(exc)

    def pause_writing(self) -> None:
        self._handler.pause_writing()

    def resume_writing(self) -> None:
        self._handler.resume_writing()


def _application(site: Site) -> web.Application:
    app = web.Application(middlewares=[answer_in_time, guard.refuse_other_sites], client_max_size=limits.BODY_BYTES)
    app[SITE] = site
    app.on_response_prepare.append(guard.add_headers)
    app.add_routes([web.get("/", site.assets.serve), web.get("/page/{file:.+}", site.assets.serve)])
    for module in (access, actions, views, history, monitoring):
        app.add_routes(module.routes)
    return app


async def _clean_up(runner: web.AppRunner) -> None:
    await runner.cleanup()
    runner.app[SITE].close()
