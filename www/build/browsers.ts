/** The oldest browsers that the site supports. `index.html` and `docs/playground.md` name them too. */
export const OLDEST_BROWSERS = {
  chrome: "111",
  edge: "111",
  firefox: "121",
  safari: "16.4",
  ios: "16.4",
};
