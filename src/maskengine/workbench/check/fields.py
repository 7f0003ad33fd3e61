"""The fields of a form: each keeps its value in the form, and can be marked as asked for."""

from collections.abc import Callable, Collection

from nicegui import ui

from maskengine.text.visible import visible
from maskengine.workbench.check.form import Form, Key, Value, is_open
from maskengine.workbench.check.wording import Wording, wording

Field = ui.input | ui.select


def field(words: Wording, value: Value, on_change: Callable[[Value], object]) -> Field:
    """A box for text or a list of choices, which gives its value as a form keeps it."""
    text = "" if is_open(value) else value if isinstance(value, str) else "; ".join(value)

    def changed(typed: str | None) -> None:
        parts = [part.strip() for part in (typed or "").split(";") if part.strip()]
        on_change(parts if words.is_list and len(parts) > 1 else (typed or "").strip(" ;"))

    box: Field
    if words.choices is None:
        box = ui.input(visible(words.label), value=text, placeholder=words.example or None)
        box.props("spellcheck=false autocomplete=off")
    else:
        choices = words.choices | ({} if text in ("", *words.choices) else {text: visible(text)})
        box = ui.select(choices | {"": "Not given"}, label=visible(words.label), value=text or None)
        box.props("options-dense")
    box.on_value_change(lambda event: changed(event.value))
    return box.props("hide-bottom-space no-error-icon")


class Fields:
    """All the fields on the screen. `on_edit` is called after each change, and Enter submits."""

    def __init__(
        self, form: Form, on_edit: Callable[[], None], on_submit: Callable[[], object]
    ) -> None:
        self.form, self.on_edit, self._on_submit = form, on_edit, on_submit
        self._boxes: dict[Key, Field] = {}

    def add(self, key: Key, words: Wording | None = None) -> Field:
        def changed(value: Value) -> None:
            self.form.set(key, value)
            _mark(box, False)
            self.on_edit()

        box = self._boxes[key] = field(words or wording(key.name), self.form.get(key), changed)
        if isinstance(box, ui.input):
            box.on("keydown.enter", self._on_submit, [])
        _mark(box, is_open(self.form.get(key)))
        return box

    def box(self, key: Key) -> Field | None:
        box = self._boxes.get(key)
        return None if box is None or box.is_deleted else box

    def mark(self, asked: Collection[Key]) -> None:
        for key in list(self._boxes):
            if box := self.box(key):
                _mark(box, key in asked)
            else:
                del self._boxes[key]


def _mark(box: Field, is_asked: bool) -> None:
    if is_asked != ("asked" in box.classes):
        box.classes(toggle="asked")


class FieldGroup(ui.element):
    """Fields side by side. Those that few checks need appear when asked for, or on request."""

    def __init__(self, fields: Fields) -> None:
        super().__init__()
        self.classes("check-fields")
        self._fields = fields
        self._hidden: dict[Key, Callable[[], object]] = {}
        self._more: ui.button | None = None

    def offer(
        self, key: Key, is_usual: bool | None = None, make: Callable[[], object] | None = None
    ) -> None:
        """Add a field. It shows if it `is_usual` or, where that is None, if it has a value."""
        self._hidden[key] = make or (lambda: self._fields.add(key))
        if self._fields.form.get(key) if is_usual is None else is_usual:
            self.reveal([key])

    def end_with(self, label: str) -> None:
        """Add the button that shows the other fields."""
        if self._hidden:
            with self:
                self._more = ui.button(label, icon="add", on_click=self.reveal_all)
                self._more.props("flat dense").classes("check-more")

    def reveal(self, keys: Collection[Key]) -> None:
        with self:
            for key in [key for key in self._hidden if key in keys]:
                self._hidden.pop(key)()
        if self._more and not self._hidden:
            self._more.delete()
            self._more = None

    def reveal_all(self) -> None:
        keys = list(self._hidden)
        self.reveal(keys)
        if keys and (first := self._fields.box(keys[0])):
            first.props("autofocus")
