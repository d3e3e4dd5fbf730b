// The editor and its files: their syntaxes, their errors, and saving them.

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
    /** @type {WeakSet<CodeMirror.Doc>} Those that have been scrolled to their first rule. */
    this.shown = new WeakSet();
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
    /** @type {"xml" | "presentation" | null} The syntax that was last asked for, which other files then take. */
    this.syntax = null;
    this.completion = new Completion();
    this.editor = CodeMirror.fromTextArea(part("#editor textarea", HTMLTextAreaElement), {
      gutters: ["CodeMirror-linenumbers", "CodeMirror-foldgutter"],
      foldGutter: { rangeFinder: foldRange },
      foldOptions: { rangeFinder: foldRange },
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      screenReaderLabel: "The text of the chosen file",
      // Tab is left to move the focus.
      extraKeys: { Tab: false, "Shift-Tab": false, "Ctrl-F": "findPersistent", "Cmd-F": "findPersistent",
                   "Ctrl-Space": () => this.complete(), "Ctrl-.": () => this.editor.foldCode(this.editor.getCursor()) },
    });
    this.editor.on("inputRead", (editor, change) => {
      const cursor = editor.getCursor();
      if (change.text.join("").length === 1 && /(\w[:;]|\{|[\s(]")$/.test(editor.getLine(cursor.line).slice(0, cursor.ch))) this.complete();
    });
    part("#find").addEventListener("click", () => this.editor.execCommand("findPersistent"));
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
    if (this.syntax !== null && sources.length > 0) this.switchTo(this.syntax);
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
    if (!file.shown.has(file.doc)) {
      file.shown.add(file.doc);
      const line = lineOfFirstRule(file.doc.getValue(), file.language);
      // The height of a wrapped line is known only once it has been drawn.
      for (let round = 0; round < 2; round++) this.editor.scrollTo(null, this.editor.heightAtLine(line, "local"));
    }
    this.showTools("");
  }

  complete() {
    const language = this.current?.language;
    if (language) this.editor.showHint({ hint: (editor) => this.completion.hints(editor, language), completeSingle: false });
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
   * @param {Place} [start] Where its rule starts.
   */
  visit(place, start) {
    const doc = this.files.get(place.file ?? "")?.doc;
    if (doc === undefined || place.file === undefined || place.line === undefined) return;
    this.show(place.file);
    const line = Math.min(place.line, doc.lineCount()) - 1;
    this.mark(start?.file === place.file ? Math.min((start.line ?? Infinity) - 1, line) : line, line, line);
    doc.setCursor(line, (place.column ?? 1) - 1);
    this.editor.scrollIntoView({ line, ch: 0 }, part("#editor").clientHeight / 2.5);
  }

  /**
   * Marks the lines of a rule in the file that is shown, and one of them more strongly. They count from 0.
   * @param {number} first
   * @param {number} last
   * @param {number} own
   */
  mark(first, last, own) {
    this.clearVisit();
    const doc = this.editor.getDoc();
    const marks = Array.from({ length: Math.min(last - first + 1, 500) }, (_, back) => {
      const name = last - back === own ? "visited-line" : "rule-line";
      return { name, line: doc.addLineClass(last - back, "background", name) };
    });
    this.clearVisit = () => marks.splice(0).forEach(({ name, line }) => doc.removeLineClass(line, "background", name));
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

  /**
   * Puts all files of rules into that syntax, so that a line of any has one meaning on the page.
   * @param {"xml" | "presentation"} syntax
   */
  async switchTo(syntax) {
    this.syntax = syntax;
    const files = [...this.files.values()].filter((file) => file.language === (syntax === "xml" ? "presentation" : "xml"));
    if (files.length === 0) return;
    part("#status").textContent = "Working…";
    const faults = await Promise.all(files.map((file) => this.convert(file, syntax)));
    this.show(this.current?.name ?? "");
    this.showTools(faults.find((fault) => fault !== "") ?? "");
    this.changed();
  }

  /**
   * @param {OpenFile} file
   * @param {"xml" | "presentation"} syntax
   * @returns {Promise<string>} Why it stays as it is, if it has an error.
   */
  async convert(file, syntax) {
    const text = file.doc.getValue();
    let doc = file.other?.twin === text ? file.other.doc : null;
    if (doc === null) {
      const answer = await work("convert", { name: file.name, text, to: syntax }, `convert ${file.name}`);
      if (answer === null || file.doc.getValue() !== text || this.syntax !== syntax) return "";
      if (answer.text === undefined) return `Not switched: ${firstError(answer)}`;
      doc = new CodeMirror.Doc(answer.text, editorModes[syntax]);
    }
    if (!file.isEdited) file.savedTexts.add(doc.getValue());
    file.other = { doc: file.doc, twin: doc.getValue() };
    file.doc = doc;
    file.language = syntax;
    return "";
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
