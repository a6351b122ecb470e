import { flextree } from "d3-flextree";
import type { JSX } from "preact";
import type { PictureNode } from "../data.ts";
import { clip, codeWidth, smallWidth } from "../diagram/card.ts";
import { count, printable } from "../format.ts";

interface Props {
  readonly nodes: readonly PictureNode[];
  /** The way to this key stands out. */
  readonly sought: string | undefined;
}

interface Branch {
  readonly number: number;
  /** Absent for the room of a child that is missing. */
  readonly node?: PictureNode;
  readonly children: readonly Branch[];
}

const BOX = { height: 38, gap: 10 };
const LEVEL_GAP = 22;

/** The classes from left to right, with the key that each transition adds. */
export function TransitionTree({ nodes, sought }: Props): JSX.Element {
  const keyOf = ({ node }: Branch): string => clip(node?.key ?? "", 14);
  const usersOf = ({ node }: Branch): string =>
    node?.records ? count(node.records, "record") : "";
  const widthOf = (branch: Branch): number => Math.max(32, smallWidth(usersOf(branch)) + 12);
  const isFork = ({ node }: Branch): boolean =>
    nodes.filter(({ parent }) => parent === node?.parent).length > 1;
  const lead = (branch: Branch): number =>
    branch.number > 0 ? codeWidth(keyOf(branch)) + (isFork(branch) ? 32 : 14) : 0;
  const placed = placeTree(nodes, false, (it) => [BOX.height + BOX.gap, lead(it) + widthOf(it)]);
  const top = Math.min(...placed.map(({ x }) => x)) - BOX.height / 2 - 1;
  const boxes = placed.map(({ data, x, y, parent }) => ({
    data,
    left: y + lead(data) + 1,
    width: widthOf(data),
    middle: x - top,
    from: { x: y + 1, y: (parent?.x ?? x) - top },
  }));
  const said = nodes.map(({ parent, key, records }, number) => {
    const origin =
      parent === undefined ? "is empty" : `adds ${printable(key ?? "")} to class ${parent}`;
    return `Class ${number} ${origin}${records > 0 ? `, and has ${count(records, "record")}` : ""}.`;
  });
  return (
    <svg
      class="node-tree"
      role="img"
      aria-label={`The tree of transitions. ${said.join(" ")}`}
      width={Math.max(...boxes.map(({ left, width }) => left + width)) + 1}
      height={Math.max(...boxes.map(({ middle }) => middle)) + BOX.height / 2 + 1}
    >
      {boxes.map(({ data, left, width, middle, from }) => {
        const { records = 0, key } = data.node ?? {};
        const [bend, centre] = [from.x + 11, left + width / 2];
        const curve = `C${bend} ${from.y} ${bend} ${middle} ${from.x + 22} ${middle}`;
        return (
          <g
            key={data.number}
            class={`${records > 0 ? "used" : ""} ${key === sought ? "sought" : ""}`}
          >
            {data.number > 0 && (
              <>
                <path d={`M${from.x} ${from.y}${curve}H${left - 1}m-6-4l6 4-6 4`} />
                <text class="key" x={left - 8 - codeWidth(keyOf(data)) / 2} y={middle - 6}>
                  {keyOf(data)}
                </text>
              </>
            )}
            <rect x={left} y={middle - BOX.height / 2} width={width} height={BOX.height} rx="6" />
            <text class="name" x={centre} y={middle + (records > 0 ? -3 : 4)}>
              C{data.number}
            </text>
            {records > 0 && (
              <text x={centre} y={middle + 12}>
                {usersOf(data)}
              </text>
            )}
          </g>
        );
      })}
    </svg>
  );
}

/** From the root down, with the nodes that a search visits marked. */
export function BalancedTree({ nodes, sought }: Props): JSX.Element {
  const texts = ({ node }: Branch): string[] =>
    [node?.key, node?.value].map((it) => clip(it ?? "", 10));
  const widthOf = (branch: Branch): number =>
    Math.max(smallWidth("nil"), ...texts(branch).map(codeWidth)) + 16;
  const placed = placeTree(nodes, true, (it) => [widthOf(it) + BOX.gap, BOX.height + LEVEL_GAP]);
  const left = Math.min(...placed.map(({ data, x }) => x - widthOf(data) / 2)) - 1;
  const path = placed.find(({ data }) => data.node?.key === sought)?.ancestors() ?? [];
  const said = nodes.map(({ parent, key = "", isRight }) => {
    const above = nodes[parent ?? -1]?.key;
    return printable(
      `${key} is ${above ? `${isRight ? "right" : "left"} of ${above}` : "the root"}.`,
    );
  });
  return (
    <svg
      class="node-tree"
      role="img"
      aria-label={`The first record's tree. ${said.join(" ")}`}
      width={Math.max(...placed.map(({ data, x }) => x + widthOf(data) / 2)) - left + 1}
      height={Math.max(...placed.map(({ y }) => y)) + BOX.height + 2}
    >
      {placed.map((branch) => {
        const { data, parent } = branch;
        const [x, y, width] = [branch.x - left, branch.y + 1, widthOf(data)];
        const [key, value] = texts(data);
        const start = parent && parent.x - left + (data.node?.isRight ? 8 : -8);
        const bend = y - LEVEL_GAP / 2;
        return (
          <g key={data.number} class={path.includes(branch) ? "used sought" : ""}>
            {parent && (
              <path d={`M${start} ${y - LEVEL_GAP}C${start} ${bend} ${x} ${bend} ${x} ${y}`} />
            )}
            <rect x={x - width / 2} y={y} {...{ width }} height={BOX.height} rx="6" />
            <text class="key" x={x} y={y + 16}>
              {key}
            </text>
            <text class="value" x={x} y={y + 31}>
              {value}
            </text>
          </g>
        );
      })}
    </svg>
  );
}

/** `sizeOf` gives a node's size across the tree and down it, as `x` and `y` are. */
function placeTree(
  nodes: readonly PictureNode[],
  hasSides: boolean,
  sizeOf: (branch: Branch) => [number, number],
) {
  const grow = (number: number): Branch => {
    const children = nodes.flatMap(({ parent }, child) => (parent === number ? grow(child) : []));
    // The middle key is rounded to the right, so an only child is always on the left.
    if (hasSides && children.length === 1) children.push({ number: -1, children: [] });
    return { number, node: nodes[number], children };
  };
  const layout = flextree<Branch>({ nodeSize: ({ data }) => sizeOf(data) });
  return layout(layout.hierarchy(grow(0))).nodes.filter(({ data }) => data.node);
}
