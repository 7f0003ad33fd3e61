"""Rows, formulas, figures and points: what counts as found, and what must not."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import rule_file

INPUTS = "phi: {unit: deg, min: 0, max: 180}\nfrequency: {unit: GHz, above: 0}\nd: {above: 0}"
MASK = """
segments:
  2.5 <= phi <= 7:  31.5 - 25 * log10(phi)
  7 < phi <= 9.2:   -4
  9.2 < phi <= 48:  34 - 25 * log10(phi)
  48 < phi <= 180:  -12
"""
ROWS = [
    ("2.5", "≤", "7", "31.5 – 25 log φ"),
    ("7", "<", "9.2", "–4"),
    ("9.2", "<", "48", "34 – 25 log φ"),
    ("48", "<", "180", "–12"),
]


def rules(body, **options):
    return rule_file(body, INPUTS, **options)


def printed(layout, rows=ROWS):
    lines = [layout.format(low=low, sign=sign, high=high, value=v) for low, sign, high, v in rows]
    return "Specification T-1\n" + "\n".join(lines)


def statuses(result):
    return [each.status for each in result.matches]


LAYOUTS = [
    "{low}° {sign} φ ≤ {high}°\t{value} dB",
    "({value}) dB\t{low} {sign} φ ≤ {high}",
    "G(φ) = {value} dBi for {low}° {sign} φ ≤ {high}°",
    "G\t= {value}\tdBi\tfor\t{low}°\t{sign} φ ≤\t{high}°",
    "{low} {sign} θ ≤ {high} {value}",
    "{value} {low} {sign} θ ≤ {high}",
    "(a)(1)\tco-polar, in the plane of the arc\t{low} {sign} θ ≤ {high}\t{value}",
    "{low}° {sign} φ ≤ {high}°\n{value} dB",
    "{value} dB\n{low}° {sign} φ ≤ {high}°",
    "{low}°–{high}°\t{value}",
    "From {low} to {high} degrees: {value} dB",
    "Where {low}° {sign} φ ≤ {high}°, the level is to be at most {value} dB.",
]


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_rows_are_found_in_each_layout(sources, layout, form):
    result = sources.compare(rules(MASK), printed(layout), form)
    assert (statuses(result), result.findings) == (["matched"] * 4, ())


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("31.5", "35.1"),
        ("-4", "4"),
        ("-4", "-12"),
        ("34 - 25", "34 + 25"),
        ("34 - 25", "25 - 34"),
        ("34 - 25 * log10(phi)", "34 - 25 * ln(phi)"),
        ("34 - 25 * log10(phi)", "34 - 25 * phi"),
        ("34 - 25 * log10(phi)", "34"),
        ("34 - 25 * log10(phi)", "31.5 - 25 * log10(phi)"),
        ("2.5 <=", "2 <="),
        ("<= 180", "<= 108"),
    ],
)
def test_a_changed_row_is_the_one_error_in_each_layout(sources, layout, right, wrong):
    result = sources.compare(rules(MASK.replace(right, wrong)), printed(layout))
    changed = MASK[: MASK.index(right)].count("\n") - 2
    assert statuses(result) == ["missing" if row == changed else "matched" for row in range(4)]
    assert [each.kind for each in result.findings] == ["not-in-source"]


def test_a_match_gives_its_place_and_passage(sources):
    places = {
        form: sources.compare(rules(MASK), printed(LAYOUTS[0]), form).matches[1]
        for form in ("txt", "pdf", "docx", "docx with tabs")
    }
    assert [each.location for each in places.values()] == [
        *("line 3", "page 1", "table 1, row 2", "paragraph 3")
    ]
    assert {each.passage for each in places.values()} == {"7° < φ ≤ 9.2° -4 dB"}
    assert {(each.kind, each.rule, each.text) for each in places.values()} == {
        ("row", "T-1/r", "7 < phi <= 9.2: -4")
    }


def test_an_error_says_what_differs_and_where(sources):
    (message,) = sources.errors(rules(MASK.replace("34", "43")), printed(LAYOUTS[0]))
    assert "the file has 43 where the source has 34, a difference of 9 dB (line 4: " in message


@pytest.mark.parametrize(
    "row",
    [
        r"$$G = 2{,}5 \times 10^{-3} - 1\,200 \log_{10} \varphi"
        r" \quad 7^\circ < \varphi \leq 9{,}2$$",
        r"\(7^{\circ} \lt \phi \le 9.2^{\circ}\) & \(0.0025 - 1200\,\log(\phi)\) \\",
        "٧ < φ ≤ ٩٫٢\t٠٫٠٠٢٥ − ١٢٠٠ log φ",
        "7 < φ ≤ 9,2\t10⁻³ × 2,5 ‒ 1\u202f200 lg φ",
        "7 < phi <= 9.2   2.5x10-3 - 1,200log10(phi)",
        "9.2 ≥ φ > 7\t2.5e-3 — 1 200·Log φ",
        "9,2 < φ ≤ 7\t0,0025 – 1200 log φ",
        "<tr>\n<td>7 &lt; &phi; &le; 9.2</td>\n"
        "<td>2.5 × 10<sup>-3</sup> - 1200 log &phi;</td></tr>",
        "| **7 < φ ≤ 9.2** | 0.0025 − 1200 log<sub>10</sub> *φ* |",
        "7 \uf03c \uf06a \uf0a3 9.2\t0.0025 \uf02d 1200 log \uf06a",
        "\u200f7 < 𝜑 ⩽ 9.2\u200e\t0.0025 − 1200 log 𝜑",
    ],
)
def test_each_notation_is_read(sources, row):
    body = "segments:\n  7 < phi <= 9.2: 2.5e-3 - 1200 * log10(phi)"
    assert sources.errors(rules(body), f"T-1\n{row}") == []
    for right, wrong in (("e-3", "e3"), ("- 1200", "+ 1200"), ("7 <", "7 <="), ("9.2", "2.9")):
        result = sources.compare(rules(body.replace(right, wrong)), f"T-1\n{row}")
        assert statuses(result) in (["missing"], ["unreadable"])


def test_a_trailing_minus_is_a_minus(sources):
    source = "T-1\n7 < φ ≤ 9,2\t17-\tقيمة"
    assert sources.errors(rules("segments:\n  7 < phi <= 9.2: -17"), source) == []
    assert sources.errors(rules("segments:\n  7 < phi <= 9.2: 17"), source) != []


def test_columns_for_the_two_ends_of_a_range(sources, form):
    source = "T-1\nFrom (deg)\tTo (deg)\tLimit (dB)\n" + printed("{low}\t{high}\t{value}")[18:]
    assert sources.errors(rules(MASK), source, form) == []
    assert len(sources.errors(rules(MASK.replace("2.5 <=", "5.2 <=")), source, form)) == 1


def test_a_rule_must_keep_to_one_column_of_values(sources):
    source = "T-1\n1 ≤ φ < 5\t20\t23\n5 ≤ φ < 9\t10\t13\n9 ≤ φ < 20\t0\t3"
    body = "segments:\n  1 <= phi < 5: 23\n  5 <= phi < 9: {}\n  9 <= phi < 20: 3"
    assert sources.errors(rules(body.format(13)), source) == []
    assert len(sources.errors(rules(body.format(10)), source)) == 1


def test_tables_side_by_side_are_kept_apart(sources):
    other = [
        ("1", "≤", "3", "20"),
        ("3", "<", "6", "15"),
        ("6", "<", "20", "8"),
        ("20", "<", "90", "1"),
    ]
    halves = [printed(LAYOUTS[2], rows).split("\n")[1:] for rows in (other, ROWS)]
    source = "T-1\n" + "\n".join(map("\t".join, zip(*halves, strict=True)))
    result = sources.compare(rules(MASK), source)
    assert statuses(result) == ["matched"] * 4
    assert [each.kind for each in result.findings] == ["unaccounted-row"]


def test_rows_may_lean_on_those_before_them(sources):
    body = """
        match: first
        segments:
          2.5 <= phi <= 7: 31.5 - 25 * log10(phi)
          phi <= 9.2: -4
          phi > 9.2 and phi <= 48: -25 * log10(phi) + 34
          otherwise: -12
    """
    assert statuses(sources.compare(rules(body), printed(LAYOUTS[0]))) == ["matched"] * 4


def test_a_named_number_is_found_where_it_is_used(sources):
    text = rules(MASK.replace("25 *", "slope *") + "where: {slope: 25}")
    assert statuses(sources.compare(text, printed(LAYOUTS[0]))) == ["matched"] * 5
    assert sources.errors(text.replace("slope: 25", "slope: 52"), printed(LAYOUTS[0])) != []


def test_symbols_that_both_sides_name_must_agree(sources):
    body = "where: {phi_m: 20 / d, phi_r: 95 / d, g_1: 2 + 15 * log10(d)}\nsegments:\n  "
    source = "T-1\nG = G1 for φm ≤ φ < φr\nφm = 20/d\nφr = 95/d\nG1 = 2 + 15 log d"
    assert sources.errors(rules(body + "phi_m <= phi < phi_r: g_1"), source) == []
    for wrong in ("phi_r <= phi < phi_m: g_1", "phi_m <= phi < phi_r: -g_1"):
        assert sources.errors(rules(body + wrong), source) != []
    swapped = body.replace("20", "#").replace("95", "20").replace("#", "95")
    assert len(sources.errors(rules(swapped + "phi_m <= phi < phi_r: g_1"), source)) == 2


def test_whichever_is_the_greater(sources):
    source = "T-1\nThe angle is 1.5° or 114 (D/λ)^{–1.09} degrees, whichever is the greater."
    assert sources.errors(rules("formula: max(1.5, 114 * d^-1.09)"), source) == []
    for wrong in ("min(1.5, 114 * d^-1.09)", "max(1.5, 114 * d^1.09)", "max(5.1, 114 * d^-1.09)"):
        assert sources.errors(rules(f"formula: {wrong}"), source) != []


@pytest.mark.parametrize(
    "words",
    [
        "in the band 5 725-7 075 MHz",
        "from 5.725 GHz to 7.075 GHz",
        "from 5725 to 7075 MHz",
        "في النطاق GHz 7,075-5,725",
        "for 5725 MHz ≤ f ≤ 7075 MHz",
        "in 5 725-6 425 MHz and in 6 425-7 075 MHz",
    ],
)
def test_a_band_is_found_in_any_unit(sources, words):
    body = MASK + "applies: [{when: 5.725 <= frequency <= 7.075, ref: clause 1}]"
    source = f"{printed(LAYOUTS[0])}\n1 This holds {words}, give or take 0,5 dB or 1,5 dB."
    assert sources.errors(rules(body), source) == []
    for wrong in (
        "5725 <= frequency <= 7075",
        "5.725 < frequency <= 7.075",
        "5.752 <= frequency <= 7.075",
    ):
        assert sources.errors(rules(body.replace("5.725 <= frequency <= 7.075", wrong)), source)


def test_a_short_number_needs_its_unit_and_its_clause(sources):
    source = f"""{printed(LAYOUTS[0])}
NOTE 1 – See Table 4, § 5 and the 6 figures. Within 2° the levels may be 3 dB higher.
NOTE 2 – In rain they may be 8 dB higher."""
    body = MASK + "adjustments: [{ref: Note 1, add: %s}, {ref: Note 2, add: 8}]"
    assert sources.errors(rules(body % 3), source) == []
    for wrong in (1, 2, 4, 5, 6, 8, -3):
        assert len(sources.errors(rules(body % wrong), source)) == 1


def test_the_sign_of_an_adjustment_counts_where_an_equation_gives_it(sources):
    source = (
        f"{printed(LAYOUTS[0])}\nNOTE 1 – With circular polarization:\nG_{{eff}} = G(φ) – 1.7 dBi"
    )
    assert sources.errors(rules(MASK + "adjustments: [{ref: Note 1, subtract: 1.7}]"), source) == []
    assert sources.errors(rules(MASK + "adjustments: [{ref: Note 1, add: 1.7}]"), source) != []


def test_constants_defaults_and_conversions(sources):
    top = """
        constants:
          c: {value: 299792458, unit: m/s}
          radius: {value: 6378137, unit: m}
    """
    inputs = f"""{INPUTS}
wavelength: {{unit: m, default: c / (frequency * 1e9)}}
efficiency: {{default: 0.65, max: 0.8}}"""
    text = rule_file(MASK, inputs, top=top)
    source = f"{printed(LAYOUTS[0])}\nThe radius is 6 378.137 km.\nη = 0.65"
    result = sources.compare(text, source)
    assert statuses(result)[:4] == ["declared", "matched", "declared", "matched"]
    assert [(each.severity, each.kind) for each in result.findings] == [("note", "own-bound")]
    for right, wrong in (
        ("458", "485"),
        ("unit: m}", "unit: km}"),
        ("1e9", "1e6"),
        ("0.65", "0.56"),
    ):
        assert wrong.strip("unit: }") in sources.errors(text.replace(right, wrong), source)[0]


def test_the_figures_of_a_tolerance_stand_together(sources):
    source = f"""{printed(LAYOUTS[0])}
NOTE 1 – Beyond 7°, the mask may be passed by 3 dB over 10 % of the angles,
and by 6 dB in spillover.
NOTE 2 – A margin of 4 dB is usual at 20 % of stations."""
    body = MASK + "tolerances: [{ref: Note 1, excess: 3, angle_share: 10, from: 7, spillover: 6}]"
    text = rules(body, kind="limit", top="not_encoded: [{ref: Note 2, reason: Advice}]")
    assert sources.errors(text, source) == []
    for right, wrong in (
        ("ss: 3", "ss: 4"),
        ("ss: 3", "ss: 6"),
        ("re: 10", "re: 20"),
        ("om: 7", "om: 3"),
    ):
        assert len(sources.errors(text.replace(right, wrong), source)) == 1


POINTS = {-10: "0.00", 0: "-2.43", 5: "-4.69", 10: "-7.22", 20: "-10.52", 30: "-11.36"}
TABLE = "table:\n  over: phi\n  interpolate: linear\n  points:\n" + "".join(
    f"    {x}: {y}\n" for x, y in POINTS.items()
)
PAIRS = [(str(x), y) for x, y in POINTS.items()]
GRIDS = {
    "one pair a line": PAIRS,
    "y before x": [pair[::-1] for pair in PAIRS],
    "two pairs a line": [a + b for a, b in zip(PAIRS[:3], PAIRS[3:], strict=True)],
    "a second column of values": [(x, "99.5", y) for x, y in PAIRS],
    "turned on its side": list(zip(("Angle", "Gain"), *PAIRS, strict=True)),
}


@pytest.mark.slow
@pytest.mark.parametrize("grid", GRIDS)
def test_points_are_found_in_each_layout(sources, grid, form):
    path = sources.write(
        "Specification T-1, table of gains\n"
        + "\n".join(map("\t".join, GRIDS[grid]))
        + "\nThese gains are relative to the peak.",
        form,
    )
    assert statuses(sources.compare(rules(TABLE), path)) == ["matched"] * 6
    for right, wrong in (("-4.69", "-4.96"), ("-4.69", "4.69"), ("-4.69", "-7.22"), ("20:", "21:")):
        assert len(sources.errors(rules(TABLE.replace(right, wrong)), path)) == 1
    for x, y in POINTS.items():
        (message,) = sources.errors(rules(TABLE.replace(f"    {x}: {y}\n", "")), path)
        assert f"accounts for the point {x}: {float(y):g}" in message


tenths = st.integers(-600, 600).map(lambda n: n / 10)


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.lists(st.integers(1, 1790), min_size=4, max_size=4, unique=True),
    st.lists(tenths, min_size=3, max_size=3),
    st.sampled_from(LAYOUTS[:4]),
    st.integers(0, 2),
    tenths.filter(bool),
)
def test_any_faithful_mask_matches_and_any_other_level_does_not(
    sources, ends, levels, layout, row, slip
):
    ends = [f"{each / 10:g}" for each in sorted(ends)]

    def text(levels):
        lines = [
            f"  {ends[n]} < phi <= {ends[n + 1]}: {levels[n]:g} - 25 * log10(phi)" for n in range(3)
        ]
        return rules("segments:\n" + "\n".join(lines))

    rows = [(ends[n], "<", ends[n + 1], f"{levels[n]:g} – 25 log φ") for n in range(3)]
    path = sources.write(printed(layout, rows).replace(".", ","))
    assert sources.errors(text(levels), path) == []
    levels[row] += slip
    assert statuses(sources.compare(text(levels), path))[row] == "missing"


def test_a_bound_that_differs_in_one_point_is_not_given_the_size_of_another_slip(sources):
    slipped = MASK.replace("34", "43").replace("<= 7", "< 7")
    messages = sources.errors(rules(slipped), printed(LAYOUTS[0]))
    (about_bound,) = (one for one in messages if "the source has phi <= 7" in one)
    assert "a difference" not in about_bound
