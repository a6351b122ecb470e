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
  console.log(`| ${cells.join(" | ")} |`);
}

/**
 * A row for each program, with the first contender's figure as a ratio of each other's, and a mean for each folder.
 * @param {object} table
 * @param {string} table.title
 * @param {string[]} table.contenders
 * @param {import("./programs.js").Program[]} table.programs
 * @param {(program: import("./programs.js").Program) => Promise<number[]>} table.measure A figure for each contender.
 */
export async function printComparison({ title, contenders, programs, measure }) {
  const [ours, ...peers] = contenders;
  printHead(title, ["Program", ...contenders, ...peers.map((peer) => `${ours} / ${peer}`)]);
  for (const folder of new Set(programs.map((program) => program.folder))) {
    const members = programs.filter((program) => program.folder === folder);
    let products = peers.map(() => 1);
    for (const program of members) {
      const [own = NaN, ...others] = await measure(program);
      const ratios = others.map((other) => own / other);
      products = products.map((product, peer) => product * (ratios[peer] ?? NaN));
      const figures = [own, ...others].map((figure) => figure.toFixed(0));
      printRow([program.name, ...figures, ...ratios.map((ratio) => ratio.toFixed(2))]);
    }
    const means = products.map((product) => `**${(product ** (1 / members.length)).toFixed(2)}**`);
    printRow([`**Geometric mean, ${folder}**`, ...contenders.map(() => ""), ...means]);
  }
  console.log();
}
