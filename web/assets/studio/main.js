// Starts the studio, and runs the mapping again after each edit.

(async () => {
  const pauseInTyping = 300;
  let timer = 0;
  const documents = new Documents(() => {
    clearTimeout(timer);
    part("#status").textContent = "Working…";
    timer = setTimeout(run, pauseInTyping);
  });
  const stages = new Stages(documents);
  // While the text is ahead of the last run, its lines are not those of the rules.
  const followCursor = () => {
    if (documents.editor.hasFocus() && !part("#status").textContent?.endsWith("…")) stages.ruleView.followCursor();
  };
  documents.editor.on("cursorActivity", followCursor);

  async function run() {
    timer = 0;
    const answer = await work("run", { drafts: documents.drafts() });
    // The lines of an answer would not fit a text that has changed since.
    if (answer === null || timer !== 0) return;
    documents.add(answer.documents ?? []);
    documents.showProblems(answer.problems);
    if (answer.database !== undefined) part("#database").textContent = `on ${answer.database}`;
    stages.update(answer);
    const errors = answer.problems.filter((problem) => problem.severity === "error").length;
    part("#status").textContent = errors > 0 ? countOf(errors, "error") : [
      countOf(answer.facts?.length ?? 0, "fact"), countOf(answer.firings ?? 0, "firing"),
      countOf(answer.rules?.length ?? 0, "executable rule"), countOf(answer.preview?.triples.length ?? 0, "triple")].join(" → ");
    if (errors === 0 && stages.tripleView.came.length + stages.tripleView.went.length === 0) followCursor();
  }

  document.addEventListener("keydown", (event) => {
    const tab = event.altKey && !event.ctrlKey ? document.querySelector(`[aria-keyshortcuts="Alt+${/^Digit(\d)$/.exec(event.code)?.[1]}"]`) : null;
    if (tab instanceof HTMLElement) {
      tab.click();
      tab.focus();
    } else if ((event.ctrlKey || event.metaKey) && event.key === "s") {
      documents.save();
    } else {
      if (event.key === "Escape") stages.why.close();
      return;
    }
    event.preventDefault();
  });

  // The files come first, so that they can be mended even if running them never ends.
  const opened = await work("open", {});
  documents.add(opened?.documents ?? []);
  part("#rival").append(...(opened?.rivals ?? []).map((name) => new Option(shortName(name) || "the files as saved", name)));
  const samples = part("#samples", HTMLSelectElement);
  samples.append(...(opened?.samples ?? []).map((title) => new Option(title, title, false, title === sample)));
  samples.addEventListener("change", () => {
    location.search = String(new URLSearchParams({ token, sample: samples.value }));
    // The page stays if it has edits and the user keeps them.
    samples.value = sample;
  });
  if (opened?.lesson) {
    showLesson(opened.lesson);
    stages.open("lesson");
  }
  await run();
})();
