"""Word documents, and the files that are refused."""

import docx
import pytest
from docx.oxml import parse_xml
from printed_support import pdf_file, said, text

from maskengine.errors import InputError
from maskengine.sources import parse_pages, read_source

MATH = 'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math"'


def tag(name, *parts):
    inside = (part if part.startswith("<m:") else f"<m:r><m:t>{part}</m:t></m:r>" for part in parts)
    return f"<m:{name}>{''.join(inside)}</m:{name}>"


def brackets(opening, closing, *parts):
    marks = f'<m:begChr m:val="{opening}"/><m:endChr m:val="{closing}"/>'
    return tag("d", tag("dPr", marks), tag("e", *parts))


RATIO = tag("f", tag("num", "D"), tag("den", "λ"))


@pytest.mark.parametrize(
    ("parts", "meant"),
    [
        (["15", tag("sSup", tag("e", brackets("(", ")", RATIO)), tag("sup", "-0.6"))],
         ["A = 15 * (D / lambda)^-0.6"]),
        ([tag("func", tag("fName", "log"), tag("e", RATIO)), "+2"], ["A = log10(D / lambda) + 2"]),
        ([tag("rad", tag("deg", "3"), tag("e", "x+1"))], ["A = (x + 1)^(1 / 3)"]),
        ([brackets("|", "|", "x-1")], ["A = abs(x - 1)"]),
        ([brackets("{", "", tag("eqArr", tag("e", "1 for x≤2"), tag("e", "-x otherwise")))],
         ["A = 1 | x <= 2", "A = -x | true"]),
        (["2+", tag("nary", tag("e", "x"))], ["unreadable"]),
    ],
)  # fmt: skip
def test_word_equations(tmp_path, parts, meant):
    document = docx.Document()
    equation = tag("oMath", "A=", *parts).replace(">", f" {MATH}>", 1)
    document.add_paragraph()._p.append(parse_xml(equation))
    document.save(tmp_path / "text.docx")
    assert said(read_source(tmp_path / "text.docx").statements) == meant


def test_a_word_table_with_raised_type(tmp_path):
    document = docx.Document()
    left, right = document.add_table(1, 2).rows[0].cells
    left.text, right.text = "2° ≤ φ < 7°", "3 φ"
    right.paragraphs[0].add_run("2").font.superscript = True
    document.save(tmp_path / "text.docx")
    (row,) = read_source(tmp_path / "text.docx").statements
    assert (said([row]), row.place.label) == (["= 3 * phi^2 | 2 <= phi < 7"], "table 1, row 1")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_text_as_people_save_it(tmp_path, encoding):
    (tmp_path / "a.txt").write_bytes("Title\r\n\r\nG = –10 for x > 48°\r\n".encode(encoding))
    assert said(read_source(tmp_path / "a.txt").statements) == ["G = -10 | x > 48"]


@pytest.mark.parametrize(
    ("name", "content", "problem"),
    [
        ("a.pdf", b"%PDF-1.4 and no more", "damaged"),
        ("a.pdf", b"<html>Not found</html>", "no PDF file"),
        ("a.docx", b"PK\x03\x04 and no more", "not a Word document"),
        ("a.doc", b"\xd0\xcf\x11\xe0", "old or locked"),
        ("a.txt", b"a\0b" * 3 + b"c" * 200, "binary"),
        ("a.txt", b"x" * 20_001, "line 1 is longer"),
        ("a.txt", b"words\n" * 400_000, "longer than the limit"),
        ("a.txt", b"1 < x\n" * 4001, "signs of comparison"),
        ("a.txt", b"A = 1\n" * 10_001, "equals signs"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused(tmp_path, name, content, problem):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=problem):
        read_source(tmp_path / name)


def test_a_locked_pdf(tmp_path):
    keys = f"/Filter /Standard /V 1 /R 2 /P -4 /O ({'o' * 32}) /U ({'u' * 32})"
    path = pdf_file(tmp_path / "a.pdf", "", trailer=f"/Encrypt << {keys} >> /ID [(a) (a)]")
    with pytest.raises(InputError, match="locked; save it without a password"):
        read_source(path)


def test_a_long_pdf_is_read_only_in_parts(tmp_path):
    path = pdf_file(tmp_path / "a.pdf", *[text(100, 700, "A = 1")] * 501)
    with pytest.raises(InputError, match="limit of 500 pages; give the pages"):
        read_source(path)
    with pytest.raises(InputError, match="no page 502; give pages from 1 to 501"):
        read_source(path, (500, 502))
    assert said(read_source(path, (501, 501)).statements) == ["A = 1"]


def test_only_a_pdf_has_pages(tmp_path):
    (tmp_path / "a.txt").write_text("A = 1")
    with pytest.raises(InputError, match="only a PDF has pages"):
        read_source(tmp_path / "a.txt", (1, 1))


def test_ranges_of_pages():
    assert [parse_pages(text) for text in ("4-6", " 4 – 6", "4")] == [(4, 6), (4, 6), (4, 4)]
    for wrong in ("6-4", "0", "4,6", "", "a"):
        with pytest.raises(InputError, match="not a range of pages"):
            parse_pages(wrong)
