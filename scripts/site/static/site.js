// What a style sheet cannot do. Without this, the pages still read, and wide things scroll.
"use strict";

// An equation that would have to be smaller than this scrolls instead.
const SMALLEST_EQUATION = 0.7;
// In pixels: the room that is left under a linked cell, and above its table for a phone's menu.
const MARGIN = 24;
const TOP_BAR = 72;
// The names of a table's rows may cover this share of its box, or more if this many pixels remain.
const NAMES_SHARE = 0.45;
const ROOM_FOR_VALUES = 360;

function shrinkToFit(equation) {
  equation.style.fontSize = "";
  const widths = [...equation.children].map((part) => part.getBoundingClientRect().width);
  // Glyphs do not narrow quite in proportion.
  const scale = (0.98 * equation.clientWidth) / Math.max(...widths);
  if (scale < 1) equation.style.fontSize = `${Math.max(scale, SMALLEST_EQUATION)}em`;
}

// How many of the first columns name the rows: as many as it takes to tell them apart.
function nameCount(table) {
  const texts = (row) => [...row.cells].map((cell) => cell.textContent);
  const rows = [...table.querySelectorAll("tbody tr")].map(texts);
  for (let count = 1; count < rows[0]?.length; count++) {
    const names = new Set(rows.map((row) => JSON.stringify(row.slice(0, count))));
    if (names.size === rows.length) return count;
  }
  return 1;
}

// One narrow cell that stands in for a row's `names`, with a line for each.
function stackOf(names, headings) {
  const stack = document.createElement(names[0].tagName);
  stack.className = "pinned stack";
  names.forEach((name, column) => {
    const line = stack.appendChild(document.createElement("div"));
    line.innerHTML = name.innerHTML;
    for (const anchor of line.querySelectorAll("[id]")) anchor.removeAttribute("id");
    const isBareNumber = /^[-−]?[\d.,]+$/.test(name.textContent);
    if (isBareNumber) line.prepend(`${headings[column].textContent}: `);
  });
  return stack;
}

// The rows' names stay in sight when a table scrolls sideways: side by side, or else stacked.
function pinNames(table) {
  const box = table.parentElement;
  // A phone's window changes height as it is scrolled, and the table must then keep still.
  const room = `${Math.max(NAMES_SHARE * box.offsetWidth, box.offsetWidth - ROOM_FOR_VALUES)}px`;
  if (box.style.getPropertyValue("--room") === room) return;
  box.style.setProperty("--room", room);

  for (const stack of table.querySelectorAll(".stack")) stack.remove();
  for (const cell of table.querySelectorAll(".pinned, .stacked")) cell.classList.remove("pinned", "stacked");
  if (box.scrollWidth <= box.clientWidth) return;

  const count = nameCount(table);
  const rows = [...table.rows].map((row) => [...row.cells].slice(0, count));
  const [headings] = rows;
  const edges = [0];
  for (const heading of headings) edges.push(edges.at(-1) + heading.getBoundingClientRect().width);
  const fits = edges.at(-1) <= parseFloat(room);
  for (const names of rows) {
    if (!fits) names[0].before(stackOf(names, headings));
    names.forEach((name, column) => {
      name.classList.add(fits ? "pinned" : "stacked");
      name.style.setProperty("--left", `${edges[column]}px`);
    });
  }
}

// Phones and some desktops hide their scroll bars, so a box that scrolls says so in words.
function sayWhatScrolls() {
  for (const note of document.querySelectorAll(".scrolls")) note.remove();
  const boxes = [...document.querySelectorAll("article :is(.table-box, .table-wrapper, .equation, pre)")];
  const ways = boxes.map((box) => [
    ...(box.scrollWidth > box.clientWidth + 1 ? ["sideways →"] : []),
    ...(box.scrollHeight > box.clientHeight + 1 ? ["down ↓"] : []),
  ]);
  boxes.forEach((box, i) => {
    if (ways[i].length === 0) return;
    const note = document.createElement("div");
    note.className = "scrolls";
    note.textContent = `Scroll ${ways[i].join(" and ")}`;
    box.before(note);
  });
}

function fit() {
  document.querySelectorAll(".equation").forEach(shrinkToFit);
  document.querySelectorAll("article :is(.table-box, .table-wrapper) > table").forEach(pinNames);
  sayWhatScrolls();
}

// A browser would leave the cell at the very edge of its box, or under the pinned names.
function centreLinkedCell() {
  const cell = document.querySelector("td:has(> :target)");
  if (!cell) return;
  const box = cell.closest(".table-box");
  box.scrollLeft = 0;
  const { left, right } = cell.getBoundingClientRect();
  const names = [...cell.parentElement.querySelectorAll(".pinned")];
  const start = names.at(-1)?.getBoundingClientRect().right ?? 0;
  const end = box.getBoundingClientRect().left + box.clientWidth;
  if (right > end) box.scrollLeft = (left + right - start - end) / 2;
  const middle = (element) => {
    const { top, bottom } = element.getBoundingClientRect();
    return (top + bottom) / 2;
  };
  box.scrollTop += middle(cell) - middle(box);
  // The page's title stays in sight if it can, or else the table's headings.
  const floor = innerHeight - parseFloat(getComputedStyle(cell, "::after").height) - MARGIN;
  const isTooLow = () => cell.getBoundingClientRect().bottom > floor;
  scrollTo(0, 0);
  if (isTooLow()) scrollBy(0, box.getBoundingClientRect().top - TOP_BAR);
  if (isTooLow()) scrollBy(0, middle(cell) - innerHeight / 2);
}

// A phone would shrink a picture's own file to its width. This shows it large, to be scrolled.
function enlarge(link) {
  const viewer = document.createElement("dialog");
  viewer.className = "viewer";
  viewer.innerHTML = "<p><button>Close</button> <a>The file</a></p><div tabindex='0'><img></div>";
  viewer.querySelector("a").href = link.href;
  const picture = viewer.querySelector("img");
  picture.src = link.href;
  picture.alt = (link.closest("figure") ?? link).querySelector("img")?.alt ?? link.textContent;
  viewer.querySelector("button").addEventListener("click", () => viewer.close());
  viewer.addEventListener("close", () => viewer.remove());
  document.body.append(viewer);
  viewer.showModal();
}

// A page on disk may neither download a text file nor read it, but it may run a script. So each
// such file has a twin that holds it.
function downloadFromDisk(link) {
  const twin = document.createElement("script");
  twin.src = `${link.href}.js`;
  twin.addEventListener("load", () => {
    const bytes = Uint8Array.from(atob(twin.base64), (letter) => letter.charCodeAt(0));
    const copy = document.createElement("a");
    copy.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    copy.download = decodeURIComponent(link.pathname.split("/").pop());
    copy.click();
  });
  twin.addEventListener("error", () => location.assign(link.href));
  document.head.append(twin);
}

addEventListener("click", (event) => {
  const link = event.target.closest("article a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const isOwn = link.protocol === location.protocol && link.host === location.host;
  const hasTwin = /\/(notebooks|_downloads\/\w+)\/[^/]+$/.test(link.pathname);
  if (link.hasAttribute("download")) {
    if (!hasTwin || location.protocol !== "file:") return;
    downloadFromDisk(link);
  } else if (isOwn && /\.(png|svg)$/.test(link.pathname)) {
    enlarge(link);
  } else {
    return;
  }
  event.preventDefault();
});
addEventListener("load", () => {
  fit();
  centreLinkedCell();
});
addEventListener("resize", fit);
addEventListener("hashchange", centreLinkedCell);
document.fonts.addEventListener("loadingdone", fit);
// In a search, a section goes before a whole page that matches as well.
document.addEventListener("DOMContentLoaded", () => {
  if (window.Scorer) Scorer.score = ([, , anchor, , score]) => score + (anchor ? 0.5 : 0);
});
