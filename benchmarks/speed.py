"""The evaluator beside pycraf, NumPy and Numba: python benchmarks/speed.py [--quick]

The best time of each contender counts, and their results are compared before any is timed. Run it
on an idle machine: pycraf's threads slow down tenfold on a busy one. A missed target gives exit 1.
"""

import compileall
import itertools
import math
import os
import platform
import runpy
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numba
import numpy as np

import maskengine
from maskengine.export import export
from maskengine.text.layout import columns

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import pycraf
    from astropy import units as u
    from pycraf.antenna import ras_pattern

QUICK = "--quick" in sys.argv
LONG, ROUNDS = 10**7, 3 if QUICK else 9
DIAMETER, WAVELENGTH = 100.0, 0.21
RANDOM = np.random.default_rng(1631)
RULE = maskengine.rule("RA.1631-0/average")
DISH = RULE.bind(diameter=DIAMETER, wavelength=WAVELENGTH)

OWN_RULE = """
format: 1
document: {id: OWN-1}
inputs:
  theta: {unit: deg, min: 0, max: 180, fold: true}
  peak:  {unit: dBi}
  width: {unit: deg, above: 0}
rules:
  horn:
    ref: made up
    kind: pattern
    unit: dBi
    segments:
      theta < width:        peak - 12 * (theta / width)^2
      width <= theta < 25:  peak - 15 - 20 * log10(theta / width)
      25 <= theta < 60:     -2 - 0.2 * (theta - 25)
      60 <= theta < 140:    -9
      140 <= theta < 175:   -15
      theta >= 175:         {unspecified: Behind the mast}
"""


def own_by_hand(theta, peak, width):
    return np.select(
        [theta < width, theta < 25, theta < 60, theta < 140, theta < 175],
        [
            peak - 12 * (theta / width) ** 2,
            peak - 15 - 20 * np.log10(theta / width),
            -2 - 0.2 * (theta - 25),
            -9.0,
            -15.0,
        ],
        np.nan,
    )


def ra_1631_by_hand(phi, diameter):
    """As a careful user writes it, with one logarithm, and no check of the inputs."""
    size = diameter / WAVELENGTH
    g_max, g_1 = 20 * np.log10(np.pi * size), -1 + 15 * np.log10(size)
    phi_m, phi_r = 20 / size * np.sqrt(g_max - g_1), 15.85 * size**-0.6
    log = np.log10(phi)
    return np.select(
        [phi < phi_m, phi < phi_r, phi < 10, phi < 34.1, phi < 80, phi < 120],
        [g_max - 2.5e-3 * (size * phi) ** 2, g_1, 29 - 25 * log, 34 - 30 * log, -12.0, -7.0],
        -12.0,
    )


def ra_1631_for_numba(phi, diameter):
    """As a user writes it for a compiled loop, with no check of the inputs."""
    size = diameter / WAVELENGTH
    g_max, g_1 = 20 * math.log10(math.pi * size), -1 + 15 * math.log10(size)
    if phi < 20 / size * math.sqrt(g_max - g_1):
        return g_max - 2.5e-3 * (size * phi) ** 2
    if phi < 15.85 * size**-0.6:
        return g_1
    if phi < 10:
        return 29 - 25 * math.log10(phi)
    if phi < 34.1:
        return 34 - 30 * math.log10(phi)
    return -7.0 if 80 <= phi < 120 else -12.0


def race(ours, theirs, cases):
    """The best mean time of each function over the cases, which are pairs of their arguments."""
    for our_case, their_case in cases[:200]:
        expected = theirs(their_case)
        np.testing.assert_allclose(
            ours(our_case), getattr(expected, "value", expected), rtol=0, atol=1e-9
        )
    best = [np.inf, np.inf]
    for _ in range(ROUNDS):
        for side, function in enumerate((ours, theirs)):
            arguments = [case[side] for case in cases]
            start = time.perf_counter()
            for argument in arguments:
                function(argument)
            best[side] = min(best[side], (time.perf_counter() - start) / len(cases))
    return best


def both(values):
    return [(each, each) for each in values]


def evaluation_rows():
    """Each row is the work, the peer, the target ratio, the points in a call, and the two times."""
    diameter, wavelength = DIAMETER * u.m, WAVELENGTH * u.m
    angles = RANDOM.uniform(0, 180, LONG)
    near = RANDOM.uniform(0, 34, LONG)
    # Under 78 wavelengths the printed rows overlap, and pycraf settles that the other way.
    sizes = RANDOM.uniform(20, 100, LONG)
    short = both(RANDOM.uniform(0, 180, (300, 1000)))
    singles = [(angle, angle * u.deg) for angle in RANDOM.uniform(0, 180, 300).tolist()]
    own = maskengine.loads(OWN_RULE)["OWN-1/horn"].bind(peak=30, width=4)

    def bound(phi):
        return DISH(phi=phi)

    def one_thread(phi):
        return DISH(phi=phi, threads=1)

    def unbound(phi):
        return RULE(phi=phi, diameter=DIAMETER, wavelength=WAVELENGTH)

    def peer(phi):
        return ras_pattern(phi, diameter, wavelength)

    def by_hand(phi):
        return ra_1631_by_hand(phi, DIAMETER)

    work = "RA.1631, 10^7 random angles"
    yield work, "pycraf", 4, LONG, race(bound, peer, [(angles, angles * u.deg)])
    yield "  on one thread", "np.select", 3, LONG, race(one_thread, by_hand, both([angles]))
    work = "  on one thread, all under 34 deg"
    yield work, "np.select", 2.5, LONG, race(one_thread, by_hand, both([near]))
    yield "1000 angles a call", "np.select", 1, 1, race(bound, by_hand, short)
    yield "  not bound", "np.select", 1, 1, race(unbound, by_hand, short)
    # Each call gets a diameter that no call before it had.
    drift = itertools.count(DIAMETER, 1e-13)
    times = race(
        lambda phi: RULE(phi=phi, diameter=next(drift), wavelength=WAVELENGTH), by_hand, short
    )
    yield "  a new diameter in each call", "np.select", 1, 1, times
    times = race(
        lambda pair: RULE(phi=pair[0], diameter=pair[1], wavelength=WAVELENGTH),
        lambda pair: ras_pattern(*pair, wavelength),
        [((angles, sizes), (angles * u.deg, sizes * u.m))],
    )
    yield "A diameter for each of 10^7 angles", "pycraf", 2.5, LONG, times
    yield "One value, bound", "pycraf", 50, 1, race(bound, peer, singles)
    yield "  not bound", "pycraf", 10, 1, race(unbound, peer, singles)
    pair = (lambda x: own(theta=x, threads=1), lambda x: own_by_hand(x, 30, 4))
    yield (
        "A user's rule, 10^7 angles, one thread",
        "np.select",
        3,
        LONG,
        race(*pair, both([angles])),
    )
    yield "  1000 angles a call", "np.select", 1, 1, race(*pair, short)


def numba_rows():
    def exported(rule, arguments):
        with tempfile.TemporaryDirectory() as folder:
            file = export(rule, "python", Path(folder, "gain.py"), arguments=arguments, name="gain")
            return numba.vectorize(runpy.run_path(str(file.file))["gain"])

    angles, sizes = RANDOM.uniform(0, 180, LONG // 10), RANDOM.uniform(20, 100, LONG // 10)
    by_hand = numba.njit(ra_1631_for_numba)
    pair = exported(DISH, ["phi"]), numba.vectorize(lambda phi: by_hand(phi, DIAMETER))
    work = "The Python export under Numba, 10^6 angles"
    yield work, "by hand", 0.9, angles.size, race(*pair, both([angles]))
    ours = exported(RULE.bind(wavelength=WAVELENGTH), ["phi", "diameter"])
    theirs = numba.vectorize(ra_1631_for_numba)
    times = race(lambda x: ours(*x), lambda x: theirs(*x), both([(angles, sizes)]))
    yield "  a diameter for each", "by hand", 0.9, angles.size, times


def python(program, *extra_paths):
    """The seconds that a new process takes, and what it prints."""
    paths = [*map(str, extra_paths), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=True
    )
    return time.perf_counter() - start, done.stdout


def install_rule_files(folder, count):
    """What pip leaves of a package with this many rule files."""
    package, info = folder / "many_masks", folder / "many_masks-1.dist-info"
    package.mkdir()
    info.mkdir()
    (package / "__init__.py").touch()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: many-masks\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[maskengine.rules]\nmany = many_masks\n")
    for number in range(count):
        (package / f"OWN-{number}.yaml").write_text(OWN_RULE.replace("OWN-1", f"OWN-{number}"))


def start_rows():
    first_value = (
        "import maskengine\n"
        "print(maskengine.rule('RA.1631-0/average')(phi=100, diameter=100, wavelength=0.21))"
    )
    # pip compiles what it installs, the peer included. A checkout may have no bytecode.
    compileall.compile_dir(Path(maskengine.__file__).parent, quiet=1)
    folder = Path(tempfile.mkdtemp())
    try:
        install_rule_files(folder, 200)
        own = "import maskengine; print(maskengine.rule('OWN-199/horn')(theta=99, width=4))"
        assert float(python(own, folder)[1]) == -9
        assert float(python(first_value, folder)[1]) == -7
        runs = first_value, "import pycraf.antenna"
        wall = np.min([[python(run)[0] for run in runs] for _ in range(ROUNDS)], axis=0)
        # The wall time of a process is too unsteady to show a difference of a few per cent.
        timed = first_value + "\nimport time; print(time.process_time())"
        pairs = [(python(timed, folder), python(timed)) for _ in range(3 * ROUNDS)]
        busy = np.median([[float(out.split()[1]) for _, out in pair] for pair in pairs], axis=0)
    finally:
        shutil.rmtree(folder)
    yield "Start to first value", "import pycraf.antenna", 3, 1, wall
    yield "  with 200 rule files installed", "without them", 0.95, 1, busy


MEMORY = """
import numpy as np, maskengine
def peak():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM"))
random, rule = np.random.default_rng(1), maskengine.rule("RA.1631-0/average")
phi, diameter = {}
before = peak()
gain = rule(phi=phi, diameter=diameter, wavelength=0.21)
assert gain.size == 10**8
print((peak() - before - gain.nbytes) / 1e6)
"""


def memory_rows():
    cases = {
        "10^8 points": "random.uniform(0, 180, 10**8), 100",
        "10^4 by 10^4 broadcast": "random.uniform(0, 180, (10**4, 1)), np.linspace(20, 99, 10**4)",
    }
    for work, inputs in cases.items() if sys.platform == "linux" else ():
        extra = float(python(MEMORY.format(inputs))[1])
        verdict = "met" if extra <= 50 else "MISSED"
        yield f"Memory beyond the output, {work}", f"{extra:.0f} MB", "", "", "", "50 MB", verdict


def duration(seconds):
    scale, unit = next(
        pair for pair in ((1e3, "ms"), (1e6, "us"), (1e9, "ns")) if seconds * pair[0] >= 1
    )
    return f"{seconds * scale:.{1 if seconds * scale < 100 else 0}f} {unit}"


def main():
    print(
        f"{platform.machine()}, {os.cpu_count()} processors, Python {platform.python_version()}, "
        f"NumPy {np.__version__}, pycraf {pycraf.__version__}, Numba {numba.__version__}; "
        "times for 10^6 and 10^7 are for each point"
    )
    table = [("WORK", "OURS", "PEER", "THEIRS", "RATIO", "TARGET", "")]
    for rows in (evaluation_rows, numba_rows, *([] if QUICK else [start_rows])):
        for work, peer, target, points, (ours, theirs) in rows():
            ratio = theirs / ours
            aim = (f"{target:g}", "met" if ratio >= target else "MISSED") if target else ("", "")
            times = duration(ours / points), peer, duration(theirs / points)
            table.append((work, *times, f"{ratio:.2f}", *aim))
    table += [] if QUICK else memory_rows()
    print("\n".join(columns(table, right={1, 3, 4, 5})))
    return any(row[-1] == "MISSED" for row in table)


if __name__ == "__main__":
    sys.exit(main())
