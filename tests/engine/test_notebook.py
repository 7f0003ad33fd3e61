"""What a notebook shows."""

import json
from html.parser import HTMLParser

import pytest
from support import library_of, rule_file

import maskengine


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_a_rule_shows_its_table_notes_and_bound_values():
    rule = maskengine.rule("S.524-9/30ghz").bind(stations=4, elevation=[5, 10])
    texts = Page(rule._repr_html_()).texts
    assert texts[texts.index("2 <= phi <= 7") + 1] == "19 - 25 * log10(phi)"
    assert texts[texts.index("stations") + 1] == "4"
    assert {"Note 6", "an array of shape (2,)"} <= set(texts)
    assert any(rule.fingerprint in text for text in texts)


def test_an_explanation_shows_each_step():
    texts = Page(maskengine.rule("S.524-9/30ghz").explain(phi=3, stations=4)._repr_html_()).texts
    assert texts[0] == "S.524-9/30ghz = 1.05 dBW/40kHz"
    assert {"19 - 25 * log10(3)", "7.07", "-6.02", "assumed"} <= set(texts)


@pytest.mark.parametrize("x", [0, 2])
def test_the_text_of_a_file_stays_text(x):
    markup = "'<b>bold</b> & <script>alert(1)</script>'"
    body = f"""
        title: {markup}
        segments:
          x < 1: {{unspecified: {markup}, ref: {markup}}}
          x >= 1: {{formula: x, ref: {markup}}}
        adjustments: [{{ref: {markup}, add: 1}}]
    """
    rule = library_of(rule_file(body, document=f"T-1, caution: {markup}"))["T-1/r"]
    for shown in (rule, rule.explain(x=x)):
        page = Page(shown._repr_html_())
        assert page.tags == {"div", "strong", "table", "tr", "td"}
        assert any(text.endswith(f"T-1: {markup[1:-1]}") for text in page.texts)


def test_every_built_in_rule_can_be_shown():
    for rule_id, rule in maskengine.load().items():
        assert Page(rule._repr_html_()).texts[0].startswith(rule_id)


def test_reasons_read_as_a_person_would_write_them():
    body = """
        where: {band: 14 <= f <= 14.5, w: {segments: {x < 0: 1, otherwise: 2}}}
        applies: [{when: band, ref: (f)}]
        formula: w
    """
    rule = library_of(rule_file(body, "x: {}\nf: {}"))["T-1/r"]
    assert rule.explain(x=1, f=3).reason == "T-1/r applies only when band (14 <= f <= 14.5) (f)"
    assert rule.explain(x=1).assumed == ("band (14 <= f <= 14.5)",)
    assert "as no other row holds" in str(rule.explain(x=1))


def test_the_value_of_another_rule_is_shown_in_its_own_unit():
    user = rule_file("where: {itu: {rule: S.524-9/30ghz}}\nformula: itu - 10", unit="dBW/4kHz")
    assert "itu = S.524-9/30ghz = -2 dBW/40kHz" in str(library_of(user)["T-1/r"].explain(phi=8))


def test_a_long_table_is_cut_short():
    points = ", ".join(f"{x}: {x + 100}" for x in range(20))
    body = f"table: {{over: x, interpolate: linear, points: {{{points}}}}}"
    texts = Page(library_of(rule_file(body))["T-1/r"]._repr_html_()).texts
    assert ("111" in texts, "112" in texts, "20 points in all" in texts) == (True, False, True)


def test_a_step_as_data_is_strict_json():
    body = "where: {w: {segments: {x < 0: 1, x >= 0: {unspecified: none}}}}\nformula: w"
    explanation = library_of(rule_file(body))["T-1/r"].explain(x=1)
    data = json.loads(json.dumps(explanation.where[0].to_dict(), allow_nan=False))
    assert (data["name"], data["value"], data["steps"][0]["condition"]) == ("w", None, "x >= 0")
    assert explanation.to_dict()["where"] == [data]
