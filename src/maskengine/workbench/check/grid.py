"""The grid of files: how each was read, what the user says of it, and what the reader asks."""

from collections.abc import Callable, Sequence
from functools import partial

from nicegui import ui

from maskengine.patterns.prepare import listed
from maskengine.text.numbers import counted
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.check.fields import FieldGroup, Fields, field
from maskengine.workbench.check.form import ANTENNA, TRACE_SETTINGS, Key, Row, Value
from maskengine.workbench.check.questions import Question
from maskengine.workbench.check.wording import with_labels, wording

ROWS_ON_A_PAGE = 20
_ANTENNA_COLUMNS = ("frequency", "plane", "polarization", "peak_gain", "angles")
_ANTENNA_OTHERS = (
    *("port", "skew", "unit", "reference", "boresight"),
    *("cut", "cross", "angle_column", "level_column", "sheet"),
)
_ABOUT_ROWS = (
    "Rows that agree in frequency, port, plane and polarization are joined into one cut. A plane "
    "is tangent or perpendicular to the GSO arc. An azimuth sweep is entered as tangent and an "
    "elevation sweep as perpendicular: check that against how the antenna was mounted."
)


class Grid(ui.column):
    """The rows of a form, a page at a time. `on_rows` is called when rows change as a whole."""

    def __init__(self, fields: Fields, on_rows: Callable[[], None]) -> None:
        super().__init__(align_items="stretch")
        self.classes("w-full gap-2")
        self._fields, self._form, self._on_rows = fields, fields.form, on_rows
        self._columns = _ANTENNA_COLUMNS if self._form.kind == ANTENNA else TRACE_SETTINGS
        self._read_as: Sequence[str] = ()
        self._questions: Sequence[Question] = ()
        self._shown: dict[int, tuple[ui.label, ui.label, ui.column, FieldGroup]] = {}
        self._open: dict[str, list[Key]] = {}
        with self:
            self._table = ui.element().classes(f"check-grid check-{self._form.kind}")
            self._table.props("role=table aria-label=Files")
            self._pages = ui.pagination(1, 1, on_change=self._draw).props("max-pages=12")
            self._for_all = ui.element().classes("check-for-all")
            if self._form.kind == ANTENNA:
                ui.label(_ABOUT_ROWS).classes("muted small")
        self.redraw()

    def redraw(self) -> None:
        self._read_as, self._questions = (), ()
        self._pages.max = max(1, -(-len(self._form.rows) // ROWS_ON_A_PAGE))
        self._pages.set_visibility(self._pages.max > 1)
        self._pages.value = min(self._pages.value or 1, self._pages.max)
        self.set_visibility(bool(self._form.rows))
        self._draw()

    def turn_to(self, row: int) -> None:
        self._pages.value = row // ROWS_ON_A_PAGE + 1

    def show(self, read_as: Sequence[str], questions: Sequence[Question]) -> None:
        """Say what the reader found, without disturbing the field that is being typed in."""
        self._read_as, self._questions = read_as, questions
        asked = {key for question in questions for key in question.keys}
        asked.update(self._form.open_cells)
        for place, (title, label, messages, others) in self._shown.items():
            row = self._form.rows[place]
            title.text = _title(row)
            label.text = visible("; ".join([read_as[place], *row.remarks])) if read_as else "…"
            others.reveal(asked)
            with messages.clear():
                for question in (question for question in questions if question.row == place):
                    tone: frame.Tone = "caution" if question.keys else "error"
                    text = question.text.removeprefix(f"{row.keys['file']}: ")
                    frame.message(with_labels(text, are_keys=True), tone)
        self._fields.mark(asked)
        self._offer_for_all([key for key in asked if key.part == "row"])

    def _draw(self) -> None:
        first = ((self._pages.value or 1) - 1) * ROWS_ON_A_PAGE
        self._shown.clear()
        with self._table.clear():
            with ui.element().classes("check-row check-headings").props("role=row"):
                for text in (
                    "File, and how it was read",
                    *(wording(x).label for x in self._columns),
                ):
                    ui.label(text).props("role=columnheader")
            for place in range(first, min(first + ROWS_ON_A_PAGE, len(self._form.rows))):
                self._draw_row(place)
        self.show(self._read_as, self._questions)

    def _draw_row(self, place: int) -> None:
        row, is_antenna = self._form.rows[place], self._form.kind == ANTENNA
        name = _title(row)
        with ui.element().classes("check-row").props("role=row"):
            with ui.element().props("role=rowheader"):
                title = ui.label(name).classes("check-file")
                read_as = ui.label().classes("muted small")
            for column in self._columns:
                with ui.element().props("role=cell"):
                    box = self._fields.add(Key("row", column, place))
                    box.props["aria-label"] = box.props.pop("label")
            buttons = ui.row(wrap=False).classes("gap-0").props("role=cell")
            messages = ui.column().classes("check-wide gap-1")
            others = FieldGroup(self._fields).classes("check-wide")
        for other in dict.fromkeys([*_ANTENNA_OTHERS, *row.keys]) if is_antenna else ():
            if other not in ("file", *self._columns):
                # The row's title names its cut.
                others.offer(Key("row", other, place), False if other == "cut" else None)
        with buttons:
            if is_antenna:
                _icon_button("tune", f"More settings for {name}", others.reveal_all)
            _icon_button("close", f"Take {name} off the list", partial(self._remove, place))
        self._shown[place] = title, read_as, messages, others

    def _remove(self, place: int) -> None:
        del self._form.rows[place]
        self._on_rows()

    def _offer_for_all(self, asked: Sequence[Key]) -> None:
        """A field for each question that several rows leave open, to answer them at once."""
        unknown, wanted = set(self._form.open_cells), dict[str, list[Key]]()
        for key in sorted(asked):
            if key in unknown or not self._form.get(key):
                wanted.setdefault(key.name, []).append(key)
        wanted = {k: keys for k, keys in wanted.items() if keys[1:] or keys[0] in unknown}
        self._for_all.set_visibility(bool(wanted))
        if wanted == self._open:
            return
        self._open, answers = wanted, dict[str, Value]()
        with self._for_all.clear():
            ui.label("Fill in the marked cells, or answer for all of them here.")
            with ui.element().classes("check-fields"):
                for name, keys in wanted.items():
                    words = wording(name)
                    words = words._replace(label=f"{words.label}, {counted(len(keys), 'row')}")
                    box = field(words, "", partial(answers.__setitem__, name))
                    if isinstance(box, ui.input):
                        box.on("keydown.enter", lambda: self._fill(answers), [])
                with ui.row(wrap=False).classes("gap-2 col-span-2"):
                    ui.button("Fill in", on_click=lambda: self._fill(answers)).props("outline")
                    if unknown:
                        ui.button("Leave them unsaid", on_click=self._leave_unsaid).props("flat")

    def _fill(self, answers: dict[str, Value]) -> None:
        for name, value in answers.items():
            for key in self._open.get(name, ()) if value else ():
                self._form.set(key, value)
        self._on_rows()

    def _leave_unsaid(self) -> None:
        for key in self._form.open_cells:
            self._form.set(key, "")
        self._on_rows()


def _title(row: Row) -> str:
    cuts = ", ".join(listed(row.keys.get("cut")))
    return visible(f"{row.keys['file']} [{cuts}]" if cuts else str(row.keys["file"]))


def _icon_button(icon: str, label: str, on_click: Callable[[], None]) -> None:
    button = ui.button(icon=icon, on_click=on_click).props("flat dense round color=grey-8")
    button.props["aria-label"] = button.props["title"] = label
