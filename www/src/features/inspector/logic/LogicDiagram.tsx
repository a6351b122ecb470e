import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { lesson, narrow } from "../../../model/layout.ts";
import type { Change, LogicState } from "../data.ts";
import { Canvas } from "../diagram/Canvas.tsx";
import { roomIn } from "../diagram/camera.ts";
import type { Cell } from "../diagram/card.ts";
import { Toolbar } from "../diagram/Toolbar.tsx";
import { newShot } from "../diagram/useCamera.ts";
import { useSize } from "../diagram/useStaging.ts";
import type { Finding } from "../finding.ts";
import { chosenPart, FOLDED, foldAll, folding, type Part, unfold } from "./folding.ts";
import type { Palette } from "./rows.ts";
import { sceneOf } from "./scene.ts";
import { blockName } from "./words.ts";

interface Props {
  readonly state: LogicState;
  /** With what is pointed at, or else chosen. */
  readonly onDescribe: (finding: Finding | undefined) => void;
}

const SERIES = 7;
const PAGE_SERIES = "series-8";

/** A clause keeps its colour from step to step. */
function newPalette(): Palette {
  const numbers = new Map<string, number>();
  return (block) => {
    if (!block || block.kind === "page") return PAGE_SERIES;
    const name = blockName(block);
    if (!numbers.has(name)) numbers.set(name, (numbers.size % SERIES) + 1);
    return `series-${numbers.get(name)}`;
  };
}

/** A query's stacks, with arrows into the cells of its clauses and pages. */
export function LogicDiagram({ state, onDescribe }: Props): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const window = useSize(frame);
  const [shot, palette] = useMemo(() => [newShot(), newPalette()] as const, [state.id]);
  const scene = useMemo(() => window && sceneOf(state, roomIn(window), palette), [state, window]);
  const changes = useMemo(
    () =>
      state.query?.changed.map(
        (variable): Change => ({ variable, depth: undefined, object: undefined, slot: undefined }),
      ),
    [state],
  );
  const [pointedAt, setPointedAt] = useState<Finding>();
  /** The same part in this step's scene, whose words are up to date. */
  const present = (finding: Finding | undefined): Finding | undefined => {
    const own = finding?.note?.tags[0];
    if (!scene || !own) return finding;
    return scene.cards.flatMap(({ cells }) => cells).find(({ tags }) => tags?.[0] === own)?.finding;
  };
  const [selected, hovered] = [present(chosenPart.value), present(pointedAt)];
  useEffect(() => onDescribe(hovered ?? selected), [hovered, selected]);

  function onChoose(cell: Cell | undefined): void {
    const part: Part | undefined = cell?.finding;
    if (!part?.unfolds) chosenPart.value = part;
    else unfold(part.unfolds);
    if (part?.unfolds) setPointedAt(undefined);
  }

  return (
    <div class="diagram logic">
      <div class="frame" ref={frame} />
      {scene && window ? (
        <Canvas
          label={state.query ? "Frames, choices and cells" : "Clauses and their cells"}
          {...{ scene, window, selected, hovered, changes, onChoose }}
          framing={{
            shot,
            subject: state.id,
            staysLegible: Boolean(lesson.value) && !narrow.value,
          }}
          onHover={setPointedAt}
          tools={(operator, drawing) => (
            <Toolbar {...{ operator, drawing }}>
              {folding.value !== FOLDED && (
                <button type="button" class="button quiet" onClick={foldAll}>
                  Fold
                </button>
              )}
            </Toolbar>
          )}
        />
      ) : (
        <div class="diagram-tools" />
      )}
    </div>
  );
}
