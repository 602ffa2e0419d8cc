"""Sets the figures in a results directory against the targets, as Markdown."""

import json
import operator
from statistics import median
from typing import NamedTuple

from steps import TREE_COST_RUNS

TESTS = {"at least": operator.ge, "at most": operator.le, "below": operator.lt, "above": operator.gt}
SECONDS, MIB, MB = ("s", 1), ("MiB", 1 << 20), ("MB", 1e6)
MS, RATE, SPEED = ("ms", 1), ("/s", 1), ("MiB/s", 1)


class Row(NamedTuple):
    """`ours` and `theirs` are the repeats of a figure. The ratio is ours over theirs, or the inverse for a speed-up.

    It is the ratio of the medians or, if each repeat measured both, the median of the ratios.
    """

    case: str
    unit: tuple
    theirs: list
    ours: list
    test: str
    bound: float
    speedup: bool = False
    floor: list = []
    paired: bool = False

    def ratio(self):
        if not self.ours or not self.theirs:
            return None
        if self.paired:
            return median(ours / theirs for ours, theirs in zip(self.ours, self.theirs))
        ours, theirs = median(self.ours), median(self.theirs)
        return theirs / ours if self.speedup else ours / theirs

    def verdict(self):
        ratio = self.ratio()
        return "not run" if ratio is None else "met" if TESTS[self.test](ratio, self.bound) else "**missed**"

    def cells(self):
        ratio, words = self.ratio(), " times as fast" if self.speedup else ""
        floor = f"; floor {digits(median(self.floor))} s" if self.floor else ""
        return [self.case, figure(self.theirs, self.unit), figure(self.ours, self.unit) + floor,
                "" if ratio is None else digits(ratio) + words, f"{self.test} {self.bound:g}", self.verdict()]


def digits(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def figure(values, unit):
    if not values:
        return ""
    name, size = unit
    text = digits(median(values) / size) + (name if name.startswith("/") else " " + name)
    low, high = digits(min(values) / size), digits(max(values) / size)
    return text if low == high else f"{text} ({low} to {high})"


class Results:
    """A step that has not run gives no figures."""

    def __init__(self, directory):
        self.directory = directory

    def documents(self, step):
        file = self.directory / f"{step}.json"
        try:
            return [json.loads(line) for line in file.read_text().splitlines() if line.strip()]
        except FileNotFoundError:
            return []
        except ValueError:
            raise ValueError(f"{file} is damaged; delete it, and it is measured again") from None

    def ceph(self, step, kind, stale, *path):
        return [dig(line, path) for line in self.documents("ceph-" + step)
                if (line["step"], line.get("stale")) == (kind, stale) and line.get("verified", True)]

    def runs(self, step, stale, key="seconds", method="merkle"):
        return [run[key] for report in self.documents("nacre-" + step) for run in report["runs"]
                if (run["stale"], run["method"]) == (stale, method)]

    def write(self, step, *path):
        return [dig(report, path) for report in self.documents("nacre-" + step)]


def dig(document, path):
    return dig(document[path[0]], path[1:]) if path else document


def against_ceph(results):
    ceph, runs, write = results.ceph, results.runs, results.write

    def faster(case, theirs, ours, bound, test="at least"):
        return Row(case, SECONDS, theirs, ours, test, bound, speedup=True)

    restart = ceph("100k", "backfill", 1, "start_to_clean_seconds")
    large = [run["objects_pushed"] * run["size"] / (1 << 20) / run["seconds"]
             for report in results.documents("nacre-large") for run in report["runs"]]
    return [
        faster("1,000,000 objects, 0.1% stale", ceph("1M", "backfill", 0.1, "seconds"), runs("1M", "0.1"), 100),
        Row("The same: bytes for discovery", MB, ceph("1M", "backfill", 0.1, "target_sent_bytes"),
            runs("1M", "0.1", "discovery_bytes"), "at most", 0.01),
        faster("1,000,000, 1%", ceph("1M", "backfill", 1, "seconds"), runs("1M", "1"), 50),
        faster("100,000, 1%", ceph("100k", "backfill", 1, "seconds"), runs("100k", "1"), 10),
        faster("The same, against Ceph's log recovery", ceph("100k", "log", 1, "seconds"), runs("100k", "1"), 1, "above"),
        faster("100,000, 20%", ceph("100k", "backfill", 20, "seconds"), runs("100k-heavy", "20"), 7),
        faster("100,000, empty target", ceph("100k", "empty", None, "seconds"),
               runs("100k-heavy", "empty", method="full"), 7),
        Row("64 objects of 4 MiB, all rewritten", SPEED, ceph("large", "backfill", 100, "mib_per_second"), large,
            "at least", 1),
        Row("Writes, 32 in flight", RATE, ceph("100k", "load", None, "writes_per_second"),
            write("write", "writes_per_second"), "at least", 5),
        Row("The same: p99", MS, ceph("100k", "load", None, "latency_ms", "p99"), write("write", "latency_ms", "p99"),
            "below", 1),
        Row("One write at a time: p50", MS, ceph("100k", "serial", None, "latency_ms", "p50"),
            write("serial", "latency_ms", "p50"), "at most", 1),
        Row("Process start to clean, 100,000, 1%", SECONDS, restart, runs("100k", "1", "start_to_clean_seconds"),
            "at most", 0.5),
        Row("The same after `kill -9`, against Ceph's clean restart", SECONDS, restart,
            runs("100k-kill", "1", "start_to_clean_seconds"), "at most", 1),
        *(Row(f"Largest OSD's resident memory, {count} objects", MIB, ceph(step, "backfill", 1, "resident_bytes"),
              runs(step, "1", "resident_bytes"), "at most", 1)
          for step, count in (("100k", "100,000"), ("1M", "1,000,000"))),
    ]


def against_itself(results):
    runs = results.runs

    def share(count, step, stale, method, bound):
        name = "full scan" if method == "full" else method
        return Row(f"{count}, {stale}%: against the {name}", SECONDS, runs(step, stale, method=method),
                   runs(step, stale), "at most", bound, floor=runs(step, stale, method="floor") if method == "full" else [])

    def rates(side):
        return [rate for run in range(TREE_COST_RUNS)
                for rate in results.write(f"tree-cost-{run}", side, "writes_per_second")]

    trees = [score["allocated_bytes_per_op"] for scores in results.documents("nacre-trees") for score in scores]
    return [
        share("100,000", "100k-ends", "0.1", "full", 0.25),
        share("100,000", "100k", "1", "full", 0.5),
        share("100,000", "100k-heavy", "20", "full", 1.05),
        share("100,000", "100k-ends", "100", "full", 1.05),
        share("100,000", "100k", "1", "floor", 1.5),
        share("1,000,000", "1M", "0.1", "full", 0.25),
        share("1,000,000", "1M", "1", "full", 0.5),
        share("1,000,000", "1M", "1", "floor", 1.5),
        Row("100 stale: 1,000,000 objects against 100,000", SECONDS, runs("100k-hundred", "100objects"),
            runs("1M", "100objects"), "at most", 1.5),
        Row("The same, 90% of a neighbouring PG deleted", SECONDS, runs("100k-thinned", "100objects"),
            runs("1M-thinned", "100objects"), "at most", 1.5),
        Row("Write rate: against height 0", RATE, rates("flat"), rates("tree"), "at least", 0.95, paired=True),
        Row("64 trees of height 14: against 17 MB", MB, [17e6], trees, "at most", 1),
    ]


def markdown(directory):
    results = Results(directory)
    lines = []
    for heading, rows in (("Tuned Ceph", against_ceph(results)), ("Reference", against_itself(results))):
        cells = [["Case", heading, "Nacre", "Ratio", "Target", "Result"], ["---"] * 6, *(row.cells() for row in rows)]
        lines += ["| " + " | ".join(row) + " |" for row in cells] + [""]
    versions = {line["ceph"] + ("" if line["tcmalloc"] else " without tcmalloc")
                for step in ("100k", "1M", "large") for line in results.documents("ceph-" + step)}
    return "\n".join(lines + ["Medians, with their range." + "".join(f" Ceph {name}." for name in sorted(versions))])
