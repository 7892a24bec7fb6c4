// What test_browser.py asks of an open page. Each check returns the faults that it finds.
(() => {
  // Layout is rounded to about this many pixels.
  const SLACK = 1;
  // In pixels: room for about three columns of numbers.
  const AMPLE = 300;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const words = (element) => element.textContent.trim().replace(/\s+/g, " ").slice(0, 60);
  const scrollsSideways = (box) => box.scrollWidth > box.clientWidth + SLACK;
  const scrollsDown = (box) => box.scrollHeight > box.clientHeight + SLACK;
  const clips = (box) => getComputedStyle(box).overflowX !== "visible";

  function selfAndAncestors(element) {
    return element === document.body ? [] : [element, ...selfAndAncestors(element.parentElement)];
  }

  // Whether any of it lies beyond the sides of the screen, the column or a box that clips it.
  function isCutOff(element) {
    const contents = document.createRange();
    contents.selectNodeContents(element);
    const { left, right } = contents.getBoundingClientRect();
    const clipping = selfAndAncestors(element).filter(clips);
    const bounds = [document.documentElement, element.closest("article"), ...clipping];
    const isOutside = (bound) => left < bound.left - SLACK || right > bound.right + SLACK;
    return bounds.map((box) => box.getBoundingClientRect()).some(isOutside) || clipping.some(scrollsDown);
  }

  const cutOff = (selector) => all(selector).filter(isCutOff).map(words);

  // Whether the middle of each of its sides is on the screen, with nothing over it.
  function isInSight(cell) {
    const { left, right, top, bottom } = cell.getBoundingClientRect();
    const x = (left + right) / 2;
    const y = (top + bottom) / 2;
    const inset = 2 * SLACK;
    const points = [[left + inset, y], [right - inset, y], [x, top + inset], [x, bottom - inset]];
    // The strip that repeats its labels counts as the cell, and so is ruled out apart.
    const strip = parseFloat(getComputedStyle(cell, "::after").height) || 0;
    if (bottom > innerHeight - strip) return false;
    return points.every((point) => cell.contains(document.elementFromPoint(...point)));
  }

  // The tables that scroll sideways, each scrolled to its end.
  function scrolledTables() {
    const tables = all("article table:has(td)").filter((table) => scrollsSideways(table.parentElement));
    for (const { parentElement: box } of tables) box.scrollLeft = box.scrollWidth;
    return tables;
  }

  const shownCells = (row) => [...row.cells].filter((cell) => cell.checkVisibility());

  // A row's cells that stay in a line from the left of their box, as the rest scroll under them.
  function heldCells(row) {
    let edge = row.closest("table").parentElement.getBoundingClientRect().left;
    return shownCells(row).filter((cell) => {
      const { left, right } = cell.getBoundingClientRect();
      const isHeld = getComputedStyle(cell).position === "sticky" && Math.abs(left - edge) <= SLACK;
      if (isHeld) edge = right;
      return isHeld;
    });
  }

  // Whether what stays in sight fails to tell apart rows that differ before their last column.
  function losesNames(table) {
    const rows = [...table.tBodies[0].rows];
    const texts = (cells) => cells.map((cell) => cell.innerText).join("\n");
    const held = rows.map((row) => texts(heldCells(row)));
    const whole = rows.map((row) => texts([...row.cells].slice(0, -1)));
    const canBeNamed = new Set(whole).size === rows.length;
    return heldCells(rows[0]).length === 0 || (canBeNamed && new Set(held).size < rows.length);
  }

  // Whether the names take over half of a narrow box, or leave less than any other column needs.
  function crowdsValues(table) {
    const width = (cell) => cell.getBoundingClientRect().width;
    const row = table.tBodies[0].rows[0];
    const held = heldCells(row);
    const covered = held.reduce((sum, cell) => sum + width(cell), 0);
    const room = table.parentElement.clientWidth - covered;
    const values = shownCells(row).filter((cell) => !held.includes(cell));
    return room < Math.min(covered, AMPLE) || values.some((cell) => width(cell) > room + SLACK);
  }

  // WCAG's relative luminance of these colours, painted one over another.
  function luminance(colours) {
    const paint = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    for (const colour of colours) {
      paint.fillStyle = colour;
      paint.fillRect(0, 0, 1, 1);
    }
    const linear = (level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);
    const [red, green, blue] = [...paint.getImageData(0, 0, 1, 1).data].map((byte) => linear(byte / 255));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  }

  const backgrounds = (element) =>
    selfAndAncestors(element).concat(document.body).reverse().map((box) => getComputedStyle(box).backgroundColor);

  // WCAG's ratio, from 1 to 21, between an element's text and what lies behind it.
  function contrast(element) {
    const behind = backgrounds(element);
    const levels = [luminance(behind), luminance([...behind, getComputedStyle(element).color])];
    return (Math.max(...levels) + 0.05) / (Math.min(...levels) + 0.05);
  }

  // 1.2 is not in 1.25, 11.2 or -1.2.
  function hasWhole(text, phrase) {
    const literal = phrase.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return new RegExp(`(?<![\\w.−]|(?<!\\w)-)${literal}(?!\\w|\\.\\d)`).test(text);
  }

  function landing(quoted) {
    const cell = document.querySelector("td:has(> :target)");
    if (!cell) return ["leads to no cell"];
    const colour = (element) => getComputedStyle(element).backgroundColor;
    const others = [...cell.parentElement.children].filter((other) => other !== cell);
    const text = cell.textContent.replace(/\s+/g, " ");
    // The strip's text, as a style sheet quotes it.
    const strip = getComputedStyle(cell, "::after").content.replace(/\\a ?/g, " ").replaceAll("\\", "");
    const name = cell.parentElement.querySelector("td:not(.stack)").textContent;
    const title = document.querySelector("h1").firstChild.textContent;
    return [
      ...([title, name].every((part) => strip.includes(part)) ? [] : ["lacks its title or its row"]),
      ...(isInSight(cell) ? [] : ["is off the screen"]),
      ...(others.some((other) => colour(other) === colour(cell)) ? ["is not marked"] : []),
      ...(hasWhole(text, quoted.replace(/\s+/g, " ")) ? [] : [`lands on ${text}`]),
    ];
  }

  // Goes to a cell of the open page, from where a newly loaded page would start.
  async function follow(address) {
    if (address === location.href) await follow("#elsewhere");
    for (const box of all("html, .table-box")) box.scrollTo(0, 0);
    const arrived = new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
    location.replace(address);
    await arrived;
  }

  window.checks = {
    views: () => cutOff("article table:not(.whole table)"),
    equations: () => cutOff("article math"),
    captions: () => cutOff("article figcaption"),

    silentScrolling() {
      const scrolls = (box) => (scrollsSideways(box) || scrollsDown(box)) && clips(box);
      const saysSo = ({ previousElementSibling: note }) => note?.matches(".scrolls") && note.checkVisibility();
      return all(".content, article *:not(td, tr, span)").filter(scrolls).filter((box) => !saysSo(box)).map(words);
    },

    lostNames: () => scrolledTables().filter(losesNames).map(words),
    crowdedValues: () => scrolledTables().filter(crowdsValues).map(words),

    // A source page's lowest contrast, with each of these classes of code on a plain line and on
    // the linked one, and whether the page is dark.
    sourceColours(classes) {
      const lines = all("main > :is(:first-child, :target)");
      const samples = classes.map((name) => `<span class="${name}">x</span>`).join("");
      for (const line of lines) line.querySelector("code").innerHTML = samples;
      const texts = [...all("header :is(a, b)"), ...lines.flatMap((line) => [...line.querySelectorAll("*")])];
      const [faintest] = texts.sort((a, b) => contrast(a) - contrast(b));
      const isDark = luminance(backgrounds(lines[0])) < 0.5;
      return { contrast: contrast(faintest), faintest: faintest.outerHTML, isDark };
    },

    landing,

    async landings(links) {
      const faults = [];
      for (const { address, text, page } of links) {
        await follow(address);
        faults.push(...landing(text).map((fault) => `${page}: ${text} ${fault}`));
      }
      return faults;
    },
  };
})();
