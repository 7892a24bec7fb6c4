// What a style sheet cannot do. Without this, the pages still read, and wide things scroll.
"use strict";

// An equation that would have to be smaller than this scrolls instead.
const SMALLEST_EQUATION = 0.7;
// In pixels: the room that is left under a linked cell, and above its table for a phone's menu.
const MARGIN = 24;
const TOP_BAR = 72;

function shrinkToFit(equation) {
  equation.style.fontSize = "";
  const widths = [...equation.children].map((part) => part.getBoundingClientRect().width);
  // Glyphs do not narrow quite in proportion.
  const scale = (0.98 * equation.clientWidth) / Math.max(...widths);
  if (scale < 1) equation.style.fontSize = `${Math.max(scale, SMALLEST_EQUATION)}em`;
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
  sayWhatScrolls();
}

// A browser would leave the cell at the very edge of its box, or under the pinned column.
function centreLinkedCell() {
  const cell = document.querySelector("td:has(> :target)");
  if (!cell) return;
  const box = cell.closest(".table-box");
  box.scrollLeft = 0;
  const { left, right } = cell.getBoundingClientRect();
  const start = cell.parentElement.firstElementChild.getBoundingClientRect().right;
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
