// Turns the query form's text area into an editor. The form works without it too.
(() => {
  const area = document.querySelector("textarea");
  if (area === null) return;
  const run = () => area.form?.requestSubmit();
  const hint = completer(area.dataset["completions"] ?? "");
  const complete = () => editor.showHint({ hint, completeSingle: false });
  /** @type {CodeMirror.Editor} */
  const editor = CodeMirror.fromTextArea(area, {
    mode: "sparql",
    lineNumbers: true,
    lineWrapping: true,
    matchBrackets: true,
    screenReaderLabel: "SPARQL query",
    // Tab is left to move the focus.
    extraKeys: { "Ctrl-Enter": run, "Cmd-Enter": run, "Ctrl-Space": complete, Tab: false, "Shift-Tab": false },
  });
  editor.on("inputRead", (_, change) => {
    if (change.text.join("") === ":" && !/PREFIX\s+\S*$/i.test(editor.getLine(editor.getCursor().line))) complete();
  });
  const place = /^query:(\d+):(\d+):/.exec(document.getElementById("error")?.textContent ?? "");
  if (place === null) return;
  editor.addLineClass(Number(place[1]) - 1, "background", "faulty");
  editor.setCursor(Number(place[1]) - 1, Number(place[2]) - 1);
})();
