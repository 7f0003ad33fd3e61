"""The PDF report of a check."""

import io
import warnings
from collections.abc import Sequence

from matplotlib.backends.backend_pdf import PdfPages

import maskengine
from maskengine.compliance import CheckResult
from maskengine.compliance.limit_result import detail_lines, verdict_text, worst_verdict
from maskengine.compliance.results import headline
from maskengine.report.compliance import content, figures
from maskengine.report.compliance.sheets import SIDE_INCHES, Sheets
from maskengine.text.layout import columns


def document(results: Sequence[CheckResult]) -> bytes:
    """A4 pages: those for the filing, then each cut from a new page, then the notes."""
    footer = (
        f"Made by maskengine {maskengine.__version__} on {content.today()}. A rule file is a "
        "reading of its document, not the publisher's text."
    )
    shown, undrawn = content.panels(results, content.MOST_SECTIONS)
    drawn = content.tightest(shown, content.MOST_DRAWN)
    stream = io.BytesIO()
    with PdfPages(stream, metadata={"CreationDate": None}) as pages, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        sheets = Sheets(pages, footer)
        if len(results) > 1:
            verdict = worst_verdict(result.verdict for result in results)
            sheets.heading(f"{verdict.capitalize()}: {len(results)} files", 15, verdict)
            sheets.table(content.summary_table(results))
        for result in results:
            _filing(sheets, result)
        for panel in shown:
            sheets.turn()
            _cut(sheets, panel, panel in drawn)
        sheets.turn()
        if undrawn:
            sheets.heading(f"{len(undrawn)} more cuts, with more to spare, are not drawn")
            sheets.table(content.undrawn_table(undrawn))
        for result in results:
            for heading, lines in content.closing_lists(result).items():
                sheets.heading(f"{result.pattern.name}: {heading}" if results[1:] else heading)
                for line in lines:
                    sheets.text(f"• {line}", 7.5, indent="   ")
        sheets.turn()
    return stream.getvalue()


def _filing(sheets: Sheets, result: CheckResult) -> None:
    sheets.heading(content.antenna_name(result), 15)
    for label, text in content.facts(result):
        sheets.text(f"{label}: {text}", indent="    ")
    sheets.heading(result.verdict.capitalize(), 14, result.verdict)
    for line in headline(result):
        sheets.text(line)
    for caution in result.cautions:
        sheets.gap(0.04)
        sheets.text(f"Caution. {caution}", mark="inconclusive")
    if result.limits:
        sheets.heading(content.filing_heading(result))
        sheets.table(content.filing_table(result))
        sheets.text(content.table_note(result), 7, "muted")
    sheets.heading("Fingerprints of the rules, and SHA-256 of the files")
    sheets.lines(columns(content.hashes(result)), 6.5)


def _cut(sheets: Sheets, panel: content.Panel, is_drawn: bool) -> None:
    sheets.heading(f"{panel.name}: {panel.verdict}", 12, panel.verdict)
    sheets.text(panel.source, 7.5, "muted")
    sheets.table(panel.table)
    if is_drawn:
        sheets.make_room(figures.height_inches(panel))
        figures.draw_in(sheets.figure, panel, sheets.at_inches, SIDE_INCHES)
        sheets.at_inches += figures.height_inches(panel)
    else:
        sheets.text(content.NOT_DRAWN, 7.5, "muted")
    for limit in panel.limits:
        table = content.step_table(limit)
        sheets.make_room(0.9 + 0.135 * len(table.rows))
        sheets.heading(f"{limit.rule}: {verdict_text(limit)}", 9, limit.verdict)
        sheets.text(content.about_limit(limit), 7.5)
        for line in (*limit.gaps, *detail_lines(limit)):
            sheets.text(f"• {line}", 7.5, indent="   ")
        sheets.table(table, 6.8)
