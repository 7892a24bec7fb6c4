// What a style sheet cannot do. Without this, the pages still read, and wide things scroll.
"use strict";

// An equation that would have to be smaller than this scrolls instead.
const SMALLEST_EQUATION = 0.7;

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

// A browser would leave the cell at the very edge of its box.
function centreLinkedCell() {
  const cell = document.querySelector("td:target");
  if (!cell) return;
  // The row's labels stay in sight if they can.
  const box = cell.closest(".table-box");
  box.scrollLeft = 0;
  const fits = cell.getBoundingClientRect().right <= box.getBoundingClientRect().right;
  cell.scrollIntoView({ block: "center", inline: fits ? "nearest" : "center" });
}

addEventListener("load", () => {
  fit();
  centreLinkedCell();
});
addEventListener("resize", fit);
addEventListener("hashchange", centreLinkedCell);
document.fonts.addEventListener("loadingdone", fit);
