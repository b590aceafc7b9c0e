"""Recording an interface, and asking tshark about the recording."""

import contextlib
import socket
import struct
import subprocess

SO_RCVBUFFORCE = 33


@contextlib.contextmanager
def recording(interface, file):
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as tap, file.open("wb") as pcap:
        tap.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 1 << 26)
        tap.bind((interface, 3))
        tap.setblocking(False)
        yield
        pcap.write(struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 65535, 1))
        with contextlib.suppress(BlockingIOError):
            while True:
                frame, (_, _, kind, *_) = tap.recvfrom(2048)
                if not (interface == "lo" and kind == socket.PACKET_OUTGOING):  # Loopback shows each frame twice.
                    pcap.write(struct.pack("<8xII", len(frame), len(frame)) + frame)


def dissect(file, shown, field):
    command = ["tshark", "-r", file, "-o", "ip.check_checksum:TRUE", "-Y", shown]
    run = subprocess.run([*command, "-T", "fields", "-e", field], capture_output=True, text=True, check=True)
    return run.stdout.splitlines()
