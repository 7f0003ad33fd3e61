"""The size of the reports of 48 noisy cuts in 96 files, and the CPU time that they take."""

import sys
import tempfile
import time
from itertools import product
from pathlib import Path

import numpy as np

from maskengine.compliance import check
from maskengine.report.compliance import render_report

TARGET_MB, TARGET_S = 5, 30
SWEEPS = {"narrow": np.arange(-500, 501) / 50, "wide": np.arange(-1800, 1801) / 10}
CUTS = (
    np.linspace(14, 14.5, 6).round(2),
    ("H", "V"),
    ("tangent", "perpendicular"),
    ("co", "cross"),
)


def write_antenna(folder):
    random, lines = np.random.default_rng(1), []
    for (ghz, port, plane, polarization), sweep in product(product(*CUTS), SWEEPS):
        angles = SWEEPS[sweep]
        envelope = np.maximum(26 - 25 * np.log10(np.maximum(np.abs(angles), 1)), -14)
        lobes = envelope + 10 * np.log10(0.02 + np.cos(np.pi * angles) ** 2)
        gains = np.maximum(43 - 8 * angles**2, lobes) - 20 * (polarization == "cross")
        file = f"{ghz}-{port}-{plane}-{polarization}-{sweep}.csv"
        table = np.column_stack([angles, gains + random.normal(0, 0.3, len(angles))])
        np.savetxt(folder / file, table, "%.2f", ",", header="Angle (deg),Gain (dBi)", comments="")
        lines.append(
            f"  - {{file: {file}, frequency: {ghz}, port: {port}, plane: {plane}, "
            f"polarization: {polarization}}}\n"
        )
    head = "format: 1\nband: 14 to 14.5 GHz\ninputs: {diameter: 1.2}\ncuts:\n"
    (folder / "antenna.yaml").write_text(head + "".join(lines))
    return folder / "antenna.yaml"


def main():
    with tempfile.TemporaryDirectory() as folder:
        description = write_antenna(Path(folder))
        start = time.process_time()
        against = ["47CFR25.218-2019", "S.524-9", "S.580-6"]
        result = check(description, against, density="-14 dBW/4kHz")
        judging_s = time.process_time() - start
    cuts, lines = len(result.pattern.cuts), len(str(result).splitlines())
    print(f"{cuts} cuts, {len(result.limits)} results: {judging_s:.1f} s, {lines} lines of text")
    met = True
    for form in ("html", "pdf"):
        start = time.process_time()
        megabytes = len(render_report(result, form)) / 1e6
        total_s = judging_s + time.process_time() - start
        met &= megabytes < TARGET_MB and total_s < TARGET_S
        print(f"{form}: {megabytes:.1f} MB, {total_s:.1f} s with the judging")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
