"""A throwaway local cluster, and what its processes and directories take of the machine."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

OSDCTL = os.environ.get("OSDCTL", str(Path(__file__).resolve().parents[2] / "tools" / "osdctl"))
POOL = "data"


def proc_field(pid, file, key):
    lines = Path(f"/proc/{pid}/{file}").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key + ":"))


def cpu_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


class Cluster:
    """One monitor, some OSDs and a pool of size 3, with default settings but for the pool's that are given."""

    def __init__(self, parent, settings, osds=3, pgs=32):
        self.root = Path(tempfile.mkdtemp(prefix="nacre-bytes-", dir=parent))
        self.osd_count = osds
        self.pool_flags = ["--pgs", pgs]
        for key, value in settings:
            self.pool_flags += ["--" + key, value]
        self.children = []

    def __enter__(self):
        try:
            self.run("cluster", "up", "--osds", self.osd_count)
            self.run("pool", "create", POOL, *self.pool_flags)
            self.run("wait", "clean")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for child in self.children:
            child.kill()
            child.wait()
        subprocess.run(self.line("cluster", "down"), stdout=subprocess.DEVNULL)
        shutil.rmtree(self.root)

    def line(self, *words):
        return [OSDCTL, "--cluster", str(self.root / "cluster"), "--json", *map(str, words)]

    def run(self, *words, stdin=""):
        """Returns the command's JSON."""
        done = subprocess.run(self.line(*words), input=stdin, stdout=subprocess.PIPE, text=True, check=True)
        return json.loads(done.stdout or "null")

    def start_load(self, *flags):
        """Starts `bench load`. With `--seconds 0` it returns once the writes have begun."""
        child = subprocess.Popen(self.line("bench", "load", POOL, *flags), text=True,
                                 stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.children.append(child)
        if flags[flags.index("--seconds") + 1] == 0:
            next((line for line in child.stderr if "until stdin ends" in line), None)
        return child

    @staticmethod
    def finish_load(child):
        """Returns its report, which counts the failed requests."""
        report, errors = child.communicate()
        if not report.strip() or "writes" not in json.loads(report):
            raise RuntimeError(f"bench load failed: {report}{errors}")
        return json.loads(report) | {"errors": errors.strip() if child.returncode else ""}

    def load(self, *flags):
        return self.finish_load(self.start_load(*flags))

    def daemons(self):
        return {daemon["name"]: daemon for daemon in self.run("cluster", "ps")}

    def osds(self):
        return [daemon for name, daemon in self.daemons().items() if name.startswith("osd.")]


def disk_bytes(osds):
    """What `du` gives for the largest of the OSDs' directories."""
    sizes = []
    for osd in osds:
        # A file may vanish under du, which then complains and still prints the total.
        total = subprocess.run(["du", "-s", "-B1", osd["dir"]], capture_output=True, text=True).stdout
        sizes.append(int(total.split()[0]))
    return max(sizes)
