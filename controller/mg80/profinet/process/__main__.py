"""Takes orders on standard input, and serves each in a thread."""

import contextlib
import json
import logging
import signal
import socket
import sys
import threading

from profinet.exceptions import ProfinetError

from controller.mg80.link import LinkError
from controller.mg80.profinet.messages import LARGEST_ORDER, LARGEST_PACKET, Kind, Order
from controller.mg80.profinet.process.relation import Relation
from controller.mg80.profinet.process.wire import Wire

_LINGER = 3.0
_opening = threading.Lock()
_wires: dict[str, Wire] = {}


def main(interface: str) -> None:
    # A service manager signals every process at once, and the controller still needs this one to finish its runs.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    logging.getLogger("profinet").setLevel(logging.CRITICAL)
    sys.setswitchinterval(0.0005)
    orders = socket.socket(fileno=sys.stdin.fileno())
    orders.settimeout(_LINGER)
    threads: list[threading.Thread] = []
    while True:
        try:
            packet, descriptors, _, _ = socket.recv_fds(orders, LARGEST_ORDER, 2)
        except TimeoutError:
            if not threads:
                return
        else:
            if not packet:
                return
            channels = [socket.socket(fileno=descriptor) for descriptor in descriptors]
            threads.append(threading.Thread(target=_serve, args=(interface, Order.decode(packet), *channels)))
            threads[-1].start()
        threads = [thread for thread in threads if thread.is_alive()]


def _serve(interface: str, order: Order, requests: socket.socket, images: socket.socket) -> None:
    images.setblocking(False)
    with images, requests, contextlib.suppress(OSError), contextlib.ExitStack() as cleanup:
        requests.send(Kind.ACCEPTED)
        try:
            relation = Relation(_wire(interface), order, requests, images, cleanup)
            requests.send(Kind.DONE + json.dumps(relation.identity()).encode())
            while request := requests.recv(LARGEST_PACKET):
                reply = relation.write(request[1:]) if request[:1] == Kind.WRITE else relation.read()
                requests.send(Kind.DONE + reply)
        except (LinkError, ProfinetError, OSError, ValueError) as error:
            failure = Kind.FAILED + str(error).encode()
            requests.send(failure)
            images.send(failure)


def _wire(interface: str) -> Wire:
    with _opening:
        if interface not in _wires:
            _wires[interface] = Wire(interface)
        return _wires[interface]


if __name__ == "__main__":
    main(sys.argv[1])
