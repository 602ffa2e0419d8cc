"""A throwaway Ceph cluster on loopback: one monitor, three BlueStore OSDs on sparse files, and no manager."""

import ctypes
import ctypes.util
import json
import os
import shutil
import signal
import socket
import struct
import subprocess
import time
import uuid
from pathlib import Path

LOOPBACK = "127.0.0.1"
MONITOR = "mon.a"
SOURCES = ("osd.0", "osd.1")
TARGET = "osd.2"
OSDS = (*SOURCES, TARGET)
PR_SET_PDEATHSIG = 1

SILENCED = """asok auth bdev bluefs bluestore crush finisher heartbeatmap mgrc mon monc ms objclass objecter optracker
    osd paxos perfcounter rocksdb throttle tp""".split()

# Nothing here weakens durability or checksums.
FAST = {
    # No pauses, and wide windows.
    "osd_recovery_sleep_hdd": 0,
    "osd_recovery_sleep_hybrid": 0,
    "osd_recovery_op_priority": 63,
    "osd_recovery_max_active": 1024,
    "osd_recovery_max_single_start": 256,
    "osd_max_push_objects": 256,
    "osd_max_backfills": 64,
    "osd_backfill_scan_min": 1024,
    "osd_backfill_scan_max": 4096,
    # A restart needs several new maps, which the monitor would space a second apart.
    "paxos_min_wait": 0.005,
    "paxos_propose_interval": 0.01,
    # No bookkeeping for debugging.
    "osd_enable_op_tracker": "false",
} | {"debug_" + subsystem: "0/0" for subsystem in SILENCED}


class Trouble(Exception):
    """Its text is all that the user needs."""


class Daemons:
    """The processes and files under `home`. Each process dies with this one."""

    def __init__(self, home: Path, stored_bytes: int, patience: float):
        self.home = home
        self.config = home / "ceph.conf"
        self.patience = patience
        self.running = {}
        self.identity = {name: str(uuid.uuid4()) for name in ("cluster", *OSDS)}
        # Debian builds Ceph without the allocator that upstream ships it with.
        self.allocator = ctypes.util.find_library("tcmalloc_minimal")
        self.prctl = ctypes.CDLL(None).prctl
        with socket.create_server((LOOPBACK, 0)) as free:
            self.address = "[v2:%s:%d]" % free.getsockname()
        self.options = FAST | {f"auth_{side}_required": "none" for side in ("client", "cluster", "service")} | {
            "fsid": self.identity["cluster"],
            "mon_host": self.address,
            "ms_bind_msgr1": "false",
            "mon_cluster_log_to_file": "false",
            "mon_data_avail_crit": 1,
            "osd_objectstore": "bluestore",
            "bluestore_block_size": (8192 + (3 * stored_bytes >> 20)) << 20,
            "osd_crush_chooseleaf_type": 0,
            "osd_pool_default_pg_autoscale_mode": "off",
            "run_dir": home,
            "keyring": home / "keyring",
            "crash_dir": home / "crash",
            "mon_data": home / "$name",
            "osd_data": home / "$name",
            "log_file": home / "$name.log",
            "admin_socket": home / "$name.asok",
        }
        self.save()

    def save(self):
        sections = {
            "global": self.options,
            "osd": {"public_addr": LOOPBACK, "cluster_addr": LOOPBACK},
            "client": {"admin_socket": '""', "client_mount_timeout": 60, "rados_mon_op_timeout": 60},
        }
        with self.config.open("w") as file:
            for section, options in sections.items():
                print(f"[{section}]", *(f"{key} = {value}" for key, value in options.items()), sep="\n", file=file)

    def launch(self, name, *command):
        environment = dict(os.environ)
        if self.allocator:
            environment |= {"LD_PRELOAD": self.allocator, "TCMALLOC_MAX_TOTAL_THREAD_CACHE_BYTES": str(128 << 20)}
        with (self.home / f"{name}.txt").open("w") as output:
            self.running[name] = subprocess.Popen(
                [*command, "--conf", self.config], cwd=self.home, env=environment, start_new_session=True,
                stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.STDOUT,
                preexec_fn=lambda: self.prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL)))

    def finish(self, name):
        if self.running[name].wait(self.patience) != 0:
            raise self.obituary(name)
        del self.running[name]

    def obituary(self, name):
        last_words = (self.home / f"{name}.txt").read_text(errors="replace").splitlines()[-15:]
        return Trouble("\n".join([f"{name} ended with status {self.running[name].returncode}:", *last_words]))

    def start_monitor(self):
        monmap = self.home / "monmap"
        self.launch(MONITOR, "monmaptool", "--create", "--addv", "a", self.address,
                    "--fsid", self.identity["cluster"], monmap)
        self.finish(MONITOR)
        self.launch(MONITOR, "ceph-mon", "--id", "a", "--mkfs", "--monmap", monmap)
        self.finish(MONITOR)
        self.launch(MONITOR, "ceph-mon", "--id", "a", "--foreground")
        self.until("a monitor quorum", lambda: self.admin(MONITOR, "mon_status")["state"] == "leader")

    def blank(self, *osds):
        """Gives each of the stopped OSDs an empty store."""
        for osd in osds:
            shutil.rmtree(self.home / osd, ignore_errors=True)
            (self.home / osd).mkdir()
            self.launch(osd, "ceph-osd", "--name", osd, "--mkfs", "--no-mon-config", "--osd-uuid", self.identity[osd])
        for osd in osds:
            self.finish(osd)

    def start(self, osd):
        self.launch(osd, "ceph-osd", "--name", osd, "--foreground")

    def stop(self, osd):
        self.running[osd].terminate()
        self.running[osd].wait(self.patience)
        del self.running[osd]

    def destroy(self):
        while self.running:
            _, process = self.running.popitem()
            process.kill()
            process.wait()

    def until(self, what, condition):
        """Polls. A daemon that does not answer yet, or answers in part, counts as 'not yet'."""
        give_up = time.monotonic() + self.patience
        while time.monotonic() < give_up:
            try:
                if condition():
                    return
            except (OSError, LookupError, ValueError, struct.error):
                pass
            for name, process in self.running.items():
                if process.poll() is not None:
                    raise self.obituary(name)
            time.sleep(0.025)
        raise Trouble(f"waited {self.patience} s for {what}; raise --timeout")

    def admin(self, name, command, **arguments):
        """Asks the daemon itself. The request ends in a NUL, and the answer begins with its length."""
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(self.patience)
            connection.connect(os.fspath(self.home / f"{name}.asok"))
            connection.sendall(json.dumps(dict(arguments, prefix=command, format="json")).encode() + b"\0")
            with connection.makefile("rb") as answer:
                (length,) = struct.unpack("!I", answer.read(4))
                return json.loads(answer.read(length))

    def set_options(self, options):
        """Acts now, and after a restart."""
        self.options |= options
        self.save()
        for key, value in options.items():
            for osd in OSDS:
                self.admin(osd, "config set", var=key, val=[str(value)])

    def resident_bytes(self):
        """Of the largest OSD."""
        pages = (int(Path(f"/proc/{self.running[osd].pid}/statm").read_text().split()[1]) for osd in OSDS)
        return max(pages) * os.sysconf("SC_PAGE_SIZE")
