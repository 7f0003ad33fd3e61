// The browser's half of text_area.py.
window.ruleText = {
  turn: 0,

  kept(place) {
    try {
      return JSON.parse(sessionStorage.getItem(place));
    } catch {
      return null;
    }
  },

  async start(settings) {
    Object.assign(this, settings);
    while (!getElement(this.id)?.editor) await new Promise((go) => setTimeout(go, 20));
    this.element = getElement(this.id);
    this.view = this.element.editor;
    this.view.contentDOM.setAttribute("aria-label", "Text of the rule file");
    this.view.focus();
    // What was typed while the connection was down may not have arrived.
    window.socket.on("connect", () => this.changed());
    document.addEventListener("keydown", (event) => {
      if ((event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "s") {
        event.preventDefault();
        emitEvent("rule_text_save");
      }
    });
    this.changed();
  },

  changed() {
    if (!this.view) return;
    const text = this.keep();
    const fits = text.length <= this.limit;
    emitEvent("rule_text", { turn: ++this.turn, text: fits ? text : null, length: text.length, line: this.line() });
  },

  moved() {
    if (this.view) emitEvent("rule_text_cursor", this.line());
  },

  line() {
    return this.view.state.doc.lineAt(this.view.state.selection.main.head).number;
  },

  // The tab's own copy holds what is typed while the server is away.
  keep() {
    const text = this.view.state.doc.toString();
    try {
      if (text === this.saved) sessionStorage.removeItem(this.place);
      else sessionStorage.setItem(this.place, JSON.stringify({ key: this.key, text, version: this.version }));
    } catch {
      // Storage is full or turned off, which leaves the server's record.
    }
    return text;
  },

  setBase(version, saved) {
    Object.assign(this, { version, saved });
    if (this.view) this.keep();
  },

  replace(text, turn) {
    if (!this.view || (turn !== null && turn !== this.turn)) return;
    // Setting the selection keeps Undo from joining this change to the keys just before it.
    this.view.dispatch({ selection: this.view.state.selection });
    this.element.setEditorValue(text);
    if (turn === null) this.view.focus();
    this.changed();
  },

  mark(marks, turn) {
    if (this.view && turn === this.turn) this.element.setDecorations(marks);
  },

  goTo(line, column) {
    const place = this.view.state.doc.line(Math.min(line, this.view.state.doc.lines));
    this.view.dispatch({ selection: { anchor: Math.min(place.from + column - 1, place.to) } });
    this.element.revealLine(place.number);
    this.view.focus();
  },
};
