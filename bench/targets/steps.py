"""The commands behind the headline. Each leaves one file in the results directory."""

from typing import NamedTuple

GROUPS = ("100k", "1M", "large", "self", "self-100k")
TREE_COST_RUNS = 5


class Step(NamedTuple):
    name: str
    groups: set
    arguments: list

    @property
    def side(self):
        return self.name.split("-")[0]


def plan(shrink):
    """Every step, in the order in which they run. Counts of objects are divided by `shrink`."""

    def step(name, groups, line):
        groups = set(groups.split())
        return Step(name, groups | ({"self"} if "self-100k" in groups else set()), line.split())

    small, big, serial = 100_000 // shrink, 1_000_000 // shrink, 2000 // shrink
    large = f"--objects {max(8, 64 // shrink)} --size {4 << 20}"
    thrice, often = (3, 5) if shrink == 1 else (1, 1)
    hundred = f"--stale 100objects --method merkle --repeat {often}"
    return [
        step("ceph-100k", "100k",
             f"--objects {small} --serial {serial} {'backfill:1 log:1 ' * thrice} backfill:20 empty"),
        step("nacre-write", "100k", f"write --objects {small} --idle 0"),
        step("nacre-serial", "100k", f"write --objects {serial} --warm-up {small // 5} --in-flight 1 --idle 0"),
        step("nacre-100k", "100k self-100k", f"backfill --objects {small} --stale 1 --repeat {thrice}"),
        step("nacre-100k-kill", "100k", f"backfill --objects {small} --stale 1 --method merkle --kill"),
        step("nacre-100k-heavy", "100k self-100k",
             f"backfill --objects {small} --stale 20,empty --repeat {thrice}"),
        step("ceph-large", "large", f"{large} {'backfill:100 ' * thrice}"),
        step("nacre-large", "large", f"backfill {large} --stale 100 --method merkle --repeat {thrice}"),
        step("nacre-100k-ends", "self-100k",
             f"backfill --objects {small} --stale 0.1,100 --repeat {thrice}"),
        *(step(f"nacre-tree-cost-{run}", "self-100k", f"tree-cost --objects {small} --warm-up {small // 5}")
          for run in range(min(TREE_COST_RUNS, often))),
        step("nacre-trees", "self-100k", "jmh sixtyFourOfHeight14"),
        step("ceph-1M", "1M", f"--objects {big} {'backfill:0.1 backfill:1 ' * min(2, thrice)}"),
        step("nacre-1M", "1M self", f"backfill --objects {big} --stale 100objects,0.1,1 --repeat {thrice}"),
        step("nacre-100k-hundred", "self", f"backfill --objects {small} --stale 100objects --repeat {thrice}"),
        step("nacre-100k-thinned", "self", f"backfill --objects {2 * small} --pgs 2 --thin-neighbour {hundred}"),
        step("nacre-1M-thinned", "self", f"backfill --objects {2 * big} --pgs 2 --thin-neighbour {hundred}"),
    ]
