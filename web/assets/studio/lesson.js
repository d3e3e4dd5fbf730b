// Shows a lesson of the course. It knows only as much Markdown as the lessons have.

/** @param {string} text */
function inlineMarkdown(text) {
  return text.replace(/\[([^\]]*)\]\([^)]*\)/g, "$1").split(/(`[^`]*`|\*[^*]+\*)/).map((piece, place) =>
    (place % 2 === 0 ? piece : make(piece.startsWith("`") ? "code" : "em", {}, piece.slice(1, -1))));
}

/** @param {string} markdown */
function showLesson(markdown) {
  const page = part("#lesson .body");
  let holder = page;
  for (const [block, code] of markdown.matchAll(/^```.*\n([^]*?)^```$|^.+(?:\n.+)*/gm)) {
    if (code !== undefined) holder.append(make("pre", {}, code));
    else if (block.startsWith("<details>")) page.append(holder = make("details", {}, make("summary", {}, "Solution")));
    else if (block.startsWith("</details>")) holder = page;
    else if (block.startsWith("#")) holder.append(make("h2", {}, ...inlineMarkdown(block.replace(/^#+ /, ""))));
    else if (!/^(Next:|The \[manual)/.test(block)) holder.append(make("p", {}, ...inlineMarkdown(block)));
  }
  part("#lesson-tab").hidden = false;
}
