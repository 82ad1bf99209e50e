"""Checks that MNE, wfdb and openpyxl read SomnoPulse's exports with the same values.

Usage: python read_exports.py PATH/TO/somnopulse     (needs mne, wfdb, openpyxl and pandas)
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import mne
import numpy as np
import openpyxl
import pandas as pd
import wfdb


def read_edf(path, label):
    """One channel at its own rate, and the annotations."""
    raw = mne.io.read_raw_edf(path, include=[label], verbose="error")
    return raw.get_data()[0], raw.info["sfreq"], raw.annotations


def check_edf(folder, truth, summary):
    source, _, _ = read_edf(folder / "night/psg.edf", "ECG")
    exported, _, annotations = read_edf(folder / "out.edf", "ECG")
    error = np.abs(exported[: len(source)] - source).max() / np.ptp(source)
    assert error < 1 / 65535, error
    print(f"MNE: the ECG differs by at most {error:.1e} of its range")

    # The oximeter's file, put on the PSG's clock by NumPy.
    pleth = pd.read_csv(folder / "night/oximeter.csv", comment="#")["pleth"].to_numpy()
    clock = summary["alignment"]
    times = (
        clock["offset_s"]
        + (1 + clock["drift_ppm"] / 1e6) * np.arange(len(pleth)) / 62.5
    )
    exported, rate, _ = read_edf(folder / "out.edf", "pleth")
    grid = np.arange(len(exported)) / rate
    shared = (grid > times[0]) & (grid < times[-1])
    error = np.std(exported[shared] - np.interp(grid[shared], times, pleth)) / np.std(
        pleth
    )
    assert error < 0.02, error
    print(f"MNE: the pleth differs from linear interpolation by {error:.1%} of its SD")

    scored = [
        (e["start_s"], e["end_s"] - e["start_s"])
        for e in truth["events"]
        if "pnea" in e["kind"]
    ]
    found = [
        (a["onset"], a["duration"]) for a in annotations if "pnea" in a["description"]
    ]
    assert scored
    np.testing.assert_allclose(found, scored, atol=1e-4)
    asleep = sum(
        a["duration"]
        for a in annotations
        if a["description"].startswith(("Sleep stage N", "Sleep stage R"))
    )
    assert asleep / 60 == truth["tst_min"]
    print(f"MNE: all {len(found)} apneas and hypopneas, and the sleep time")


def check_beats(folder):
    beats = pd.read_csv(folder / "tables/beats.csv").query("signal == 'ppg'")
    annotations = wfdb.rdann(str(folder / "out"), "atr")
    np.testing.assert_allclose(
        annotations.sample / annotations.fs, beats["time_s"], atol=0.00051
    )
    assert [symbol == "N" for symbol in annotations.symbol] == list(
        beats["accepted"] == 1
    )
    print(f"wfdb: all {len(beats)} beats within 0.5 ms")

    intervals = np.loadtxt(folder / "out.txt")
    np.testing.assert_allclose(
        intervals[:, 1] * 1000, beats["interval_ms"].dropna(), atol=0.001
    )
    print(f"NumPy: all {len(intervals)} intervals within 0.001 ms")


def check_workbook(folder):
    sheet = openpyxl.load_workbook(folder / "out.xlsx")["windows"]
    header, *rows = sheet.values
    numbers = pd.read_csv(folder / "tables/windows.csv").select_dtypes("number")
    cells = pd.DataFrame(rows, columns=header)[numbers.columns].astype(float)
    np.testing.assert_allclose(cells, numbers, rtol=1e-10)
    print(f"openpyxl: all {len(rows)} windows")


def main(program):
    def run(*arguments):
        return subprocess.run(
            [program, *map(str, arguments)], check=True, stdout=subprocess.PIPE
        ).stdout

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        night = [folder / "night", "--rate", 62.5]
        run("simulate", "--out", night[0], "--hours", 0.5, "--ahi", 20, "--drift", 300)
        summary = json.loads(
            run("analyze", *night, "--json", "--out", folder / "tables")
        )
        for ending in ("edf", "atr", "txt", "xlsx"):
            run("export", *night, "--signal", "ppg", "-o", folder / f"out.{ending}")
        check_edf(
            folder, json.loads((folder / "night/truth.json").read_text()), summary
        )
        check_beats(folder)
        check_workbook(folder)


if __name__ == "__main__":
    main(sys.argv[1])
