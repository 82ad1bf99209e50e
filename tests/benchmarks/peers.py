"""The peers' side of each benchmark.

The slowest steps are timed on one part in `stride` of their input, and that time is
multiplied up.
"""

import importlib.util
from functools import cache
from pathlib import Path

import edfio
import mne
import neurokit2 as nk
import numpy as np
import pandas as pd
import scipy.signal
import scipy.stats
import sleepecg
from timing import best_of

ECG_HZ = 256
PPG_HZ = 62.5


def read_channel(path, label="ECG"):
    return edfio.read_edf(path).get_signal(label).data


def read_pleth(path):
    return pd.read_csv(path)["pleth"].to_numpy()


def r_peaks(path):
    ecg = read_channel(path)
    return best_of(3, lambda: sleepecg.detect_heartbeats(ecg, ECG_HZ, backend="c"))


def neurokit_pulses(pleth):
    clean = nk.ppg_clean(pleth, sampling_rate=PPG_HZ)
    return nk.ppg_findpeaks(clean, sampling_rate=PPG_HZ)["PPG_Peaks"]


@cache
def pulse_quality(path, stride):
    """Timed on the first part. It grows faster than its input, so this favours the peer."""
    pleth = read_pleth(path)
    clean = nk.ppg_clean(pleth[: len(pleth) // stride], sampling_rate=PPG_HZ)
    peaks = nk.ppg_findpeaks(clean, sampling_rate=PPG_HZ)["PPG_Peaks"]
    return best_of(1, lambda: nk.ppg_quality(clean, peaks, PPG_HZ)) * stride


def pulses(path):
    pleth = read_pleth(path)
    return best_of(2, lambda: neurokit_pulses(pleth))


def strided(work, starts, stride):
    sample = starts[stride // 2 :: stride]
    timing = best_of(1, lambda: [work(start) for start in sample])
    return timing * (len(starts) / len(sample))


def neurokit_windows(peaks, rate_hz, stride):
    """Time and frequency measures of each minute, DFA and entropies of each five."""

    def within(start_s, length_s):
        ends = np.searchsorted(peaks, np.array([start_s, start_s + length_s]) * rate_hz)
        return peaks[ends[0] : ends[1]]

    def measure(start_s):
        minute = within(start_s, 60)
        intervals = np.diff(within(start_s, 300)) * 1000 / rate_hz
        if len(minute) < 20:
            return
        nk.hrv_time(minute, sampling_rate=rate_hz)
        nk.hrv_frequency(minute, sampling_rate=rate_hz, interpolation_rate=4)
        for first, last in ((4, 16), (11, 39), (71, min(199, len(intervals) // 2))):
            nk.fractal_dfa(intervals, scale=np.arange(first, last + 1), overlap=False)
        tolerance = 0.2 * np.std(intervals, ddof=1)
        nk.entropy_approximate(intervals, dimension=2, tolerance=tolerance)
        nk.entropy_sample(intervals, dimension=2, tolerance=tolerance)

    return strided(measure, np.arange(0, peaks[-1] / rate_hz - 300, 30), stride)


def night(psg, oximeter, stride):
    found = {}

    def detect():
        clean = nk.ecg_clean(read_channel(psg), sampling_rate=ECG_HZ)
        found[ECG_HZ] = nk.ecg_findpeaks(clean, sampling_rate=ECG_HZ)["ECG_R_Peaks"]
        found[PPG_HZ] = neurokit_pulses(read_pleth(oximeter))
        return found

    timing = best_of(1, detect)
    for rate_hz, peaks in found.items():
        timing += neurokit_windows(np.asarray(peaks), rate_hz, stride)
    return timing


def luna_core():
    """Luna's compiled module, without the notebook libraries that its package imports."""
    package = importlib.util.find_spec("lunapi")
    if package is None:
        return None
    library = next(Path(package.origin).parent.glob("lunapi0*.so"))
    spec = importlib.util.spec_from_file_location("lunapi0", library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def channel_readers(path):
    def by_mne():
        return mne.io.read_raw_edf(path, include=["ECG"], verbose="error").get_data()[0]

    timings = {
        "edfio": best_of(3, lambda: read_channel(path)),
        "MNE": best_of(2, by_mne),
    }
    if luna := luna_core():
        engine = luna.inaugurate()
        engine.silence(True)

        def by_luna():
            record = engine.inst("night")
            record.attach_edf(str(path))
            return record.data(["ECG"], [], False)[1]

        timings["Luna"] = best_of(1, by_luna)
    return timings


def oximetry(path, stride):
    """Indices of the night, and Garde's features of each two minutes."""
    # pobm uses names that NumPy and SciPy have since moved.
    np.RankWarning = np.exceptions.RankWarning
    scipy.signal.hamming = scipy.signal.windows.hamming
    scipy.stats.median_absolute_deviation = scipy.stats.median_abs_deviation
    from pobm.obm.burden import HypoxicBurdenMeasures
    from pobm.obm.complex import ComplexityMeasures
    from pobm.obm.desat import DesaturationsMeasures
    from pobm.obm.general import OverallGeneralMeasures
    from pobm.obm.periodicity import PSDMeasures

    signal = next(s for s in edfio.read_edf(path).signals if "spo2" in s.label.lower())
    spo2 = signal.data[:: round(signal.sampling_frequency)]
    spo2 = spo2[(spo2 >= 50) & (spo2 <= 100)]

    def whole():
        OverallGeneralMeasures().compute(spo2)
        for depth in (3, 4):
            falls = DesaturationsMeasures(ODI_Threshold=depth).compute(spo2)
        HypoxicBurdenMeasures(falls.begin, falls.end).compute(spo2)
        return spo2

    def window(start):
        part = spo2[start : start + 120]
        radius = 0.25 * np.std(part, ddof=1) + 1e-9
        OverallGeneralMeasures().compute(part)
        DesaturationsMeasures(ODI_Threshold=2).compute(part)
        PSDMeasures().compute(part)
        complexity = ComplexityMeasures(
            M_Sampen=1, R_Sampen=radius, M_ApEn=1, R_ApEn=radius
        )
        complexity.comp_ctm(part)
        complexity.comp_apen(part)
        complexity.comp_sampen(part)

    return best_of(1, whole) + strided(window, range(0, len(spo2) - 119, 60), stride)
