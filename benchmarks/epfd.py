"""The epfd study beside direct vectorized NumPy, on a 1 deg grid in 360 steps.

Run `python benchmarks/epfd.py`. It takes about two minutes, most of them for the peer. Both sides
work out the plain sampled maximum at each latitude, and must agree.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import maskengine
from maskengine.engine.library import checked_file
from maskengine.engine.threads import cores
from maskengine.epfd import load_study, run_study
from maskengine.text.layout import columns

METHOD = "M.1642-2"
ANTENNA = {0: 13, 5: 14, 10: 15, 14: 13, 30: 5}
EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "epfd" / "gnss.yaml"
ELEMENTS = ("semi_major_axis", "eccentricity", "inclination", "raan", "perigee", "mean_anomaly")


def walker(total, planes):
    """The elements of each satellite of a pattern with phasing 1."""
    return [
        (29599.8, 0, 56, 360 * p / planes, 0, 360 * (s * planes + p) / total % 360)
        for p in range(planes)
        for s in range(total // planes)
    ]


def elliptical(total):
    return [(20000, 0.3, 63.4, 120 * (n % 3), 270, 360 * n / total) for n in range(total)]


def scenario(satellites, refine=False):
    system = {
        "name": "Benchmark",
        "orbits": [{"kepler": dict(zip(ELEMENTS, orbit, strict=True))} for orbit in satellites],
        "power": "0 dBW/MHz",
        "antenna": {"table": ANTENNA},
        "signals": [{"centre": 1176.45, "modulation": "BPSK(10)"}],
    }
    return {"format": 1, "method": METHOD, "refine": refine, "systems": [system]}


def direct(satellites):
    """The definition of epfd, for all places and satellites at once, one time after another."""
    library = maskengine.load()
    constant = {k: c.value for k, c in checked_file(library, METHOD).document.constants.items()}
    elevations = np.arange(-90, 91.0)
    receiver = library[f"{METHOD}/arns-gain"](elevation=elevations)
    a, e, *angles = np.array(satellites, float).T
    tilt, node, perigee, anomaly = np.radians(angles)
    motion = np.sqrt(constant["earth_mu"] / a**3)
    drift = -1.5 * constant["earth_j2"] * (constant["earth_radius"] / a / (1 - e**2)) ** 2
    drift = drift * motion * np.cos(tilt) - constant["earth_rotation"]
    lat, lon = np.radians(np.mgrid[-90:91, -180:180]).reshape(2, -1)
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
    aircraft = up * (constant["earth_radius"] + constant["aircraft_height"] / 1000)
    highest = np.zeros(lat.size)
    for t in np.arange(360) / 360 * 2 * np.pi / motion[0]:
        mean = eccentric = anomaly + motion * t
        for _ in range(30):
            eccentric = mean + e * np.sin(eccentric)
        u = perigee + 2 * np.arctan(np.sqrt((1 + e) / (1 - e)) * np.tan(eccentric / 2))
        r, o = a * (1 - e * np.cos(eccentric)), node + drift * t
        x = np.cos(u) * np.cos(o) - np.cos(tilt) * np.sin(u) * np.sin(o)
        y = np.cos(u) * np.sin(o) + np.cos(tilt) * np.sin(u) * np.cos(o)
        outward = np.stack([x, y, np.sin(u) * np.sin(tilt)], axis=1)
        line = (outward * r[:, None])[None] - aircraft[:, None]
        distance = np.linalg.norm(line, axis=2)
        sine = np.einsum("psk,pk->ps", line, up) / distance
        cosine = np.einsum("psk,sk->ps", line, outward) / distance
        elevation = np.degrees(np.arcsin(np.clip(sine, -1, 1)))
        off_nadir = np.degrees(np.arccos(np.clip(cosine, -1, 1)))
        gain = np.interp(off_nadir, list(ANTENNA), list(ANTENNA.values()))
        gain += np.interp(elevation, elevations, receiver)
        flux = 10 ** (gain / 10) / (4 * np.pi * (distance * 1000) ** 2)
        seen = elevation >= constant["lowest_elevation"]
        highest = np.maximum(highest, np.where(seen, flux, 0).sum(axis=1))
    return 10 * np.log10(highest.reshape(181, 360).max(axis=1))


def timed(source, workers, runs):
    """The best time of a whole study, its levels by latitude, and the process's peak memory."""
    best = np.inf
    for _ in range(runs):
        study = load_study(source)
        start = time.perf_counter()
        result = run_study(study, workers=workers)
        best = min(best, time.perf_counter() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
    return best, result.systems[0].by_latitude[:, 1], megabytes


def apart(function, *arguments):
    """In a process of its own, so that one case's memory does not count for the next."""
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def timed_direct(satellites):
    start = time.perf_counter()
    return direct(satellites), time.perf_counter() - start


def main():
    rows, memory = [["measure", "found", "target", ""]], []

    def row(name, found, target="", met=None):
        rows.append([name, found, target, {True: "met", False: "MISSED", None: ""}[met]])

    def ours(source, workers=None, runs=5):
        seconds, levels, megabytes = apart(timed, source, workers, runs)
        memory.append(megabytes)
        return seconds, levels

    cases = ("Walker 24/3/1", walker(24, 3), 50), ("12 elliptical", elliptical(12), 15)
    for name, satellites, times in cases:
        expected, peer = apart(timed_direct, satellites)
        row(f"{name}: direct NumPy", f"{peer:.1f} s")
        for workers in dict.fromkeys((cores(), 1)):
            seconds, levels = ours(scenario(satellites), workers)
            found = f"{seconds:.2f} s, {peer / seconds:.0f} times faster"
            row(f"  {workers} core(s)", found, f"{times} times", peer / seconds >= times)
        error = float(np.abs(levels - expected).max())
        row("  largest difference", f"{error:.1e} dB", "0.01 dB", error <= 0.01)
    for refine, runs in ((False, 3), (True, 2)):
        few, many = (ours(scenario(walker(n, n // 8), refine), runs=runs)[0] for n in (24, 240))
        name = f"240 against 24 satellites, {'refined' if refine else 'plain'}"
        row(name, f"{many:.2f} s / {few:.2f} s = {many / few:.1f}", "12", many / few <= 12)
    seconds, _ = ours(EXAMPLE, runs=1)
    row("examples/epfd/gnss.yaml, refined", f"{seconds:.1f} s", "60 s", seconds < 60)
    row("peak memory of any study", f"{max(memory):.0f} MB", "500 MB", max(memory) <= 500)
    print(*columns(rows), sep="\n")
    return any(row[-1] == "MISSED" for row in rows)


if __name__ == "__main__":
    sys.exit(main())
