"""Hidden, struck-through and raised type in Word, set directly or by a style."""

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from printed_support import said

from maskengine.sources import read_source

RAISED = '<w:vertAlign w:val="superscript"/>'
STYLES = {
    "Raised": ("character", "", RAISED),
    "Exponent": ("character", "Raised", "<w:i/>"),
    "Hidden": ("character", "", "<w:vanish/>"),
    "Loop": ("character", "Loop", "<w:strike/>"),
    "Greek": ("character", "", '<w:rFonts w:ascii="Symbol"/>'),
    "Remark": ("paragraph", "", "<w:vanish/>"),
}


def run(text, look="", kind="w"):
    inside = f'<w:rPr>{look}</w:rPr><{kind}:t xml:space="preserve">{text}</{kind}:t>'
    return f"<{kind}:r>{inside}</{kind}:r>"


def style(name):
    return f'<w:rStyle w:val="{name}"/>'


def position(height):
    return f'<w:position w:val="{height}"/>'


@pytest.fixture
def read(tmp_path):
    def read(*parts):
        document = docx.Document()
        for name, (kind, base, look) in STYLES.items():
            inside = f'<w:basedOn w:val="{base}"/>' * bool(base) + f"<w:rPr>{look}</w:rPr>"
            keys = f'{nsdecls("w")} w:type="{kind}" w:styleId="{name}"'
            document.styles.element.append(parse_xml(f"<w:style {keys}>{inside}</w:style>"))
        paragraph = parse_xml(f"<w:p {nsdecls('w', 'm')}>{''.join(parts)}</w:p>")
        document.element.body.insert(0, paragraph)
        document.save(tmp_path / "text.docx")
        return said(read_source(tmp_path / "text.docx").statements)

    return read


@pytest.mark.parametrize(
    ("look", "meant"),
    [
        ("<w:strike/>", "A = 10"),
        ("<w:dstrike/>", "A = 10"),
        ("<w:vanish/>", "A = 10"),
        ('<w:strike w:val="0"/>', "A = 103"),
        ("<w:webHidden/>", "A = 103"),
        ("<w:rPrChange><w:rPr><w:strike/></w:rPr></w:rPrChange>", "A = 103"),
        (style("Hidden"), "A = 10"),
        (style("Loop"), "A = 10"),
        (style("Hidden") + '<w:vanish w:val="false"/>', "A = 103"),
        (style("Raised"), "A = 10^3"),
        (style("Exponent"), "A = 10^3"),
        (style("Raised") + '<w:vertAlign w:val="baseline"/>', "A = 103"),
        (style("Undefined"), "A = 103"),
        (position(6), "A = 10^3"),
        (position("3pt"), "A = 10^3"),
        (position(1), "A = 103"),
        (position(2), "unreadable"),
    ],
)
def test_the_look_of_a_last_digit(read, look, meant):
    assert read(run("A = 10"), run("3", look)) == [meant]


def test_lowered_type_is_an_index(read):
    assert read(run("A = G"), run("side", position(-4))) == ["A = G_side"]


def test_a_paragraph_that_is_raised_as_a_whole(read):
    assert read(run("A = 10", position(6)), run("3", position(6))) == ["A = 103"]


def test_the_symbol_font_from_a_style(read):
    assert read(run("A = 2 "), run("j", style("Greek"))) == ["A = 2 * phi"]


def test_a_character_style_toggles_what_the_paragraph_hides(read):
    hidden = '<w:pPr><w:pStyle w:val="Remark"/></w:pPr>'
    assert read(hidden, run("A = 1", style("Hidden")), run("0")) == ["A = 1"]


def test_struck_parts_of_an_equation(read):
    start, struck = run("A=x", kind="m"), run("-3", "<w:strike/>", "m")
    assert read(f"<m:oMath>{start}{struck}</m:oMath>") == ["A = x"]
    box = f"<m:borderBoxPr><m:strikeH/></m:borderBoxPr><m:e>{run('-3', kind='m')}</m:e>"
    assert read(f"<m:oMath>{start}<m:borderBox>{box}</m:borderBox></m:oMath>") == ["unreadable"]
