"""Source texts written inside tests, in each kind of file.

A text is plain lines in which tabs part cells, and `^{}` and `_{}` raise and lower type.
"""

import re
import textwrap
from itertools import count, groupby

import docx
import pytest
from support import library_of

from maskengine.audit.source import compare
from maskengine.engine.library import checked_file, user_files

SCRIPT = re.compile(r"([_^])\{([^}]*)\}|([^_^]+|.)")


def pieces(text):
    """Each stretch of a cell, with "^", "_" or "" for its height."""
    return [(mark, script or rest) for mark, script, rest in SCRIPT.findall(text)]


def write_docx(path, text, tables=True):
    document = docx.Document()

    def fill(paragraph, cell):
        for mark, words in pieces(cell):
            font = paragraph.add_run(words).font
            if mark:
                setattr(font, "superscript" if mark == "^" else "subscript", True)

    for is_table, group in groupby(text.split("\n"), lambda line: tables and "\t" in line):
        rows = [line.split("\t") if is_table else [line] for line in group]
        table = is_table and document.add_table(len(rows), max(map(len, rows)))
        for number, row in enumerate(rows):
            for at, cell in enumerate(row):
                fill(
                    table.cell(number, at).paragraphs[0] if table else document.add_paragraph(),
                    cell,
                )
    document.save(path)
    return path


def typeset(text, lines_per_page=45):
    """Pages of (x, y, size, words), with prose wrapped as on a printed page."""
    lines = [
        part
        for line in text.split("\n")
        for part in ([line] if "\t" in line else textwrap.wrap(line, 90, break_on_hyphens=False))
    ]
    pages = []
    for start in range(0, len(lines), lines_per_page):
        pages.append([])
        for number, line in enumerate(lines[start : start + lines_per_page]):
            x, y = 50, 780 - 15 * number
            for cell in line.split("\t"):
                for mark, words in pieces(cell):
                    size = 7 if mark else 10
                    pages[-1].append((x, y + {"^": 4, "_": -2, "": 0}[mark], size, words))
                    x += len(words) * size / 2
                x += 25
    return pages


def write_pdf(path, pages):
    """Every character is half an em wide. They are drawn last first, as no reader would."""
    letters = sorted({each for page in pages for *_, words in page for each in words})
    # The viewer's stand-in font lacks some signs, and a glyph without ink is not on the page.
    names = "".join(
        "/o" if "α" <= each <= "ω" or each in "≤≥√" else f"/uni{ord(each):04X}" for each in letters
    )
    codes = " ".join(f"<{code:02X}> <{ord(each):04X}>" for code, each in enumerate(letters, 1))
    meanings = f"begincmap {len(letters)} beginbfchar {codes} endbfchar endcmap"
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Count {len(pages)} "
        f"/Kids [{' '.join(f'{4 + 2 * n} 0 R' for n in range(len(pages)))}] >>",
        f"<< /Type /Font /Subtype /Type1 /BaseFont /Test /FirstChar 0 /Widths [{'500 ' * 256}] "
        "/FontDescriptor << /FontBBox [0 0 500 1000] >> "
        f"/Encoding << /Differences [1 {names}] >> /ToUnicode {4 + 2 * len(pages)} 0 R >>",
    ]
    for page in pages:
        stream = "\n".join(
            f"BT /F {size} Tf {x} {y} Td <{bytes(letters.index(c) + 1 for c in words).hex()}> Tj ET"
            for x, y, size, words in reversed(page)
        )
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] "
            f"/Contents {len(objects) + 2} 0 R /Resources << /Font << /F 3 0 R >> >> >>",
            f"<< /Length {len(stream)} >>\nstream\n{stream}\nendstream",
        ]
    objects.append(f"<< /Length {len(meanings)} >>\nstream\n{meanings}\nendstream")
    body, table = "%PDF-1.4\n", "0000000000 65535 f \n"
    for number, each in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{each}\nendobj\n"
    size = len(objects) + 1
    trailer = f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(body)}\n%%EOF\n"
    path.write_text(f"{body}xref\n0 {size}\n{table}{trailer}", encoding="ascii")
    return path


def as_markdown(text):
    text = re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", text))
    lines = text.split("\n")
    return "\n".join(
        f"| {' | '.join(x.split(chr(9)))} |" if "\t" in x else f"\n{x}\n" for x in lines
    )


class Sources:
    def __init__(self, folder):
        self.folder, self.numbers = folder, count()

    def path(self, suffix):
        return self.folder / f"source{next(self.numbers)}.{suffix}"

    def write(self, text, form="txt"):
        text = textwrap.dedent(text).strip("\n")
        if form == "pdf":
            return self.pdf(typeset(text))
        if form.startswith("docx"):
            return write_docx(self.path("docx"), text, tables=form == "docx")
        path = self.path(form)
        path.write_text(as_markdown(text) if form == "md" else text, encoding="utf-8")
        return path

    def pdf(self, pages):
        return write_pdf(self.path("pdf"), pages)

    def compare(self, rules, source, form="txt"):
        """`rules` is the text of a rule file, and `source` a text or a path."""
        library = library_of(rules)
        checked = checked_file(library, next(iter(user_files(library))))
        return compare(checked, self.write(source, form) if isinstance(source, str) else source)

    def errors(self, rules, source, form="txt"):
        findings = self.compare(rules, source, form).findings
        return [each.message for each in findings if each.severity == "error"]


@pytest.fixture
def sources(tmp_path):
    return Sources(tmp_path)


@pytest.fixture(params=["txt", "md", "pdf", "docx", "docx with tabs"])
def form(request):
    return request.param
