"""An Ethernet switch that delays every frame, for kernels without netem. Usage: switch.py MILLISECONDS DEVICE..."""

import collections
import fcntl
import os
import select
import struct
import sys
import time

TUNSETIFF = 0x400454CA
TAP_WITHOUT_PREFIX = 0x0002 | 0x1000
MAX_HELD = 65536
READS_PER_TURN = 64


def open_tap(name):
    port = os.open("/dev/net/tun", os.O_RDWR | os.O_NONBLOCK)
    fcntl.ioctl(port, TUNSETIFF, struct.pack("16sH22x", name.encode(), TAP_WITHOUT_PREFIX))
    return port


def run(delay, ports):
    port_of = {}
    held = collections.deque()
    while True:
        wait = max(0, held[0][0] - time.monotonic()) if held else None
        for port in select.select(ports, [], [], wait)[0]:
            due = time.monotonic() + delay
            for _ in range(READS_PER_TURN):
                try:
                    frame = os.read(port, 65536)
                except BlockingIOError:
                    break
                port_of[frame[6:12]] = port
                if len(held) < MAX_HELD:
                    held.append((due, port, frame))
        now = time.monotonic()
        while held and held[0][0] <= now:
            _, source, frame = held.popleft()
            known = port_of.get(frame[:6])
            for target in [known] if known else [port for port in ports if port != source]:
                try:
                    os.write(target, frame)
                except OSError:
                    pass  # That device is not up yet.


if __name__ == "__main__":
    run(float(sys.argv[1]) / 1000, [open_tap(name) for name in sys.argv[2:]])
