"""The two links to an MG80-EI. They share the command registers, and differ in how the images come."""

import asyncio
import contextlib
import secrets
import threading
from abc import ABC, abstractmethod

from controller.core.worker import Worker
from controller.mg80.enip.endpoint import Endpoint, endpoint_at
from controller.mg80.enip.forward_open import INPUT_ASSEMBLY, OpenRefused, forward_close, forward_open, new_triad
from controller.mg80.enip.heartbeats import Producer
from controller.mg80.enip.identity import identify
from controller.mg80.enip.packets import STANDARD_PORT, Consumer, address_of, has_header
from controller.mg80.enip.session import SET_ATTRIBUTE, Refusal, Session
from controller.mg80.link import Identity, ImageSink, LinkError, clock
from controller.mg80.settings import UnitSettings
from controller.mg80.snapshot import IMAGE_SIZE

REQUEST_REGISTER, REPLY_REGISTER, INPUT_IMAGE = (4, 104, 3), (4, 105, 3), (4, INPUT_ASSEMBLY, 3)


class _SessionLink(ABC):
    def __init__(self, settings: UnitSettings, sink: ImageSink, worker: Worker) -> None:
        self._settings, self._sink, self._worker = settings, sink, worker
        self._session: Session | None = None
        self._sound = False

    async def open(self) -> Identity:
        session = self._session = Session(self._settings.host, self._settings.port, self._settings.timeout)
        await self._worker.run(session.open)
        identity = await self._worker.run(identify, session)
        await self._start_images(session)
        self._sound = True
        return identity

    async def close(self) -> None:
        session, self._session = self._session, None
        if session is None:
            return
        self._stop_images()
        if not self._sound:
            session.interrupt()
        self._sound = False
        await self._worker.run(self._hang_up, session)

    def write_request(self, request: bytes) -> None:
        self._open_session().ask(SET_ATTRIBUTE, REQUEST_REGISTER, request)

    def read_reply(self) -> bytes:
        return self._open_session().get(REPLY_REGISTER)

    @abstractmethod
    def collect(self) -> None: ...

    @abstractmethod
    def expect_image(self) -> None: ...

    @abstractmethod
    async def _start_images(self, session: Session) -> None: ...

    @abstractmethod
    def _stop_images(self) -> None: ...

    def _hang_up(self, session: Session) -> None:
        session.close()

    def _open_session(self) -> Session:
        if (session := self._session) is None:
            raise LinkError("the link was closed")
        return session

    def _report_loss(self, reason: str) -> None:
        self._sound = False
        self._sink.link_lost(reason)


class PolledLink(_SessionLink):
    """Asks for each image, from a thread of its own, so that a slow command does not stop them."""

    _stopped: threading.Event | None = None

    def collect(self) -> None:
        """Each image is delivered as it comes."""

    def expect_image(self) -> None:
        """Likewise."""

    async def _start_images(self, session: Session) -> None:
        self._stopped = threading.Event()
        arguments = (session, asyncio.get_running_loop(), self._stopped)
        threading.Thread(target=self._poll, args=arguments, name=f"poll {self._settings.place}", daemon=True).start()

    def _stop_images(self) -> None:
        if self._stopped:
            self._stopped.set()

    def _poll(self, session: Session, loop: asyncio.AbstractEventLoop, stopped: threading.Event) -> None:
        due = clock()
        with contextlib.suppress(RuntimeError):  # The loop has closed.
            try:
                while not stopped.wait(due - clock()):
                    since = clock()
                    loop.call_soon_threadsafe(self._deliver, stopped, read_image(session), since)
                    due = max(due, since - self._settings.interval / 4) + self._settings.interval
            except LinkError as error:
                loop.call_soon_threadsafe(self._fail, stopped, str(error))

    def _deliver(self, stopped: threading.Event, image: bytes, since: float) -> None:
        if not stopped.is_set():
            self._sink.take_image(image, since)

    def _fail(self, stopped: threading.Event, reason: str) -> None:
        if not stopped.is_set():
            self._report_loss(reason)


def read_image(session: Session) -> bytes:
    try:
        image = session.get(INPUT_IMAGE)
    except Refusal as refusal:
        raise LinkError(f"the unit does not give its image on request ({refusal.code}). Use 'io: cyclic'") from None
    if len(image) != IMAGE_SIZE:
        raise LinkError(f"the unit's image has {len(image)} bytes, not {IMAGE_SIZE}. Check its model and firmware")
    return image


class CyclicLink(_SessionLink):
    """Has the unit send its images over a class-1 connection."""

    _endpoint: Endpoint | None = None
    _address = b""
    _producer: Producer | None = None
    _triad: bytes | None = None
    """Names the connection that the unit may still hold for us."""

    def collect(self) -> None:
        if self._endpoint:
            self._endpoint.drain()

    def expect_image(self) -> None:
        if self._endpoint:
            self._endpoint.drain_promptly(self._settings.interval)

    async def _start_images(self, session: Session) -> None:
        settings, input_id = self._settings, secrets.randbits(32) | 1
        await self._worker.run(self._close_connection, session)
        consumer = Consumer(session.unit_address, settings, self._sink)
        endpoint = endpoint_at(session.own_address, settings.udp_port)
        endpoint.add(address_of(input_id), consumer, settings.interval)
        self._endpoint, self._address, self._triad = endpoint, address_of(input_id), new_triad()
        try:
            grant = await self._worker.run(forward_open, session, settings, self._triad, input_id, endpoint.port)
        except OpenRefused:
            self._triad = None
            raise
        if grant.input_id != input_id:
            endpoint.add(address_of(grant.input_id), consumer, settings.interval)
            endpoint.remove(self._address)
            self._address = address_of(grant.input_id)
        consumer.watch(lambda: self._report_loss(self._explain_silence(consumer, endpoint.port)))
        destination = (session.unit_address, grant.output_port)
        self._producer = Producer(destination, grant.output_id, grant.heartbeat, has_header(settings, "output"))
        endpoint.heartbeats.add(self._producer)

    def _stop_images(self) -> None:
        if self._endpoint:
            if self._producer:
                self._endpoint.heartbeats.remove(self._producer)
            self._endpoint.remove(self._address)
        self._endpoint = self._producer = None

    def _hang_up(self, session: Session) -> None:
        with contextlib.suppress(LinkError):
            self._close_connection(session)
        session.close()

    def _close_connection(self, session: Session) -> None:
        """Frees the unit at once, where otherwise it would refuse us until the connection expires."""
        if self._triad:
            forward_close(session, self._settings, self._triad)
            self._triad = None

    def _explain_silence(self, consumer: Consumer, port: int) -> str:
        if consumer.has_delivered:
            return f"{self._settings.place} has stopped sending images. Check its power and cable"
        also = "" if port == STANDARD_PORT else f", free port {STANDARD_PORT} in case the unit knows no other"
        remedy = f"Open UDP port {port} in the firewall{also}, or use 'io: polled'"
        return f"no image arrives from {self._settings.place}. {remedy}"
