"""One antenna, written in every format that is read."""

import cmath
import math

THETAS = [0, 2, 4, 6, 8, 10]
PHIS = [0, 90, 180, 270]
PEAK_DBI, CROSS_DB = 40.0, -35.0
ANGLES = [-10, -8, -6, -4, -2, 0, 2, 4, 6, 8, 10]
TOTAL_DB = 10 * math.log10(1 + 10 ** (CROSS_DB / 10))


def gain_dbi(theta, phi):
    """The co-polar gain. It falls at another rate in each half plane, so a mix-up shows."""
    return PEAK_DBI - theta * (3 + phi % 360 / 360)


def cut_dbi(phi):
    return [gain_dbi(abs(angle), phi + 180 * (angle < 0)) for angle in ANGLES]


def spherical(theta, phi, scale=1.0):
    """E theta and E phi of an antenna polarized along x, with a little along y."""
    x = scale * 10 ** (gain_dbi(theta, phi) / 20) * cmath.exp(0.1j * theta)
    y = x * 10 ** (CROSS_DB / 20) * 1j
    cosine, sine = math.cos(math.radians(phi)), math.sin(math.radians(phi))
    return x * cosine + y * sine, y * cosine - x * sine


def parts(theta, phi, scale=1.0):
    fields = spherical(theta, phi, scale)
    return " ".join(f"{value:.8E}" for field in fields for value in (field.real, field.imag))


def volts(watts):
    """The peak r E of an isotropic antenna."""
    return math.sqrt(59.9585 * watts)


def db(field):
    return 20 * math.log10(abs(field))


def lines(*rows):
    return "\n".join(rows) + "\n"


def cst(total="Dir.", unit="dBi"):
    rows = []
    for phi in PHIS:
        for theta in THETAS:
            fields = spherical(theta, phi)
            levels = [gain_dbi(theta, phi) + TOTAL_DB, *map(db, fields)]
            if not unit.startswith("dB"):
                levels = [10 ** (level / (20 if total == "E" else 10)) for level in levels]
            first, second = (math.degrees(cmath.phase(field)) % 360 for field in fields)
            values = [*levels[:2], first, levels[2], second, 35]
            rows.append(f"  {theta:.3f}   {phi:.3f}   " + "   ".join(f"{x:.6e}" for x in values))
    head = (
        f"Theta [deg.]  Phi   [deg.]  Abs({total})[{unit:6}]   Abs(Theta)[{unit:6}]  "
        f"Phase(Theta)[deg.]  Abs(Phi  )[{unit:6}]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]"
    )
    return lines(head, "-" * 80, *rows)


def cst_source(accepted=0.4):
    rows = [f"{p} {t} {parts(t, p, volts(0.4))}" for p in [*PHIS, 360] for t in THETAS]
    block = [
        "// >> Total #phi samples, total #theta samples",
        f"5 {len(THETAS)}",
        "",
        "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi): ",
        *rows,
    ]
    return lines(
        *("// CST Farfield Source File", " ", "// Version:", "3.0 ", "// Data Type", "Farfield"),
        *("// #Frequencies", "2", "// Position", "0 0 0", "// zAxis", "0 0 1", "// xAxis", "1 0 0"),
        "// Radiated/Accepted/Stimulated Power , Frequency ",
        *("0.2", f"{accepted}", "0.5", "1.4e+010", "", "0.2", f"{accepted}", "0.5", "1.45e+010"),
        *block,
        *block,
    )


def feko():
    block = [
        *("#Request Name: Far1", "#Frequency: 1.40000000E+010", "#Coordinate System: Spherical"),
        *(f"#No. of Theta Samples: {len(THETAS)}", "#No. of Phi Samples: 4", "#Result Type: Gain"),
        "#No. of Header Lines: 1",
        '#  "Theta"  "Phi"  "Re(Etheta)"  "Im(Etheta)"  "Re(Ephi)"  "Im(Ephi)"  "Gain(Theta)"  '
        '"Gain(Phi)"  "Gain(Total)"',
    ]
    for phi in PHIS:
        for theta in THETAS:
            gains = [*map(db, spherical(theta, phi)), gain_dbi(theta, phi) + TOTAL_DB]
            block.append(f"{theta} {phi} {parts(theta, phi, 3)} " + " ".join(map(str, gains)))
    second = [line.replace("1.40000000E+010", "1.45E+010") for line in block]
    return lines("##File Type: Far field", "##File Format: 7", "** made", "", *block, "", *second)


def hfss():
    rows = [parts(theta, phi, volts(1)) for theta in THETAS for phi in PHIS]
    head = "0 10 6", "0 270 4", "Frequencies 2"
    return lines(*head, "Frequency 1.4e10", *rows, "Frequency 1.45e10", *rows)


def hfss_report():
    head = '"Freq [GHz]","Phi [deg]","Theta [deg]","dB(GainL3X) []","dB(GainL3Y) []"'
    rows = [
        f"{f},{p},{t},{gain_dbi(t, p)},{gain_dbi(t, p) + CROSS_DB}"
        for f in (14, 14.5)
        for p in PHIS
        for t in THETAS
    ]
    return lines(head, *rows)


def grasp_cut():
    rows = []
    for phi in PHIS:
        rows += ["Field data at 14 GHz", f"0.0 2.0 6 {phi}.0 1 1 2"]
        rows += [parts(theta, phi) for theta in THETAS]
    return lines(*rows)


def grasp_grid(limited=False):
    block = ["0.0 0.0 270.0 10.0", f"4 6 {int(limited)}"]
    for theta in THETAS:
        block += ["1 4"] * limited + [parts(theta, phi) for phi in PHIS]
    head = "Field data in grid", "FREQUENCIES [GHz]:", "  0.14E+02  0.145E+02", "++++", " 1"
    return lines(*head, "2 1 2 7", "0 0", "0 0", *block, *block)


def s1717(phis=PHIS, below=0.0, comment="Amplitudes in dBi"):
    rows = []
    for phi in phis:
        levels = [(theta, gain_dbi(theta, phi) - below) for theta in THETAS]
        rows += [f"{phi}", "6 5", *(f"{t} {x} 12.5 {x + CROSS_DB} 0.0" for t, x in levels)]
    return lines("A dish", comment, "", "200 1 90 14.000", str(len(phis)), *rows)


def relative(phi, form, shift=0.0):
    pairs = zip(ANGLES, cut_dbi(phi), strict=True)
    return [form.format(angle, level - PEAK_DBI + shift) for angle, level in pairs]


def nsma():
    rows = []
    for plane, phi in (("AZ", 0), ("EL", 90)):
        for polarization, shift in (("H/H", 0), ("H/V", CROSS_DB)):
            rows += [f"PATCUT:,{plane}", f"POLARI:,{polarization}", "NUPOIN:,11", "FSTLST:,-10,10"]
            rows += relative(phi, "{:.1f},{:.2f},", shift)
    head = "REVNUM:,NSMA WG16.99.050", "LOWFRQ:,13500", "HGHFRQ:,14500", "GUNITS:,DBI/DBR"
    more = "MDGAIN:,40.0", "PATTYP:,typical", "NOFREQ:,1", "PATFRE:,14000", "NUMCUT:,4"
    return lines(*head, *more, *rows, "ENDFIL:,EOF")


def nsma_older():
    rows = []
    for plane, phi in (("", 0), ("EL", 90)):
        rows += [f"{plane}HH 11", *relative(phi, "{:.1f} {:.2f}")]
        rows += [f"{plane}HV 11", *relative(phi, "{:.1f} {:.2f}", CROSS_DB)]
    head = "Maker", "Model 2", "", "none", "none", "01/01/2000", "17", "13500-14500", "40.0", "1.5"
    return lines(*head, *rows)


def msi():
    rows = []
    for name, phi in (("HORIZONTAL", 0), ("VERTICAL", 90)):
        pairs = zip(ANGLES, cut_dbi(phi), strict=True)
        rows += [f"{name} 11", *(f"{a % 360:.1f} {PEAK_DBI - level:.2f}" for a, level in pairs)]
    return lines("NAME Dish", "FREQUENCY 14000", "GAIN 40.0 dBi", *rows)


WRITERS = {
    "cst": cst,
    "cst source": cst_source,
    "feko": feko,
    "hfss": hfss,
    "hfss report": hfss_report,
    "grasp cut": grasp_cut,
    "grasp grid": grasp_grid,
    "s1717": s1717,
    "nsma": nsma,
    "nsma older": nsma_older,
    "msi": msi,
}
