"""Times functions and programs."""

import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Timing:
    wall_s: float
    cpu_s: float
    count: int = 0
    peak_mb: float = 0

    def __add__(self, other):
        return Timing(self.wall_s + other.wall_s, self.cpu_s + other.cpu_s)

    def __mul__(self, factor):
        return Timing(self.wall_s * factor, self.cpu_s * factor)

    def __str__(self):
        return f"{self.wall_s:.3g} s ({self.cpu_s:.3g})"


def best_of(runs, work):
    """The least wall and CPU time of `work`, whose result has a length."""
    walls, cpus = [], []
    for _ in range(runs):
        wall, cpu = time.perf_counter(), time.process_time()
        count = len(work())
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    return Timing(min(walls), min(cpus), count)


def run_watched(command, every_s=0.002):
    """Runs a program, and samples the memory it holds apart from mapped files."""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        peak_kb = 0
        while True:
            ended, status, usage = os.wait4(process.pid, os.WNOHANG)
            if ended:
                break
            text = Path(f"/proc/{process.pid}/status").read_text()
            if found := re.search(r"RssAnon:\s+(\d+)", text):
                peak_kb = max(peak_kb, int(found[1]))
            time.sleep(every_s)
        wall_s = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            errors.seek(0)
            raise RuntimeError(f"{command[0]} failed: {errors.read().decode()}")
    return Timing(wall_s, usage.ru_utime + usage.ru_stime, 0, peak_kb * 1024 / 1e6)
