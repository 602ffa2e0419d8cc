"""One replicated pool of one PG, and the experiments on it."""

import json
import queue
import random
import time
from datetime import datetime

import rados
from daemons import MONITOR, OSDS, SOURCES, TARGET, Trouble

NAME = "bench"
TARGET_ID = OSDS.index(TARGET)
# A log this short reaches back over no outage, so Ceph must backfill.
NO_LOG = {"osd_max_pg_log_entries": 2, "osd_min_pg_log_entries": 1, "osd_pg_log_trim_min": 1}
TRIMMING_WRITES = 4
METHOD_OF_STATE = {"Started/Primary/Active/Backfilling": "backfill", "Started/Primary/Active/Recovering": "log"}


class Pool:
    def __init__(self, daemons, objects, size, seed):
        """Starts the cluster, and returns with the pool empty and clean."""
        self.daemons, self.objects, self.size = daemons, objects, size
        self.random = random.Random(seed)
        daemons.blank(*OSDS)
        daemons.start_monitor()
        self.client = rados.Rados(conffile=str(daemons.config))
        self.client.connect()
        for number, osd in enumerate(OSDS):
            self.command("osd create", id=number, uuid=daemons.identity[osd])
            daemons.start(osd)
        for flag in ("noout", "noscrub", "nodeep-scrub"):
            self.command("osd set", key=flag)
        self.command("osd primary-affinity", id=TARGET_ID, weight=0.0)
        self.await_up(len(OSDS))
        self.command("osd pool create", pool=NAME, size=len(OSDS), pg_num=1, pgp_num=1)
        self.command("osd pool set", pool=NAME, var="min_size", val="2")
        self.await_clean()
        self.client.wait_for_latest_osdmap()
        self.io = self.client.open_ioctx(NAME)
        self.usual_log = {key: daemons.admin(TARGET, "config get", var=key)[key] for key in NO_LOG}
        self.version = daemons.admin(MONITOR, "version")["version"]

    def command(self, prefix, **arguments):
        error, answer, text = self.client.mon_command(json.dumps(dict(arguments, prefix=prefix, format="json")), b"")
        if error:
            raise Trouble(f"the monitor refused '{prefix}': {text}")
        return json.loads(answer.strip() or "null")

    def await_up(self, count):
        self.daemons.until(f"{count} OSDs to be up", lambda: self.command("osd stat")["num_up_osds"] == count)

    def primary(self):
        """The OSD that leads the PG, and what it remembers of the PG's states."""
        for osd in SOURCES:
            for pg in self.daemons.admin(osd, "dump_pgstate_history")["pgs"]:
                if pg["currently"].startswith("Started/Primary"):
                    return osd, pg
        raise LookupError("the PG has no primary")

    def await_clean(self, after_epoch=0):
        def clean():
            osd, pg = self.primary()
            if not pg["currently"].endswith("/Clean"):
                return False  # Asking for the details would slow a backfill down.
            details = self.daemons.admin(osd, "pg", cmd="query", pgid=pg["pg"])
            return (details["state"] == "active+clean"
                    and details["up"] == details["acting"] and len(details["up"]) == len(OSDS)
                    and details["info"]["history"]["same_interval_since"] > after_epoch)

        self.daemons.until("a clean PG", clean)

    def write(self, numbers, in_flight):
        """Gives each object random bytes, and starts a write whenever one ends."""
        ended = queue.SimpleQueue()
        latencies = []

        def collect():
            try:
                result, seconds = ended.get(timeout=self.daemons.patience)
            except queue.Empty:
                raise Trouble("a write got no answer; raise --timeout") from None
            if result < 0:
                raise Trouble(f"a write failed with errno {-result}")
            latencies.append(seconds)

        # Slices of one buffer, since making fresh bytes would take CPU from Ceph.
        slack = 1 << 20
        source = self.random.randbytes(self.size + slack)
        start = time.perf_counter()
        for started, number in enumerate(numbers):
            if started >= in_flight:
                collect()
            offset = self.random.randrange(slack)
            data = source[offset:offset + self.size]
            self.io.aio_write_full(f"object-{number}", data, lambda write, since=time.perf_counter(): ended.put(
                (write.get_return_value(), time.perf_counter() - since)))
        while len(latencies) < len(numbers):
            collect()
        seconds = time.perf_counter() - start
        latencies.sort()
        return {
            "writes": len(numbers),
            "in_flight": in_flight,
            "writes_per_second": len(numbers) / seconds,
            "latency_ms": {f"p{rank}": 1000 * latencies[len(latencies) * rank // 100] for rank in (50, 99)},
        }

    def counter(self, osd, group, name):
        groups = self.daemons.admin(osd, "perf dump")
        return sum(values.get(name, 0) for key, values in groups.items() if key.startswith(group))

    def pushed_bytes(self):
        return sum(self.counter(osd, "osd", "push_out_bytes") for osd in SOURCES)

    def outage(self, method, percent):
        """Stops the target, makes it stale (or empty, if `percent` is None), and times its return."""
        self.daemons.set_options(NO_LOG if method == "backfill" else self.usual_log)
        self.daemons.stop(TARGET)
        self.await_up(len(SOURCES))
        if percent is None:
            stale = self.objects
            self.daemons.blank(TARGET)
        else:
            stale = max(1, round(self.objects * percent / 100))
            chosen = self.random.sample(range(self.objects), stale)
            # A write trims only the entries that had completed before it, so the last few go one by one.
            if stale > TRIMMING_WRITES:
                self.write(chosen[TRIMMING_WRITES:], 32)
            self.write(chosen[:TRIMMING_WRITES], 1)
        time.sleep(1)  # BlueStore finishes small writes after it has acknowledged them.
        pushed_before = self.pushed_bytes()

        started = time.time()
        self.daemons.start(TARGET)
        self.await_clean()
        clean = time.time()

        figures = {
            "stale_objects": stale,
            "start_to_clean_seconds": clean - started,
            "pushed_bytes": self.pushed_bytes() - pushed_before,
            # In a backfill it is the target that sends its listing to the primary.
            "target_sent_bytes": self.counter(TARGET, "AsyncMessenger::Worker", "msgr_send_bytes"),
            "resident_bytes": self.daemons.resident_bytes(),
        }
        methods, seconds = self.recovery_between(started, clean)
        verified = (percent is None or methods == {method}) and figures["pushed_bytes"] >= stale * self.size
        return figures | {
            "ran": sorted(methods),
            "seconds": seconds,
            "mib_per_second": stale * self.size / (1 << 20) / seconds,
            "verified": verified,
        }

    def recovery_between(self, start, end):
        """The methods that ran, and how long by the primary's own clock."""
        # The states of the current interval stay hidden until another begins.
        epoch = self.command("osd stat")["epoch"]
        self.command("pg repeer", pgid=self.primary()[1]["pg"])
        self.await_clean(epoch)
        methods, moments = set(), []
        for interval in self.primary()[1]["history"]:
            for state in interval["states"]:
                if state["state"] in METHOD_OF_STATE and start <= moment(state["enter"]) <= end:
                    methods.add(METHOD_OF_STATE[state["state"]])
                    moments += [moment(state["enter"]), moment(state["exit"])]
        if not methods:
            raise Trouble("the PG got clean, but its history shows no recovery; this runner knows Ceph 16.2")
        return methods, max(moments) - min(moments)


def moment(text):
    return datetime.strptime(text, "%Y-%m-%dT%H:%M:%S.%f%z").timestamp()
