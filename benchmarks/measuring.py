"""Clocks, memory and tables."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from xlrel.cells.models import forget_models

PEER_COLUMNS = "Work", "xlrel", "Peer", "Peer's time", "Ratio", "Target", "Results differ by"
# Unlike getrusage, this peak does not include the memory of the process that started this one.
_PRINT_PEAK = """
import atexit, pathlib
status = pathlib.Path("/proc/self/status")
atexit.register(lambda: print(status.read_text().split("VmHWM:")[1].split()[0]))
"""


def timed(work, repeats=1):
    """The result and the least time, each run starting with no model remembered."""
    best = np.inf
    for _ in range(repeats):
        forget_models()
        began = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - began)
    return result, best


def in_new_process(code, *arguments):
    """The seconds and the peak megabytes of Python code. Linux only."""
    command = [sys.executable, "-c", _PRINT_PEAK + code, *map(str, arguments)]
    root = Path(__file__).parents[1]
    printed, taken = timed(lambda: subprocess.check_output(command, cwd=root, text=True))
    return taken, int(printed.split()[-1]) / 1000


def relative_error(found, exact):
    return float(np.abs(np.ravel(found) / np.ravel(exact) - 1).max())


def seconds(taken):
    return f"{taken * 1000:.{int(taken < 0.01)}f} ms" if taken < 1 else f"{taken:.1f} s"


def error_text(error):
    return f"{error:.0e}".replace("e-0", "e-").replace("e+0", "e") if error else "0"


def heading(title, *columns):
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def compare(work, ours, peer_name, peer, target, repeats=3):
    found, our_time = timed(ours, repeats)
    if peer is None:
        return row(work, seconds(our_time), peer_name, "not installed", "", "", "")
    expected, peer_time = timed(peer, repeats)
    ratio, gap = f"{our_time / peer_time:.2g}×", error_text(relative_error(found, expected))
    goal = f"{target:g}×" if target else "none"
    return row(work, seconds(our_time), peer_name, seconds(peer_time), ratio, goal, gap)
