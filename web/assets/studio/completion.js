// Completes the word at the cursor, from the schema's tables and columns and from the vocabulary.

const presentationWords = "Forall Exists If Then And Or Not Do Execute Assert Retract Modify External List Group Prefix Import".split(" ");
const xmlElements = ("sentence Forall declare Var formula Implies if then And Or INeg Exists Atom op args Const External content " +
  "Expr Equal left right Do actions Execute Assert Retract Modify target Frame object slot List items Group behavior Priority id").split(" ");
const r2rmlNames = ("logicalTable tableName sqlQuery subjectMap subject class predicateObjectMap predicate predicateMap object objectMap " +
  "template column constant termType IRI BlankNode Literal datatype language parentTriplesMap joinCondition child parent graph graphMap").split(" ");

class Completion {
  constructor() {
    /** @type {TableOutline[]} */
    this.tables = [];
    /** @type {string[]} IRIs. */
    this.vocabulary = [];
  }

  /**
   * The vocabulary, as this text's own prefixes or entities write it.
   * @param {string} text
   * @param {Language} language
   */
  terms(text, language) {
    const iris = language === "turtle" ? r2rmlNames.map((name) => `http://www.w3.org/ns/r2rml#${name}`) : this.vocabulary;
    return [...text.matchAll(/(?:Prefix\(|<!ENTITY|@prefix|PREFIX)\s*([\w-]*):?\s+[<"]([^>"]+)/g)].flatMap(([, name, space]) =>
      iris.filter((iri) => iri.startsWith(space) && /^[\w-]+$/.test(iri.slice(space.length)))
        .map((iri) => (language === "xml" ? `&${name};` : `${name}:`) + iri.slice(space.length)));
  }

  /**
   * The columns of a table that is named nearby come first.
   * @param {string} nearby
   */
  names(nearby) {
    const words = new Set(nearby.split(/[^\p{L}\p{N}_]+/u));
    const named = this.tables.filter((table) => words.has(table.name));
    /** @param {TableOutline[]} tables */
    const columnsOf = (tables) => tables.flatMap((table) => table.columns.map((column) => column.name));
    return [...columnsOf(named), ...this.tables.map((table) => table.name), ...columnsOf(this.tables)];
  }

  /**
   * @param {CodeMirror.Editor} editor
   * @param {Language} language
   * @returns {CodeMirror.Hints}
   */
  hints(editor, language) {
    const to = editor.getCursor();
    const before = editor.getLine(to.line).slice(0, to.ch);
    const text = editor.getValue();
    const isInString = language === "xml" ? /string">[^<]*$/.test(before) : before.replace(/\\./g, "").split('"').length % 2 === 0;
    const wantsName = isInString || !["xml", "presentation", "turtle"].includes(language);
    const word = (wantsName ? /[\p{L}\p{N}_]*$/u : /[&?]?[\p{L}\p{N}_:;-]*$/u).exec(before)?.[0] ?? "";
    const from = { line: to.line, ch: to.ch - word.length };
    let choices = this.terms(text, language);
    if (editor.getTokenTypeAt(to)?.includes("comment")) choices = [];
    else if (wantsName) choices = this.names(text.split("\n").slice(Math.max(to.line - 4, 0), to.line + 2).join("\n"));
    else if (language === "xml" && /<\/?$/.test(before.slice(0, from.ch))) choices = xmlElements;
    else if (language === "presentation") choices.push(...presentationWords, ...text.match(/\?[\w-]+/g) ?? []);
    const fitting = [...new Set(choices)].filter((choice) => choice !== word && choice.toLowerCase().startsWith(word.toLowerCase()));
    return { from, to, list: fitting.slice(0, 200).map((choice) => ({ text: choice, hint: () => editor.replaceRange(choice, from, to) })) };
  }
}
