// Runs inside the page, after Testing Library: finds the elements of a locator, and reads them.

window.webKitTests = (() => {
  const tidy = (text) => text.replaceAll("\u200b", "").replace(/\s+/g, " ").trim();

  /** By Playwright's rules. `wanted` is a text, or a regular expression as `[source, flags]`. */
  function matches(text, wanted, exact) {
    if (Array.isArray(wanted)) return new RegExp(...wanted).test(tidy(text));
    if (exact) return tidy(text) === tidy(wanted);
    return tidy(text).toLowerCase().includes(tidy(wanted).toLowerCase());
  }

  const finders = {
    css: (root, selector) => [...root.querySelectorAll(selector)],
    role: (root, role, { name, exact, ...states }) =>
      TestingLibraryDom.queryAllByRole(root, role, {
        ...states,
        name: name && ((text) => matches(text, name, exact)),
      }),
    text(root, wanted, { exact }) {
      const has = (element) => matches(element.textContent, wanted, exact);
      const all = [root, ...root.querySelectorAll(":not(script, style)")];
      return all.filter((element) => has(element) && ![...element.children].some(has));
    },
  };

  const find = (steps) =>
    steps.reduce(
      (found, [kind, ...rest]) => {
        if (kind === "nth") return [found.at(rest[0])].filter(Boolean);
        if (kind === "hasText") return found.filter((it) => matches(it.textContent, rest[0]));
        return [...new Set(found.flatMap((root) => finders[kind](root, ...rest)))];
      },
      [document.body],
    );

  function isVisible(element) {
    const { width, height } = element.getBoundingClientRect();
    return width > 0 && height > 0 && getComputedStyle(element).visibility === "visible";
  }

  const isDisabled = (element) => element.matches(":disabled, [aria-disabled=true]");

  /** The point to click, once the element is there to be clicked and holds still. */
  async function aim(element) {
    if (!isVisible(element) || isDisabled(element)) throw new Error("It is hidden or disabled");
    element.scrollIntoViewIfNeeded();
    const middle = () => {
      const box = element.getClientRects()[0] ?? element.getBoundingClientRect();
      return [box.x + box.width / 2, box.y + box.height / 2];
    };
    const before = middle();
    await new Promise(requestAnimationFrame);
    if (String(before) !== String(middle())) throw new Error("It is moving");
    const top = document.elementFromPoint(...before);
    if (!element.contains(top)) throw new Error(`It is behind ${top?.cloneNode().outerHTML}`);
    return before;
  }

  /** By boxes, as WebKit's IntersectionObserver never answers for an element inside an SVG. */
  function shareInView(element) {
    const box = element.getBoundingClientRect();
    const frames = [box, new DOMRect(0, 0, innerWidth, innerHeight)];
    for (let outer = element.parentElement; outer; outer = outer.parentElement)
      if (getComputedStyle(outer).overflow !== "visible")
        frames.push(outer.getBoundingClientRect());
    const overlap = (start, end) =>
      Math.max(
        0,
        Math.min(...frames.map((it) => it[end])) - Math.max(...frames.map((it) => it[start])),
      );
    return (overlap("left", "right") * overlap("top", "bottom")) / (box.width * box.height || 1);
  }

  return { find, isVisible, isDisabled, aim, shareInView };
})();
