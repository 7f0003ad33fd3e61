"""Small scenarios, and a plain, slow reading of M.1642-2 that shares no code with the package."""

import math

import numpy as np

from maskengine import rule
from maskengine.epfd import load_study, run_study

RADIUS, MU, J2, SPIN = 6378.137, 3.986005e5, 1082.63e-6, 7.2921151467e-5
AIRCRAFT, LOWEST = RADIUS + 12.192, -3.54
GEOSTATIONARY = (MU / SPIN**2) ** (1 / 3)
ELEVATIONS = np.arange(-90.0, 91)
RECEIVER = rule("M.1642-2/arns-gain")(elevation=ELEVATIONS)
FLAT = {0: 0, 90: 0}


def kepler(a, e=0, i=0, raan=0, perigee=0, anomaly=0):
    names = ("semi_major_axis", "eccentricity", "inclination", "raan", "perigee", "mean_anomaly")
    return {"kepler": dict(zip(names, (a, e, i, raan, perigee, anomaly), strict=True))}


def walker(satellites, planes, phasing, a=29599.8, i=56, **more):
    pattern = {"satellites": satellites, "planes": planes, "phasing": phasing}
    return {"walker": {**pattern, "semi_major_axis": a, "inclination": i, **more}}


def geo(longitude):
    return {"geostationary": {"longitude": longitude}}


def signal(centre=1176.45, modulation="BPSK(10)", **more):
    return {"centre": centre, "modulation": modulation, **more}


def system(*orbits, name="A", **more):
    usual = {"power": 0, "antenna": {"table": FLAT}, "signals": [signal()]}
    return {"name": name, "orbits": list(orbits), **usual, **more}


def scenario(*systems, **more):
    usual = {"format": 1, "method": "M.1642-2", "grid": 15, "orbit_step": 15, "refine": False}
    return {**usual, **more, "systems": list(systems)}


def study(*systems, library=None, **more):
    return run_study(load_study(scenario(*systems, **more), library))


def period(a):
    return 2 * math.pi * math.sqrt(a**3 / MU)


def _rot3(angle):
    c, s = math.cos(angle), math.sin(angle)
    return np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])


def _rot1(angle):
    c, s = math.cos(angle), math.sin(angle)
    return np.array([[1, 0, 0], [0, c, s], [0, -s, c]])


def positions(orbits, t):
    """Inertial positions in km, by the formulas of Appendix 1."""
    for entry in orbits:
        if "geostationary" in entry:
            angle = math.radians(entry["geostationary"]["longitude"]) + SPIN * t
            yield GEOSTATIONARY * np.array([math.cos(angle), math.sin(angle), 0])
        elif "walker" in entry:
            total, planes, phasing, a, i, *spread = entry["walker"].values()
            for p, s in np.ndindex(planes, total // planes):
                node, u = (*spread, 360)[0] * p / planes, 360 * (s * planes + p * phasing) / total
                yield from positions([kepler(a, 0, i, node, 0, u)], t)
        else:
            a, e, *angles = entry["kepler"].values()
            i, node, perigee, anomaly = map(math.radians, angles)
            mean = eccentric = anomaly + 2 * math.pi * t / period(a)
            for _ in range(200 if e else 0):
                eccentric = mean + e * math.sin(eccentric)
            v = 2 * math.atan(math.sqrt((1 + e) / (1 - e)) * math.tan(eccentric / 2))
            rate = -1.5 * J2 * math.cos(i) * RADIUS**2 * math.sqrt(a * MU) / a**4 / (1 - e * e) ** 2
            r = a * (1 - e * e) / (1 + e * math.cos(v)) * np.array([math.cos(v), math.sin(v), 0])
            yield _rot3(-node - rate * t) @ _rot1(-i) @ _rot3(-perigee) @ r


def epfd(orbits, latitude, longitude, times, antenna=FLAT):
    """The highest epfd over these times at each place, for 0 dBW/MHz; NaN where there is none."""
    lat, lon = np.radians(np.broadcast_arrays(latitude, longitude))
    highest = np.zeros(lat.shape)
    for t in times:
        turned = lon + SPIN * t
        up = np.stack([np.cos(lat) * np.cos(turned), np.cos(lat) * np.sin(turned), np.sin(lat)], -1)
        total = np.zeros(lat.shape)
        for position in positions(orbits, t):
            line = position - AIRCRAFT * up
            distance = np.linalg.norm(line, axis=-1)
            elevation = np.degrees(np.arcsin(np.clip((line * up).sum(-1) / distance, -1, 1)))
            across = np.linalg.norm(np.cross(line, position), axis=-1)
            off_nadir = np.degrees(np.arctan2(across, line @ position))
            if callable(antenna):
                gain = antenna(off_nadir)
            else:
                gain = np.interp(off_nadir, list(antenna), list(antenna.values()))
            flux = 10 ** ((gain + np.interp(elevation, ELEVATIONS, RECEIVER)) / 10)
            total += np.where(elevation >= LOWEST, flux / (4e6 * np.pi * distance**2), 0)
        highest = np.maximum(highest, total)
    return 10 * np.log10(np.where(highest > 0, highest, np.nan))


def world(orbits, period_s, antenna=FLAT, grid=15, step=15):
    latitudes, longitudes = np.arange(-90, 90.01, grid), np.arange(-180, 179.99, grid)
    times = np.arange(0, 359.999, step) / 360 * period_s
    return epfd(orbits, latitudes[:, None], longitudes, times, antenna)


def added(*levels):
    total = sum(np.nan_to_num(10 ** (np.asarray(each) / 10)) for each in levels)
    return 10 * np.log10(np.where(total > 0, total, np.nan))


def by_row(table):
    return np.fmax.reduce(table, axis=1)


def assert_close(found, expected, db=1e-6):
    np.testing.assert_allclose(found, expected, rtol=0, atol=db)
