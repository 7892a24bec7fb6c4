// What test_browser.py asks of an open page. Each check returns the faults that it finds.
(() => {
  // Layout is rounded to about this many pixels.
  const SLACK = 1;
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
    const name = cell.parentElement.firstElementChild.textContent;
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

    // The tables whose rows lose their names, or have room for little else, when scrolled.
    lostNames() {
      const losesNames = (box) => {
        box.scrollLeft = box.scrollWidth;
        const { left, width } = box.querySelector("td").getBoundingClientRect();
        return left < box.getBoundingClientRect().left - SLACK || width > box.clientWidth / 2;
      };
      return all(".table-box:has(td)").filter(scrollsSideways).filter(losesNames).map(words);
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
