"""Checking a file of a million rows, against the time that numpy.loadtxt takes to read it.

Each case is timed as a call, in a process of its own so that its peak memory is its own, and as a
command with Python's start-up on both sides.
"""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROWS, REPEATS = 1_000_000, 3
TARGET_RATIO, TARGET_MB = 10, 500

DENSITY = "-30 dBW/4kHz"
KU = {"frequency": 14.25, "diameter": 1.2}
CASES = {
    "one limit": ("plain.csv", ["S.524-9"], KU),
    "a share of peaks": ("plain.csv", ["S.524-9"], {"frequency": 29.5, "peak_allowance": True}),
    "three documents": ("plain.csv", ["S.524-9", "S.580-6", "47CFR25.218-2019"], KU),
    "decimal commas, shuffled": ("commas.csv", ["S.524-9"], KU),
    "quotes, gaps, comments": ("untidy.csv", ["S.524-9"], KU),
}


def write_files(folder):
    """A dish with 0.3 dB of noise, which makes a turning point of most samples."""
    random = np.random.default_rng(1)
    angles = np.linspace(-180, 180, ROWS)
    envelope = np.maximum(26 - 25 * np.log10(np.maximum(np.abs(angles), 1)), -14)
    lobes = envelope + 10 * np.log10(0.02 + np.cos(np.pi * angles) ** 2)
    gains = np.maximum(43 - 8 * angles**2, lobes) + random.normal(0, 0.3, ROWS)
    rows = [f"{angle:.5f},{gain:.2f}" for angle, gain in zip(angles, gains, strict=True)]
    head = "Angle (deg),Gain (dBi)\n"
    (folder / "plain.csv").write_text(head + "\n".join(rows) + "\n")
    (folder / "bad.csv").write_text(head + "\n".join([*rows[:-9], "179.997,n/a", *rows[-8:]]))
    shuffled = head + "\n".join(rows[index] for index in random.permutation(ROWS))
    (folder / "commas.csv").write_text(shuffled.replace(",", ";").replace(".", ","))
    untidy = ['"' + row.replace(",", '","') + '",' for row in rows]
    untidy[ROWS // 2 : ROWS // 2] = [",,", "# second half"]
    (folder / "untidy.csv").write_text("Range test\n" + head + "\n".join(untidy) + "\n")


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def peak_megabytes():
    # On Linux, getrusage carries over the peak of the parent process.
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def measure(folder, case):
    from maskengine.compliance import check

    file, against, inputs = CASES[case]
    ours, theirs = [], []
    for _ in range(REPEATS):
        theirs.append(seconds(lambda: np.loadtxt(folder / "plain.csv", delimiter=",", skiprows=1)))
        ours.append(seconds(lambda: check(folder / file, against, inputs, density=DENSITY)))
    print(json.dumps([min(ours), min(theirs), peak_megabytes()]))


def run(*words, status=0):
    done = subprocess.run([sys.executable, *words], check=False, capture_output=True)
    assert done.returncode == status, done.stderr
    return done.stdout


def whole_processes(folder, case, status=0):
    """The command against a process that imports NumPy and calls loadtxt."""
    file, against, inputs = case
    command = ["-m", "maskengine", "check", f"{folder}/{file}", "--density", DENSITY]
    command += [f"--against={each}" for each in against] + [f"{n}={x}" for n, x in inputs.items()]
    peer = "import sys, numpy; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"
    ours, theirs = [], []
    for _ in range(REPEATS):
        theirs.append(seconds(lambda: run("-c", peer, f"{folder}/plain.csv")))
        ours.append(seconds(lambda: run(*command, status=status)))
    return min(ours), min(theirs)


def times(ours, theirs):
    return f"{ours:9.2f}{theirs:11.2f}{ours / theirs:7.1f}"


def main():
    print(f"{ROWS} rows, best of {REPEATS}; {platform.machine()}, {os.cpu_count()} cores")
    print(f"Targets: under {TARGET_RATIO} times loadtxt, and within {TARGET_MB} MB\n")
    print(f"{'':26}{'call against call':>27}{'process against process':>27}")
    print(f"{'case':26}" + f"{'check s':>9}{'loadtxt s':>11}{'ratio':>7}" * 2 + f"{'MB':>6}")
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder))
        for name, case in CASES.items():
            *calls, megabytes = json.loads(run(__file__, folder, name))
            whole = whole_processes(folder, case)
            ratio = max(ours / theirs for ours, theirs in (calls, whole))
            met = "met" if ratio < TARGET_RATIO and megabytes <= TARGET_MB else "MISSED"
            print(f"{name:26}{times(*calls)}{times(*whole)}{megabytes:6.0f}  {met}")
        refusal = whole_processes(folder, ("bad.csv", ["S.524-9"], KU), status=2)
        print(f"{'a bad cell (no target)':53}{times(*refusal)}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(Path(sys.argv[1]), sys.argv[2])
    else:
        main()
