"""Checking a spectrum of a million points, against the CPU time of numpy.loadtxt on it."""

import tempfile
import time
from pathlib import Path

import numpy as np

import maskengine
from maskengine.compliance import check

POINTS, REPEATS, TARGET_RATIO = 1_000_000, 3, 10
CENTRE_HZ, STEP_HZ = 14_250_000_000, 100
KEYSIGHT = f"Trace\nNumber of Points,{POINTS}\nRBW,100\nX Axis Units,Hz\nY Axis Units,dBm\nDATA\n"
ROHDE = f"Type;FSW;\nRBW;100;Hz\nx-Unit;Hz;\ny-Unit;dBm;\nTRACE 1:\nValues;{POINTS};\n"
# The file, the resolution if the file lacks it, and the power that sets the outer limit in dBW.
CASES = {
    "table, passes": ("plain.csv", "100 Hz", 0),
    "table, noise floor fails": ("plain.csv", "100 Hz", 26),
    "table, wider resolution": ("plain.csv", "10 kHz", 26),
    "Keysight export": ("keysight.csv", None, 0),
    "R&S export": ("rohde.dat", None, 0),
}


def write_files(folder):
    """A carrier 10 MHz wide over a floor 35 dB down, with 2 dB of noise."""
    offsets = (np.arange(POINTS) - POINTS // 2) * STEP_HZ
    levels = np.where(np.abs(offsets) < 4.9e6, -20.0, -55.0)
    levels += np.random.default_rng(1).normal(0, 2, POINTS)
    pairs = zip((CENTRE_HZ + offsets).tolist(), levels.tolist(), strict=True)
    rows = "".join(f"{hertz},{level:.2f}\n" for hertz, level in pairs)
    (folder / "plain.csv").write_text("Frequency (Hz),Level (dBm)\n" + rows)
    (folder / "keysight.csv").write_text(KEYSIGHT + rows)
    (folder / "rohde.dat").write_text(ROHDE + rows.replace(",", ";").replace("\n", ";\n"))


def cpu_seconds(job, *arguments, **keywords):
    """The least of a few runs, and what the job gives."""
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        result = job(*arguments, **keywords)
        times.append(time.process_time() - start)
    return min(times), result


def main():
    library = maskengine.load()
    print(
        f"{POINTS} points, CPU time, best of {REPEATS}. Target: under {TARGET_RATIO} times loadtxt"
    )
    with tempfile.TemporaryDirectory() as name:
        write_files(folder := Path(name))
        peer, _ = cpu_seconds(np.loadtxt, folder / "plain.csv", delimiter=",", skiprows=1)
        print(f"{'numpy.loadtxt':26}{peer:6.2f} s")
        for case, (file, rbw, power) in CASES.items():
            inputs = {"bandwidth": 10, "power": power}
            options = {"centre": f"{CENTRE_HZ} Hz", "rbw": rbw, "library": library}
            ours, result = cpu_seconds(
                check, folder / file, "47CFR25.202-2026/f", inputs, **options
            )
            met = "met" if ours < TARGET_RATIO * peer else "MISSED"
            found = f"{result.verdict}, {len(result.limits[0].spans)} spans"
            print(f"{case:26}{ours:6.2f} s{ours / peer:6.1f}  {met:7}{found}")


if __name__ == "__main__":
    main()
