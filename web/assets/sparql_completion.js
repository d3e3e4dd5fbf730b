// Completes the word at the editor's cursor, from the query's variables and the graph's vocabulary.

/**
 * @param {string} lines One for each prefix, class and property, as the server lists them.
 * @returns {(editor: CodeMirror.Editor) => CodeMirror.Hints}
 */
function completer(lines) {
  const keywords = ("SELECT CONSTRUCT DESCRIBE ASK WHERE PREFIX DISTINCT OPTIONAL UNION MINUS FILTER EXISTS BIND VALUES GRAPH " +
    "GROUP HAVING ORDER LIMIT OFFSET COUNT SAMPLE GROUP_CONCAT CONTAINS STRSTARTS REGEX COALESCE BOUND DATATYPE").split(" ");
  const entries = lines.split("\n").map((line) => line.split(" "));
  /** @param {string} kind */
  const named = (kind) => entries.filter((entry) => entry[0] === kind).map((entry) => entry[1] ?? "");

  /**
   * A prefix that the server made up is declared where it is first used.
   * @param {CodeMirror.Editor} editor
   * @param {string} name
   */
  function declarePrefixOf(editor, name) {
    const entry = entries.find(([kind, prefix]) => kind === "new-prefix" && name.startsWith(prefix ?? ""));
    if (entry === undefined || editor.getValue().toLowerCase().includes(`prefix ${entry[1]}`.toLowerCase())) return;
    editor.replaceRange(`PREFIX ${entry[1]} ${entry[2]}\n`, { line: 0, ch: 0 });
  }

  return (editor) => {
    const to = editor.getCursor();
    const before = editor.getLine(to.line).slice(0, to.ch);
    const word = /[?$]?[\p{L}\p{N}_:-]*$/u.exec(before)?.[0] ?? "";
    const from = { line: to.line, ch: to.ch - word.length };
    const followsType = /(^|\s)(a|rdf:type)\s+$/.test(before.slice(0, from.ch));
    const variables = [...new Set(editor.getValue().match(/\?[\p{L}\p{N}_]+/gu) ?? [])];
    const terms = followsType ? named("class") : [...named("property"), ...named("class"), ...keywords];
    const wanted = word.toLowerCase();
    /** @param {string} text */
    const fits = (text) => text.toLowerCase().startsWith(wanted) || (!word.includes(":") && text.toLowerCase().split(/[:#/]/).some((part) => part.startsWith(wanted)));
    const list = (/^[?$]/.test(word) ? variables : terms).filter((text) => text !== word && fits(text)).slice(0, 200);
    return {
      from,
      to,
      list: list.map((text) => ({
        text,
        hint: () => {
          editor.replaceRange(text, from, to);
          declarePrefixOf(editor, text);
        },
      })),
    };
  };
}
