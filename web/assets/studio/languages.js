// What the editor knows of each language: its colours, its folds, and where its rules start.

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

const editorModes = { xml: "xml", selection: "xml", presentation: "rif", turtle: "turtle", sql: "text/x-sqlite", yaml: "yaml", obda: "text/plain" };

/** @type {CodeMirror.RangeFinder} */
function foldRange(editor, start) {
  const range = CodeMirror.fold.xml(editor, start) ?? CodeMirror.fold.indent(editor, start);
  return range !== undefined && range.to.line > range.from.line ? range : undefined;
}

/**
 * The line, from 0, at which the first rule or its comment starts.
 * @param {string} text
 * @param {Language} language
 */
function lineOfFirstRule(text, language) {
  /** @type {Partial<Record<Language, RegExp>>} */
  const prologues = {
    xml: /^[^]*?<(\w+:)?Group\b[^>]*>\s*/,
    presentation: /^[^]*?^\s*(\(\*.*\*\)\s*)?Group\b[^(]*\(\s*/m,
    turtle: /^[^]*^(@prefix|@base|PREFIX|BASE)\b.*\s*/m,
    obda: /^[^]*?^\[MappingDeclaration\].*\s*/m,
    yaml: /^[^]*?(?=^mappings?:)/m,
  };
  return (prologues[language]?.exec(text)?.[0] ?? "").split("\n").length - 1;
}
