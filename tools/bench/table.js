// Markdown tables, printed a row at a time so that a long run shows its progress.

/**
 * @param {string} title
 * @param {string[]} columns
 */
export function printHead(title, columns) {
  console.log(`${title}\n`);
  printRow(columns);
  printRow(columns.map((_, column) => (column === 0 ? "---" : "---:")));
}

/** @param {string[]} cells */
export function printRow(cells) {
  console.log(`| ${cells.map((cell) => (cell.includes("NaN") ? "" : cell)).join(" | ")} |`);
}

/**
 * A row for each program, with ratios between the contenders' figures, and their means for each folder.
 * @param {object} table
 * @param {string} table.title
 * @param {string[]} table.contenders
 * @param {[number, number][]} [table.pairs] The ratios to give. By default, the first contender to each other.
 * @param {import("./programs.js").Program[]} table.programs
 * @param {(program: import("./programs.js").Program) => Promise<number[]>} table.measure A figure for each contender.
 */
export async function printComparison({
  title,
  contenders,
  pairs = contenders.slice(1).map((_, peer) => [0, peer + 1]),
  programs,
  measure,
}) {
  const names = pairs.map(([ours, peer]) => `${contenders[ours]} / ${contenders[peer]}`);
  printHead(title, ["Program", ...contenders, ...names]);
  for (const folder of new Set(programs.map((program) => program.folder))) {
    const members = programs.filter((program) => program.folder === folder);
    let products = pairs.map(() => 1);
    for (const program of members) {
      const measured = await measure(program);
      const ratios = pairs.map(([ours, peer]) => (measured[ours] ?? NaN) / (measured[peer] ?? NaN));
      products = products.map((product, pair) => product * (ratios[pair] ?? NaN));
      const figures = measured.map((figure) => figure.toFixed(0));
      printRow([program.name, ...figures, ...ratios.map((ratio) => ratio.toFixed(2))]);
    }
    const means = products.map((product) => `**${(product ** (1 / members.length)).toFixed(2)}**`);
    printRow([`**Geometric mean, ${folder}**`, ...contenders.map(() => ""), ...means]);
  }
  console.log();
}
