#!/usr/bin/env python3
"""Compares the latency that a client sees at QD1 under `serve --timing real` with the modelled latency.

The socket's round trip is that of an empty read, which the server answers without the device. Arguments go to `serve`.
Build first, with `mvn -Dquick -DskipTests package`.
"""
import json
import random
import socket
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FLASHRIG = Path(__file__).resolve().parent.parent / "launcher/target/flashrig/bin/flashrig"
READ, WRITE = 0, 1
SPAN_BYTES = 32 << 20
REQUESTS = 3000


def connect(path):
    client = socket.socket(socket.AF_UNIX)
    client.connect(str(path))
    client.recv(18, socket.MSG_WAITALL)
    client.sendall(struct.pack(">I8sII", 3, b"IHAVEOPT", 1, 0))
    size_bytes, _ = struct.unpack(">QH", client.recv(10, socket.MSG_WAITALL))
    return client, min(size_bytes, SPAN_BYTES)


def exchange_us(client, command, offset, length):
    request = struct.pack(">IHHQQI", 0x25609513, 0, command, 0, offset, length) + bytes(length * command)
    start = time.perf_counter_ns()
    client.sendall(request)
    reply = client.recv(16 + (length if command == READ else 0), socket.MSG_WAITALL)
    elapsed_ns = time.perf_counter_ns() - start
    if reply[4:8] != bytes(4):
        raise SystemExit("the server answered with an error")
    return elapsed_ns / 1000


def medians_us(client, span_bytes, command, length):
    """Real and empty requests alternate, so that a noisy spell hits both."""
    pairs = [(exchange_us(client, command, random.randrange(span_bytes // length) * length, length),
              exchange_us(client, READ, 0, 0)) for _ in range(REQUESTS)]
    return [statistics.median(each) for each in zip(*pairs)]


def measure(folder):
    def ctl(command):
        return json.loads(subprocess.check_output([FLASHRIG, "ctl", "--control", folder / "ctl", command, "--json"]))

    client, span_bytes = connect(folder / "nbd")
    for offset in range(0, span_bytes - (1 << 20) + 1, 1 << 20):
        exchange_us(client, WRITE, offset, 1 << 20)
    print("case          seen us  round trip us  modelled us  error us  error %  late p50 us  late p99 us")
    for name, command, length in [("read", READ, 4096), ("write", WRITE, 4096), ("write", WRITE, 8192)]:
        medians_us(client, span_bytes, command, length)
        ctl("reset")
        seen, round_trip = medians_us(client, span_bytes, command, length)
        status = ctl("status")
        modelled, late = status["latency"][name]["p50_us"], status["wall"]["lateness"]
        error = seen - round_trip - modelled
        print(f"{name:5} {length >> 10} KiB {seen:9.1f} {round_trip:14.1f} {modelled:12.1f} {error:9.1f}"
              f" {100 * error / modelled:8.1f} {late['p50_us']:12.1f} {late['p99_us']:12.1f}")


def main():
    random.seed(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = [FLASHRIG, "serve", "--socket", folder / "nbd", "--control", folder / "ctl", "--timing", "real"]
        with subprocess.Popen(command + sys.argv[1:], stdout=subprocess.PIPE, text=True) as server:
            try:
                if not server.stdout.readline():
                    raise SystemExit("the server did not start")
                measure(folder)
            finally:
                server.terminate()
                server.stdout.read()


if __name__ == "__main__":
    main()
