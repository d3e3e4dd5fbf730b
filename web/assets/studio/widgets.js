// Small parts of the page. All text goes in as text, never as markup.
"use strict";

/**
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {new () => T} [type]
 * @returns {T}
 */
function part(selector, type) {
  const found = document.querySelector(selector);
  if (!(found instanceof (type ?? HTMLElement))) throw new Error(`the page has no ${selector}`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {...(Node | string)} children
 */
function make(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** @param {number} count @param {string} noun */
function countOf(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * A file's name without its folder.
 * @param {string} name
 */
function shortName(name) {
  return name.replace(/^built-in:|^.*\//, "");
}

/**
 * Marks an item of a list or a tab, which is then the one that Tab stops at.
 * @param {Element} item
 */
function choose(item) {
  for (const other of item.parentElement?.querySelectorAll('[tabindex="0"], [aria-selected=true]') ?? []) {
    other.setAttribute("aria-selected", "false");
    other.setAttribute("tabindex", "-1");
  }
  item.setAttribute("aria-selected", "true");
  item.setAttribute("tabindex", "0");
}

/**
 * @param {"tab" | "option"} role
 * @param {() => void} act
 * @param {...(Node | string)} children
 */
function choice(role, act, ...children) {
  const item = make(role === "tab" ? "button" : "div", { role, tabindex: "-1", "aria-selected": "false" }, ...children);
  item.addEventListener("click", () => {
    choose(item);
    act();
  });
  return item;
}

/** @param {HTMLElement} list @param {HTMLElement[]} items */
function fillList(list, items) {
  list.replaceChildren(...items);
  list.querySelector("[role=option]")?.setAttribute("tabindex", "0");
}

/**
 * Marks the children of a list that belong to the chosen rule, and brings the first into view.
 * @param {HTMLElement} list
 * @param {(place: number) => boolean} isLinked
 */
function markLinked(list, isLinked) {
  [...list.children].forEach((item, place) => item.classList.toggle("linked", isLinked(place)));
  if (!list.contains(document.activeElement)) reveal(list.querySelector(".linked"));
}

/**
 * Scrolls an element's panel, if need be, so that it stands near the top.
 * @param {Element | null} element
 */
function reveal(element) {
  const panel = element?.closest(".body");
  if (!element || !panel) return;
  const own = element.getBoundingClientRect();
  const frame = panel.getBoundingClientRect();
  if (own.top < frame.top + 24 || own.bottom > frame.bottom) panel.scrollTop += own.top - frame.top - 36;
}

/** @param {string[]} columns @param {HTMLElement[]} rows */
function tableOf(columns, rows) {
  return make("table", {}, make("tr", {}, ...columns.map((name) => make("th", {}, name))), ...rows);
}

// The arrow keys move within tabs and lists. A tab opens at once, and an item on Enter or Space.
document.addEventListener("keydown", (event) => {
  const item = event.target;
  if (!(item instanceof HTMLElement) || !item.matches("[role=tab], [role=option]") || event.altKey) return;
  const items = [...(item.parentElement?.querySelectorAll("[role=tab]:not([hidden]), [role=option]") ?? [])];
  const at = items.indexOf(item);
  /** @type {Record<string, number | undefined>} */
  const moves = { ArrowRight: at + 1, ArrowDown: at + 1, ArrowLeft: at - 1, ArrowUp: at - 1,
                  PageDown: at + 10, PageUp: at - 10, Home: 0, End: items.length - 1, Enter: at, " ": at };
  const to = moves[event.key];
  if (to === undefined) return;
  event.preventDefault();
  const next = items[Math.max(0, Math.min(to, items.length - 1))];
  if (!(next instanceof HTMLElement)) return;
  next.focus();
  if (item.matches("[role=tab]") || event.key === "Enter" || event.key === " ") next.click();
});
