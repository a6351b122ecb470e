/** The size of the Diagram's smallest text, and how many of the parts that `selector` picks are cut off. */
export function sightOf({ heap }, selector: string) {
  return heap.getByRole("listbox").evaluate((canvas, selector) => {
    const frame = canvas.getBoundingClientRect();
    const sizes = [...canvas.querySelectorAll("text")].map(
      (text) => Number.parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a,
    );
    const hidden = [...canvas.querySelectorAll(selector)].filter((part) => {
      const { left, top, right, bottom } = part.getBoundingClientRect();
      return left < frame.left || top < frame.top || right > frame.right || bottom > frame.bottom;
    });
    return { smallestText: Math.min(...sizes), hidden: hidden.length };
  }, selector);
}
