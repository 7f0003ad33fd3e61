"""Source files as people have them: finding them, reading them, and refusing the wrong ones."""

import hashlib

import docx
import pytest
from docx.oxml import parse_xml
from hypothesis import given
from hypothesis import strategies as st
from support import rule_file

from maskengine import InputError
from maskengine.audit.source import find_source
from maskengine.sources import reader as text

ROWS = [f"{n} <= phi < {n + 1}: {30 - n} - 25 * log10(phi)" for n in range(1, 13)]
RULES = rule_file(
    "segments:\n" + "".join(f"  {row}\n" for row in ROWS), "phi: {}", document="S.77-3"
)
BODY = "\n".join(f"{n} ≤ φ < {n + 1}\t{30 - n} – 25 log φ" for n in range(1, 13))
SOURCE = f"Recommendation S.77-3\n{BODY}\n"
NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'
)


def one_row(row):
    return rule_file(f"segments:\n  {row}", "phi: {}\nd: {}")


@pytest.mark.parametrize(
    ("names", "found"),
    [
        (["R-REC-S.77-3-200601-I!!PDF-E.pdf", "S.77-30.pdf"], 0),
        (["S.77-3.cover-letter.pdf", "old/s_77_3.en.DOCX"], 1),
        (["S.77-2.pdf", "S.77.txt"], 1),
        (["S.77-2.pdf", "S.777-3.pdf", "RS.77-3.pdf", "S.77-3.yaml", "~$S.77-3.docx"], None),
    ],
)
def test_a_folder_is_searched_by_id(tmp_path, names, found):
    (tmp_path / "old").mkdir()
    for name in names:
        (tmp_path / name).touch()
    assert find_source(tmp_path, "S.77-3") == (None if found is None else tmp_path / names[found])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_read_however_it_was_saved(sources, encoding, line_end):
    path = sources.path("txt")
    path.write_bytes(SOURCE.replace("\n", line_end).encode(encoding))
    result = sources.compare(RULES, path)
    assert (result.findings, result.matches[-1].location) == ((), "line 13")
    assert result.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()


def test_an_edited_source_is_read_again(sources):
    path = sources.write(SOURCE)
    assert sources.errors(RULES, path) == []
    path.write_text(SOURCE.replace("29 –", "92 –"), encoding="utf-8")
    assert len(sources.errors(RULES, path)) == 1


@pytest.mark.parametrize(
    ("source", "kind", "words"),
    [
        (
            SOURCE.replace("77-3", "77-2"),
            "wrong-edition",
            "is S.77-2, and the rule file encodes S.77-3",
        ),
        (
            SOURCE.replace("S.77-3", "S.88-1 (see S.77)").replace("2", "4"),
            "wrong-document",
            "is S.88-1",
        ),
        (
            "Minutes of the meeting of 3 May, with 25 people present, held in room 12 at 9.",
            "wrong-document",
            "does not seem",
        ),
    ],
)
def test_the_wrong_text_is_one_message(sources, form, source, kind, words):
    result = sources.compare(RULES, source, form)
    assert ([each.kind for each in result.findings], result.matches) == ([kind], ())
    assert words in result.findings[0].message


@pytest.mark.parametrize("title", ["", "Recommendation S.77", "S.77-3, which replaces S.77-2"])
def test_the_right_text_need_not_name_its_edition(sources, title):
    assert sources.errors(RULES, f"{title}\n{BODY}") == []
    assert len(sources.errors(RULES.replace("29 -", "92 -"), f"{title}\n{BODY}")) == 1


@pytest.mark.parametrize("page", [[], [(50, 20, 8, "Scanned by the library")]])
def test_a_scan_is_one_message(sources, page):
    (finding,) = sources.compare(RULES, sources.pdf([page, page])).findings
    assert finding.kind == "no-text"
    assert "OCR" in finding.message


def test_a_table_runs_on_under_the_next_page_s_header(sources):
    lines = BODY.split("\n")
    pages = [
        [(50, 800, 10, f"{number + 1}   Rec. S.77-3")]
        + [(50, 700 - 15 * n, 10, line.replace("\t", "    ")) for n, line in enumerate(part)]
        for number, part in enumerate((lines[:11], lines[11:]))
    ]
    result = sources.compare(RULES, sources.pdf(pages))
    assert (result.findings, result.matches[-1].location) == ((), "page 2")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.pdf", b"%PDF-1.4\nrubbish", "damaged"),
        ("a.pdf", b"<html>Please log in</html>", "no PDF file"),
        ("a.docx", b"PK\x03\x04rubbish", "not a Word document"),
        ("a.doc", b"\xd0\xcf\x11\xe0rubbish", "save it as .docx"),
        ("a.txt", b"\x89PNG\r\n\x00\x01\x02rubbish", "binary"),
        ("a.txt", b"1 " * text.MAX_LINE, "line 1 is longer than the limit"),
        ("a.txt", b"1\n" * text.MAX_CHARACTERS, "longer than the limit"),
        ("a.txt", b"1 < x\n" * (text.MAX_COMPARISONS + 1), "signs of comparison"),
        ("a.txt", None, "cannot be read"),
    ],
    ids=range(9),
)
def test_a_file_that_cannot_be_read_says_why(sources, tmp_path, name, content, words):
    if content:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=words):
        sources.compare(RULES, tmp_path / name)


def word_file(sources, paragraph):
    document = docx.Document()
    document.add_paragraph("T-1")._p.addnext(parse_xml(f"<w:p {NAMESPACES}>{paragraph}</w:p>"))
    document.save(path := sources.path("docx"))
    return path


def math(words):
    return f"<m:r><m:t>{words}</m:t></m:r>"


def test_word_equations_are_read(sources):
    fraction = f"<m:f><m:num>{math('D')}</m:num><m:den>{math('4λ')}</m:den></m:f>"
    power = (
        f"<m:sSup><m:e><m:d><m:e>{fraction}</m:e></m:d></m:e><m:sup>{math('-0.6')}</m:sup></m:sSup>"
    )
    root = f"<m:rad><m:deg/><m:e>{math('7φ')}</m:e></m:rad>"
    equation = f"{math('G=15.85')}{power}{math('+')}{root}"
    path = word_file(sources, f"<m:oMath>{equation}</m:oMath><w:r><w:t> for 1 ≤ φ ≤ 9</w:t></w:r>")
    row = "1 <= phi <= 9: 15.85 * (d / 4)^-0.6 + sqrt(7 * phi)"
    assert sources.errors(one_row(row), path) == []
    for right, wrong in (("d / 4", "d * 4"), ("^-0.6", " - 0.6"), ("sqrt", "")):
        assert sources.errors(one_row(row.replace(right, wrong)), path) != []


def test_word_symbols_count_and_deleted_text_does_not(sources):
    path = word_file(
        sources,
        '<w:r><w:t>1 </w:t><w:sym w:font="Symbol" w:char="F0A3"/>'
        '<w:sym w:font="Symbol" w:char="F06A"/>'
        "<w:t> &lt; 9</w:t><w:tab/><w:noBreakHyphen/></w:r>"
        "<w:del><w:r><w:delText>12</w:delText></w:r></w:del><w:ins><w:r><w:t>14</w:t></w:r></w:ins>",
    )
    assert sources.errors(one_row("1 <= phi < 9: -14"), path) == []
    assert sources.errors(one_row("1 <= phi < 9: -12"), path) != []


def test_word_cells_of_several_lines_are_read_across(sources):
    document = docx.Document()
    left, right = document.add_table(1, 2).rows[0].cells
    left.text, right.text = (
        "\n".join(line.split("\t")[n] for line in BODY.split("\n")) for n in (0, 1)
    )
    document.save(path := sources.path("docx"))
    assert sources.errors(RULES, path) == []


PIECES = [
    *"0123456789,.-+*/^_(){}[]<≤≥=°%|$\\\t\n φλ",
    "log",
    "dB",
    "MHz",
    "10",
    "e",
    "\\frac",
    "for",
    "NOTE 1 –",
    "to",
    ":",
]


@pytest.mark.slow
@given(st.lists(st.sampled_from(PIECES), max_size=60).map("".join))
def test_no_text_makes_the_comparison_fail(sources, noise):
    result = sources.compare(RULES, f"{SOURCE}\n3 Other matters\n{noise}")
    assert {each.status for each in result.matches} == {"matched"}
