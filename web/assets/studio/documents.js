// The editor and its files: their syntaxes, their errors, and saving them.

CodeMirror.defineSimpleMode("rif", {
  start: [
    { regex: /\/\*/, token: "comment", next: "comment" },
    { regex: /\(\*|\*\)/, token: "meta" },
    { regex: /"(?:[^\\"]|\\.)*"?/, token: "string" },
    { regex: /<[^\s<>]*>/, token: "atom" },
    { regex: /\?[\w-]+/, token: "variable-2" },
    { regex: /[\w-]*:[\w-]*/, token: "tag" },
    { regex: /[A-Z]\w*|such\b|that\b/, token: "keyword" },
    { regex: /-?\d[\d.]*/, token: "number" },
    { regex: /\w+/, token: "variable" },
  ],
  comment: [
    { regex: /.*?\*\//, token: "comment", next: "start" },
    { regex: /.+/, token: "comment" },
  ],
});

const editorModes = { xml: "xml", selection: "xml", presentation: "rif", turtle: "turtle", sql: "text/x-sqlite", yaml: "text/plain", obda: "text/plain" };

class OpenFile {
  /** @param {SourceText} source @param {() => void} show */
  constructor(source, show) {
    this.name = source.name;
    this.isFile = source.isFile;
    /** The file's text as it was read or last saved. */
    this.original = source.text;
    this.language = source.language;
    this.doc = new CodeMirror.Doc(source.text, editorModes[source.language]);
    /** The editor's texts that say what the file says, in either syntax. */
    this.savedTexts = new Set([this.doc.getValue()]);
    /**
     * The other syntax, which comes back as it was unless this one has been edited.
     * @type {{doc: CodeMirror.Doc, twin: string} | null}
     */
    this.other = null;
    this.tab = choice("tab", show, shortName(source.name));
    this.tab.title = source.name;
  }

  get isEdited() {
    return !this.savedTexts.has(this.doc.getValue());
  }
}

class Documents {
  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
    /** @type {Map<string, OpenFile>} */
    this.files = new Map();
    /** @type {OpenFile | null} */
    this.current = null;
    /** @type {(() => void)[]} */
    this.problemMarks = [];
    this.clearVisit = () => {};
    this.isSaving = false;
    this.editor = CodeMirror.fromTextArea(part("textarea", HTMLTextAreaElement), {
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      screenReaderLabel: "The text of the chosen file",
      // Tab is left to move the focus.
      extraKeys: { Tab: false, "Shift-Tab": false },
    });
    // A wrapped line goes on beneath its own indentation.
    this.editor.on("renderLine", (_, line, element) => {
      const hang = Math.min(line.text.search(/\S|$/), 24) + 4;
      element.style.textIndent = `-${hang}ch`;
      element.style.paddingLeft = `${hang + 0.5}ch`;
    });
    this.editor.on("change", () => {
      this.clearVisit();
      this.showTools("");
      changed();
    });
    part("#as-xml").addEventListener("click", () => this.switchTo("xml"));
    part("#as-presentation").addEventListener("click", () => this.switchTo("presentation"));
    part("#save").addEventListener("click", () => this.save());
    part("#download").addEventListener("click", () => this.download());
    addEventListener("beforeunload", (event) => {
      if ([...this.files.values()].some((file) => file.isEdited)) event.preventDefault();
    });
  }

  /** @param {SourceText[]} sources */
  add(sources) {
    for (const source of sources.filter((one) => !this.files.has(one.name))) {
      const file = new OpenFile(source, () => this.show(source.name));
      this.files.set(source.name, file);
      part("#documents").append(file.tab);
      if (this.current === null) this.show(source.name);
    }
  }

  drafts() {
    return Object.fromEntries([...this.files].map(([name, file]) => [name, file.doc.getValue()]));
  }

  /** @param {string} name */
  show(name) {
    const file = this.files.get(name);
    if (file === undefined) return;
    this.current = file;
    choose(file.tab);
    if (this.editor.getDoc() !== file.doc) this.editor.swapDoc(file.doc);
    this.showTools("");
  }

  /** @param {string} news */
  showTools(news) {
    const file = this.current;
    if (file === null) return;
    part("#syntaxes").hidden = file.language !== "xml" && file.language !== "presentation";
    for (const syntax of ["xml", "presentation"])
      part(`#as-${syntax}`).setAttribute("aria-pressed", String(file.language === syntax));
    part("#save", HTMLButtonElement).disabled = !file.isFile || !file.isEdited;
    part("#saved").textContent = news || (file.isFile ? (file.isEdited ? "Not saved" : "") : "Built in");
    file.tab.textContent = shortName(file.name) + (file.isEdited ? " •" : "");
  }

  /**
   * Shows a line, and leaves the focus where it is.
   * @param {Place} place
   */
  visit(place) {
    const doc = this.files.get(place.file ?? "")?.doc;
    if (doc === undefined || place.file === undefined || place.line === undefined) return;
    this.show(place.file);
    this.clearVisit();
    const line = Math.min(place.line, doc.lineCount()) - 1;
    const marked = doc.addLineClass(line, "background", "visited-line");
    this.clearVisit = () => doc.removeLineClass(marked, "background", "visited-line");
    doc.setCursor(line, (place.column ?? 1) - 1);
    this.editor.scrollIntoView({ line, ch: 0 }, part("#editor").clientHeight / 2.5);
  }

  /**
   * A link to a line, if there is one.
   * @param {Place} place
   */
  link(place) {
    if (place.file === undefined) return "";
    const button = make("button", { class: "place" }, `${shortName(place.file)}:${place.line}`);
    button.addEventListener("click", (event) => {
      event.preventDefault();
      this.visit(place);
    });
    return button;
  }

  /** @param {Problem[]} problems */
  showProblems(problems) {
    for (const clear of this.problemMarks.splice(0)) clear();
    const shown = problems.slice(0, 100);
    for (const problem of shown) {
      const doc = this.files.get(problem.file ?? "")?.doc;
      if (doc === undefined || problem.line === undefined) continue;
      const line = Math.min(problem.line, doc.lineCount()) - 1;
      const marked = doc.addLineClass(line, "background", `${problem.severity}-line`);
      const remark = doc.addLineWidget(line, make("div", { class: `remark ${problem.severity}` }, describeProblem(problem)));
      this.problemMarks.push(() => {
        doc.removeLineClass(marked, "background", `${problem.severity}-line`);
        remark.clear();
      });
    }
    part("#problems").replaceChildren(...shown.map((problem) =>
      make("li", { class: problem.severity }, make("b", {}, problem.severity), " ", this.link(problem), describeProblem(problem))));
  }

  /** @param {"xml" | "presentation"} syntax */
  async switchTo(syntax) {
    const file = this.current;
    if (file === null || file.language === syntax) return;
    const text = file.doc.getValue();
    let doc = file.other?.twin === text ? file.other.doc : null;
    if (doc === null) {
      const answer = await work("convert", { name: file.name, text, to: syntax });
      if (answer === null || file.doc.getValue() !== text) return;
      if (answer.text === undefined) return this.showTools(`Not switched: ${firstError(answer)}`);
      doc = new CodeMirror.Doc(answer.text, editorModes[syntax]);
    }
    if (!file.isEdited) file.savedTexts.add(doc.getValue());
    file.other = { doc: file.doc, twin: doc.getValue() };
    file.doc = doc;
    file.language = syntax;
    this.show(file.name);
    this.changed();
  }

  async save() {
    const file = this.current;
    if (file === null || !file.isFile || !file.isEdited || this.isSaving) return;
    this.isSaving = true;
    const text = file.doc.getValue();
    // Text that was only looked at in the other syntax is saved as it was typed.
    const answer = await work("save", { name: file.name, text, original: file.original,
                                        twin: file.other?.twin === text ? file.other.doc.getValue() : text });
    this.isSaving = false;
    if (answer === null) return;
    if (answer.text === undefined) return this.showTools(`Not saved: ${firstError(answer)}`);
    file.original = answer.text;
    file.savedTexts = new Set([text]);
    this.showTools("Saved");
  }

  download() {
    if (this.current === null) return;
    const { name, language, doc } = this.current;
    const extension = { xml: "rif", presentation: "rifps", selection: "xml", turtle: "ttl", sql: "sql", yaml: "yml", obda: "obda" }[language];
    // The download is UTF-8, whatever the file was.
    const text = doc.getValue().replace(/^(<\?xml[^>]*encoding\s*=\s*["'])[^"']*/, "$1UTF-8");
    const href = URL.createObjectURL(new Blob([text]));
    make("a", { href, download: `${shortName(name).replace(/\.\w+$/, "")}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  }
}
