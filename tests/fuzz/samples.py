"""Small valid files of every kind that users bring, and the commands that read each."""

import json
import math
from dataclasses import dataclass

from support import ROOT

from maskengine.tables.write import workbook_bytes


@dataclass(frozen=True)
class Sample:
    """A file to damage. In a command, FILE stands for it; a command listed twice is run more."""

    name: str
    content: str | bytes
    commands: tuple[str, ...]

    @property
    def data(self):
        return self.content if isinstance(self.content, bytes) else self.content.encode()


def _read(path):
    return (ROOT / path).read_text(encoding="utf-8")


def _lines(rows, between=" "):
    return "".join(between.join(map(str, row)) + "\n" for row in rows)


def _rule_file(name, text, rule, inputs):
    text = "".join(line.partition("  #")[0] + "\n" for line in text.splitlines() if line[:1] != "#")
    using = f"{rule} {inputs} --rules FILE"
    quick = (
        "validate FILE --format json",
        f"show {rule} --rules FILE",
        f"explain {using} phi=5",
        f"eval {using} phi=0:180:20 --format json",
        f"export {using} --to c --output out.c",
    )
    slow = (
        f"export {using} --to matlab --output out.m",
        f"export {using} --to xlsx --output out.xlsx",
        f"plot {using} --output out.svg",
        f"check dish.csv --against {using} {'--density 0dBW/4kHz' * (name == 'starter.yaml')}",
        "audit FILE",
        f"diff whole-{name} FILE",
    )
    return Sample(name, text, quick * 60 + slow)


TABLES = """\
format: 1
document: {id: T-1, caution: A draft}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  width: {unit: MHz, choices: [5, 10], default: 5}
  wet: {type: boolean, default: false}
cautions: [{when: phi > 170, message: Extrapolated}]
rules:
  steps:
    ref: a
    kind: quantity
    unit: dBd
    table: {over: phi, interpolate: step, points: [[0, 3], [9, 2], [180, width / 5]]}
  r:
    ref: b
    kind: limit
    unit: dBi
    where:
      other: {rule: steps, unit: dBi, with: {phi: phi / 2}}
      curve: {table: {over: phi, interpolate: log, points: [[1, 30], [20, 0], [20, -3], [180, -9]]}}
    match: first
    segments:
      phi < 1 and not wet: 20 * log10(abs(cos(radians(phi))))
      phi <= 180: {segments: {width == 5: curve + other, otherwise: "max(curve, 0)"}}
"""

ANGLES = [-180, -90, -40, -20, -10, -7, -5, -3, -2, -1, 0, 1, 2, 3, 5, 7, 10, 20, 40, 90, 180]
HALF = [angle for angle in ANGLES if angle >= 0]


def _gain(angle):
    return round(max(40 - 30 * math.log10(1 + 3 * abs(angle)), -15), 2)


def _field(angle):
    return f"{10 ** (_gain(angle) / 20):.4E} 0.0 {10 ** (_gain(angle) / 20 - 2):.4E} 0.0"


DISH = [["Angle (deg)", "Co-polar (dBi)", "Cross-polar (dBi)"]]
DISH += [[angle, _gain(angle), round(_gain(angle) - 30, 2)] for angle in ANGLES]
THETAS = range(7)
PATTERNS = {
    "dish.csv": _lines(DISH, ","),
    "dish.txt": "Range 2\nFrequency: 14.25 GHz\n\n" + _lines(DISH, ";").replace(".", ","),
    "dish.xlsx": workbook_bytes({"Azimuth": DISH, "Elevation": DISH[:12]}),
    "long.csv": "Frequency (GHz),Phi (deg),Theta (deg),Gain (dBi)\n"
    + _lines(((14.25, phi, a, _gain(a)) for phi in (0, 90) for a in HALF), ","),
    "panel.msi": "NAME Panel\nFREQUENCY 14250\nGAIN 38 dBd\nTILT 0\n"
    + "".join(
        f"{plane} 20\n" + _lines(sorted((a % 360, round(40 - _gain(a), 2)) for a in ANGLES[1:]))
        for plane in ("HORIZONTAL", "VERTICAL")
    ),
    "dish.adf": "REVNUM:,NSMA WG16.99.050\nGUNITS:,DBI/DBR\nMDGAIN:,40\nNOFREQ:,1\nPATFRE:,14250\n"
    + "NUMCUT:,1\nPATCUT:,AZ\nPOLARI:,H/H\nNUPOIN:,21\nFSTLST:,-180,180\n"
    + _lines(((a, round(_gain(a) - 40, 2)) for a in ANGLES), ",")
    + "ENDFIL:,EOF\n",
    "dish.cut": "".join(
        f"Field data\n-5.0 1.0 11 {phi} 3 1 2\n" + _lines([_field(a)] for a in range(-5, 6))
        for phi in (0, 90)
    ),
    "dish.grd": "Field data\nFREQUENCIES [GHz]:\n 14.25\n++++\n1\n1 3 2 7\n0 0\n0 0 270 6\n4 7 0\n"
    + _lines([_field(a)] for a in THETAS for _ in range(4)),
    "dish.ffd": "0 6 7\n0 180 2\nFrequencies 1\nFrequency 1.425e10\n"
    + _lines([_field(a)] for a in THETAS for _ in range(2)),
    "dish.ffe": "##File Type: Far field\n#Frequency: 1.425E+10\n#Coordinate System: Spherical\n"
    + "#No. of Theta Samples: 7\n#No. of Phi Samples: 2\n#Result Type: Gain\n"
    + '# "Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "Gain(Total)"\n'
    + _lines((a, phi, _field(a), _gain(a)) for phi in (0, 180) for a in THETAS),
    "dish.ffs": "// CST Farfield Source File\n// Version:\n3.0\n// Data Type\nFarfield\n"
    + "// #Frequencies\n1\n// Radiated/Accepted/Stimulated Power , Frequency\n1\n1\n1\n1.425e10\n"
    + "// >> Total #phi samples, total #theta samples\n2 7\n"
    + _lines((phi, a, _field(a)) for phi in (0, 180) for a in THETAS),
    "cst.txt": "Theta [deg.]  Phi [deg.]  Abs(Gain)[dBi]  Abs(Cross)[dBi]  Phase(Cross)[deg.]  "
    + "Abs(Copol)[dBi]  Phase(Copol)[deg.]  Ax.Ratio[dB]\n-----------\n"
    + _lines((a, phi, _gain(a), -20, 0, _gain(a), 0, 40) for phi in (0, 180) for a in HALF),
    "s1717.txt": "A dish\nAmplitudes in dBi\nAzimuth\n200 1 0 14.250\n1\n0\n11 5\n"
    + _lines((a, _gain(a), 0, -20, 0) for a in HALF),
    "older.dat": "Maker\nModel\nnone\nnone\nnone\n01/01/2000\n1\n14000-14500\n40.0\n1.2\nHH 21\n"
    + _lines((a, round(_gain(a) - 40, 2)) for a in ANGLES),
}
_CHECK = "check FILE --against S.524-9 --density -14dBW/4kHz frequency=14.25"
CHECKS = (
    *["check FILE --against S.465-6 diameter=1.2 frequency=14.25 --format json"] * 100,
    *[_CHECK] * 60,
    *[f"{_CHECK} --peak-gain 40"] * 30,
    *(f"{_CHECK} --report out.{form}" for form in ("csv", "xlsx", "html")),
)
DESCRIPTION = """\
format: 1
antenna: {maker: Example, model: 1.2 m}
band: 14.0 to 14.5 GHz
inputs: {diameter: 1.2}
cuts:
  - {file: dish.csv, frequency: 14.0 GHz, plane: tangent, polarization: co, level_column: 2}
  - {file: dish.csv, frequency: 14.0 GHz, plane: tangent, polarization: cross, level_column: 3}
  - file: dish.adf
    port: H
    skew: 30
    peak_gain: 40 dBi
    angles: "0:30"
"""

CASES = [["Site", "phi", "elevation", "stations", "frequency (MHz)", "rain_fade"]]
CASES += [["North", 8.5, 12.5, 1, 29500, "true"], ["South", "3 deg", 40, 4, 28000, "no"]]
EVALS = tuple(
    f"eval S.524-9/30ghz --ignore-column Site --inputs FILE --format {form}"
    for form in ("text", "csv", "json")
)
EPFD_LIST = [["latitude", "epfd (dBW/m2/MHz)"], [-90, -140.5], [0, "none"], [90, -135]]
EPFD_TABLE = [["lat/lon", 0, 90, 180, 270], *([a, -131, -132, "none", -134] for a in (-90, 0, 90))]
SPECTRUM = [["frequency (MHz)", "factor (dB)"], [1175, -3], [1176, -0.1], [1177, -0.2], [1190, -30]]

TLE = """\
MEDIUM 1
1 90001U 24001A   24161.50000000  .00000000  00000+0  10000-3 0  9999
2 90001  55.0000 120.0000 0050000  40.0000 200.0000  2.00560000  1000
0 LOW
1 A0003U 24001A   24161.50000000  .00000000  00000+0  10000-3 0  9992
2 A0003  86.4000 120.0000 0002000  40.0000 200.0000 14.34000000  1007
"""
OMM = {
    "OBJECT_NAME": "SAT",
    "NORAD_CAT_ID": 90001,
    "EPOCH": "2024-06-08T12:00:00",
    "MEAN_ELEMENT_THEORY": "SGP4",
    "MEAN_MOTION": 2.0056,
    "ECCENTRICITY": 0.001,
    "INCLINATION": 55,
    "RA_OF_ASC_NODE": 100,
    "ARG_OF_PERICENTER": 30,
    "MEAN_ANOMALY": 330,
    "BSTAR": 0.0001,
}
YUMA = """\
******** Week 270 almanac for PRN-07 ********
ID: 07
Eccentricity: 0.2E-001
Time of Applicability(s): 61440.0
Orbital Inclination(rad): 0.96
Rate of Right Ascen(r/s): -0.79E-008
SQRT(A)  (m 1/2): 5153.6
Right Ascen at Week(rad): -1.1
Argument of Perigee(rad): 0.45
Mean Anom(rad): -2.1
week: 270
"""
_XML = "".join(f"<{key}>{value}</{key}>\n" for key, value in OMM.items())
ORBITS = {
    "sets.tle": ("tle", TLE),
    "omm.json": ("omm", json.dumps([OMM], indent=0)),
    "omm.xml": ("omm", f'<?xml version="1.0"?>\n<omm><segment>{_XML}</segment></omm>'),
    "omm.kvn": ("omm", _lines(OMM.items(), " = ")),
    "omm.csv": ("omm", _lines([OMM, OMM.values()], ",")),
    "gps.alm": ("yuma", YUMA),
}
_STUDY = "format: 1\nmethod: M.1642-2\ngrid: 90\norbit_step: 90\nrefine: false\nsystems:\n"
_SIGNAL = "signals: [{centre: 1176.45, modulation: BPSK(10)}]"
SCENARIOS = {
    "designed.yaml": f"""title: Two systems\nall_systems: true\n{_STUDY}\
  - name: One
    orbits:
      - walker: {{satellites: 4, planes: 2, phasing: 1, altitude: 23222 km, inclination: 56}}
      - kepler: {{semi_major_axis: 42164.2, eccentricity: 0.07, inclination: 41, perigee: 270}}
    power: 10 dBW/MHz
    antenna: {{table: {{0: 13, 10: 15, 20: 5}}}}
    signals:
      - {{centre: 1191.795 MHz, modulation: "BOC(5,2)", power: 40 W}}
      - {{table: {{1170: -30, 1176: 0, 1182: -30}}}}
""",
    "mixed.yaml": f"""epoch: 2024-06-09T00:00:00\n{_STUDY}\
  - name: Real
    orbits: [{{tle: {{file: sets.tle, select: ["MED*"]}}}}, {{geostationary: {{longitude: 80}}}}]
    power: 16 dBW
    antenna: {{rule: S.1528-0/leo, inputs: {{g_max: 24, psi_b: 6}}}}
    duration: 1 day
    {_SIGNAL}
  - {{name: Theirs, results: list.csv, signals: [{{file: spectrum.csv}}]}}
""",
}
SUBMITTED = {
    "list.csv": (_lines(EPFD_LIST, ","), f"results: list.csv, {_SIGNAL}"),
    "table.csv": (_lines(EPFD_TABLE, ";"), f"results: table.csv, {_SIGNAL}"),
    "spectrum.csv": (_lines(SPECTRUM, ","), "results: list.csv, signals: [{file: spectrum.csv}]"),
    "both.xlsx": (workbook_bytes({"epfd": EPFD_TABLE, "spectrum": SPECTRUM}), "results: both.xlsx"),
}


def _studies(scenario):
    rare = (f"epfd {scenario} --output tables", f"epfd {scenario} --report out.html")
    return (f"epfd {scenario} --workers 1",) * 300 + (f"epfd {scenario} --format json",) * 30 + rare


KINDS = {
    "rules": [
        _rule_file(
            "starter.yaml", _read("src/maskengine/rulefile/starter.yaml"), "STARTER/mask", ""
        ),
        _rule_file(
            "saved.yaml",
            _read("tests/saved/rules-format-1.yaml"),
            "DEMO-2/envelope",
            "diameter=1.2 frequency=12.5",
        ),
        _rule_file("tables.yaml", TABLES, "T-1/r", ""),
    ],
    "scenarios": [Sample(name, text, _studies("FILE")) for name, text in SCENARIOS.items()],
    "descriptions": [
        Sample(
            "antenna.yaml", DESCRIPTION, tuple(c.split(" frequency")[0] for c in CHECKS[100:160])
        )
    ],
    "tables": [
        Sample("cases.csv", _lines(CASES, ","), EVALS),
        Sample("units.csv", _lines([CASES[0], ["", "deg", "deg", "-"], *CASES[1:]], "\t"), EVALS),
        *(Sample(name, text, _studies(f"{name}.yaml")) for name, (text, _) in SUBMITTED.items()),
    ],
    "patterns": [Sample(name, text, CHECKS) for name, text in PATTERNS.items()],
    "orbits": [Sample(name, text, _studies(f"{name}.yaml")) for name, (_, text) in ORBITS.items()],
}


def lay_out(folder):
    """Write every sample undamaged, with the scenarios that name them."""
    for sample in (sample for samples in KINDS.values() for sample in samples):
        (folder / sample.name).write_bytes(sample.data)
    for sample in KINDS["rules"]:
        (folder / f"whole-{sample.name}").write_bytes(sample.data)
    systems = {name: entry for name, (_, entry) in SUBMITTED.items()}
    for name, (form, _) in ORBITS.items():
        systems[name] = f"orbits: [{{{form}: {name}}}], power: 0, antenna: {{gain: 9}}, {_SIGNAL}"
    for name, entry in systems.items():
        (folder / f"{name}.yaml").write_text(f"{_STUDY}  - {{name: A, {entry}}}\n")
