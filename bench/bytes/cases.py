"""The cases. Each starts its own cluster, and yields lines of text."""

import json
import os
import resource
import shutil
import subprocess
import time
from functools import partial

from cluster import OSDCTL, POOL, Cluster, cpu_seconds, disk_bytes, proc_field

KIB, MIB = 1 << 10, 1 << 20
NEW_OBJECTS = 1_000_000


def verdict(report):
    """A case with a failed request or a down mark has failed, whatever its rate."""
    text = f"{report['failed']} failed requests, {report['marked_down']} OSDs marked down"
    return f"FAILED: {text} {report['errors']}" if report["failed"] or report["marked_down"] else text


def rate(phase, size):
    return (f"{phase['per_second']:,.0f}/s, {phase['per_second'] * size / MIB:,.1f} MiB/s, "
            f"median {phase['p50_ms']:.1f} ms, p99 {phase['p99_ms']:.1f} ms")


def children_cpu():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def peak_memory(osds):
    return f"peak resident memory of an OSD: {max(proc_field(osd['pid'], 'status', 'VmHWM') for osd in osds) >> 10} MiB"


def write_and_read(size, in_flight, flags):
    with Cluster(flags.dir, flags.set) as cluster:
        daemons, osds = cluster.daemons(), cluster.osds()
        cpu = {name: cpu_seconds(daemon["pid"]) for name, daemon in daemons.items()}
        written = sum(proc_field(osd["pid"], "io", "write_bytes") for osd in osds)
        client_cpu = children_cpu()
        report = cluster.load("--size", size, "--in-flight", in_flight, "--objects", NEW_OBJECTS,
                              "--seconds", flags.seconds)
        written = sum(proc_field(osd["pid"], "io", "write_bytes") for osd in osds) - written
        yield "write: " + rate(report["writes"], size)
        yield "read:  " + rate(report["reads"], size)
        yield f"bytes written to disk for each byte stored: {written / (3 * size * report['writes']['requests']):.2f}"
        yield peak_memory(osds)
        spent = [f"{name} {cpu_seconds(daemon['pid']) - cpu[name]:.1f}" for name, daemon in daemons.items()]
        yield f"CPU seconds: client {children_cpu() - client_cpu:.1f}, {', '.join(spent)}"
        yield verdict(report)


def backfill(flags):
    line = [OSDCTL, "bench", "backfill", "--objects", "256", "--size", str(4 * MIB), "--stale", "100",
            "--method", "merkle", "--dir", str(flags.dir), "--json"]
    summary = json.loads(subprocess.run(line, stdout=subprocess.PIPE, check=True).stdout)["summaries"][0]
    yield (f"{summary['objects_pushed']} objects of 4 MiB in {summary['seconds']['median']:.2f} s, "
           f"{summary['mib_per_second']:.0f} MiB/s")


def large_put(flags):
    with Cluster(flags.dir, flags.set) as cluster:
        file = cluster.root / "input"
        with file.open("wb") as output:
            for _ in range(1024):
                output.write(os.urandom(MIB))
            output.flush()
            os.fsync(output.fileno())
        small = cluster.start_load("--size", KIB, "--in-flight", 1, "--seconds", 0)
        start = time.monotonic()
        cluster.run("put", POOL, "large", file)
        yield f"osdctl put of 1 GiB: {time.monotonic() - start:.1f} s"
        report = cluster.finish_load(small)
        yield "serial writes of 1 KiB beside it: " + rate(report["writes"], KIB)
        yield verdict(report)


def clients(count, flags):
    with Cluster(flags.dir, flags.set) as cluster:
        report = cluster.load("--size", 1_000_000, "--in-flight", 300, "--clients", count, "--seconds", flags.seconds)
        yield "write: " + rate(report["writes"], 1_000_000)
        yield "read:  " + rate(report["reads"], 1_000_000)
        yield (f"writes of the slowest and the fastest client: {report['slowest_client_writes']} "
               f"and {report['fastest_client_writes']}")
        yield peak_memory(cluster.osds())
        yield verdict(report)


def fill(cluster, size, count):
    """Writes until the pool holds that many objects, and returns the report of the last load."""
    load = cluster.start_load("--size", size, "--in-flight", 32, "--objects", count, "--seconds", 0)
    while load.poll() is None and sum(pg["objects"] or 0 for pg in cluster.run("pg", "ls", POOL)) < count:
        time.sleep(0.5)
    return cluster.finish_load(load)


def refill(sources, flags):
    """Wipes an OSD that holds about 256 MiB, and lets all the others refill it at once."""
    with Cluster(flags.dir, flags.set, osds=sources + 1, pgs=64) as cluster:
        cluster.run("config", "set", "max-backfills", 10)
        yield "filling: " + verdict(fill(cluster, MIB, 256 * (sources + 1) // 3))
        target = cluster.osds()[-1]
        cluster.run("cluster", "stop", target["name"])
        shutil.rmtree(target["dir"])
        cluster.run("recovery", "pause")
        cluster.run("cluster", "start", target["name"])
        earlier = cluster.run("recovery", "history")
        small = cluster.start_load("--size", KIB, "--in-flight", 1, "--prefix", "small/", "--seconds", 0)
        cluster.run("recovery", "resume")
        start = time.monotonic()
        cluster.run("wait", "clean", "--timeout", 300)
        seconds = time.monotonic() - start
        report = cluster.finish_load(small)
        moved = sum(record["data_bytes"] for record in cluster.run("recovery", "history") if record not in earlier)
        yield f"{moved / MIB:.0f} MiB in {seconds:.1f} s, {moved / MIB / seconds:.0f} MiB/s"
        yield "serial writes of 1 KiB beside it: " + rate(report["writes"], KIB)
        yield verdict(report)


def reclaim(size, by_pool, flags):
    """Removes 500 MiB, and watches the idle OSDs' directories for a minute."""
    count = 500 * MIB // size
    with Cluster(flags.dir, flags.set) as cluster:
        osds = cluster.osds()
        empty = disk_bytes(osds)
        yield "filling: " + verdict(fill(cluster, size, count))
        full = disk_bytes(osds)
        if by_pool:
            cluster.run("pool", "rm", POOL, "--yes")
        else:
            cluster.run("batch", "-", stdin="".join(f"rm {POOL} bench-load/{i}\n" for i in range(count)))
        start = time.monotonic()
        while (back := (full - disk_bytes(osds)) / (full - empty)) < 0.8 and time.monotonic() - start < 60:
            time.sleep(1)
        yield f"{back:.0%} of {(full - empty) / MIB:.0f} MiB came back in {time.monotonic() - start:.0f} s"


def overwrite(size, flags):
    """Overwrites 500 MiB again and again, and samples the directories."""
    count = 500 * MIB // size
    with Cluster(flags.dir, flags.set) as cluster:
        osds = cluster.osds()
        empty = disk_bytes(osds)
        yield "filling: " + verdict(fill(cluster, size, count))
        load = cluster.start_load("--size", size, "--in-flight", 32, "--objects", count, "--seconds", 0)
        ratios = []
        for _ in range(flags.seconds):
            time.sleep(1)
            ratios.append((disk_bytes(osds) - empty) / (count * size))
        report = cluster.finish_load(load)
        yield f"write: {rate(report['writes'], size)}, {report['writes']['requests'] / count:.1f} times over"
        yield f"disk space for each live byte: mean {sum(ratios) / len(ratios):.2f}, peak {max(ratios):.2f}"
        yield verdict(report)


SIZES = {"1k": KIB, "16k": 16 * KIB, "4m": 4 * MIB}
HEADLINE = {
    "4m": partial(write_and_read, 4 * MIB, 8),
    "64k": partial(write_and_read, 64 * KIB, 16),
    "1k": partial(write_and_read, KIB, 32),
    "backfill": backfill,
    "put": large_put,
}
CASES = (HEADLINE
         | {f"clients-{count}": partial(clients, count) for count in (2, 50, 400)}
         | {f"refill-{count}": partial(refill, count) for count in (2, 10)}
         | {f"delete-{name}": partial(reclaim, size, False) for name, size in SIZES.items()}
         | {f"pool-rm-{name}": partial(reclaim, size, True) for name, size in SIZES.items()}
         | {f"overwrite-{name}": partial(overwrite, size) for name, size in SIZES.items()})
