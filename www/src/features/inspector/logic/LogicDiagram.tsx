import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { step } from "../../../model/inspection.ts";
import { lesson, narrow } from "../../../model/layout.ts";
import type { Change, LogicState } from "../data.ts";
import { Canvas } from "../diagram/Canvas.tsx";
import { heightFor, roomIn } from "../diagram/camera.ts";
import type { Cell } from "../diagram/card.ts";
import { Toolbar } from "../diagram/Toolbar.tsx";
import { newShot } from "../diagram/useCamera.ts";
import { useSize } from "../diagram/useStaging.ts";
import type { Finding } from "../finding.ts";
import { figure } from "../format.ts";
import { chosenPart, FOLDED, foldAll, folding, type Part, unfold } from "./folding.ts";
import type { Palette } from "./rows.ts";
import { sceneOf } from "./scene.ts";
import { blockName } from "./words.ts";

interface Props {
  readonly state: LogicState;
  /** It takes its height from the picture, and has no tools. */
  readonly isWhole?: boolean;
  /** It has a choice of its own, and unfolds nothing. */
  readonly isPinned?: boolean;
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
export function LogicDiagram({ state, isWhole, isPinned, onDescribe }: Props): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const room = useSize(frame);
  const [shot, palette] = useMemo(() => [newShot(), newPalette()] as const, [state.id]);
  const scene = useMemo(
    () => room && sceneOf(state, roomIn(isWhole ? { ...room, height: 0 } : room), palette),
    [state, room],
  );
  const window = useMemo(
    () => (isWhole && room && scene ? { ...room, height: heightFor(scene, room.width) } : room),
    [scene],
  );
  const chosen = useMemo(() => (isPinned ? signal<Part | undefined>(undefined) : chosenPart), []);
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
  const [selected, hovered] = [present(chosen.value), present(pointedAt)];
  useEffect(() => onDescribe(hovered ?? selected), [hovered, selected]);

  function onChoose(cell: Cell | undefined): void {
    const part: Part | undefined = cell?.finding;
    if (!part?.unfolds) chosen.value = part;
    else if (!isPinned) unfold(part.unfolds);
    if (part?.unfolds) setPointedAt(undefined);
  }

  const label = state.query ? "Frames, choices and cells" : "Clauses and their cells";
  return (
    <div class="diagram logic" style={isWhole ? { height: `${window?.height ?? 0}px` } : {}}>
      <div class="frame" ref={frame} />
      {scene && window ? (
        <Canvas
          label={isPinned ? `Pinned: ${label}` : label}
          {...{ scene, window, selected, hovered, changes, onChoose }}
          framing={{
            shot,
            subject: isWhole ? window.height : state.id,
            staysLegible: Boolean(lesson.value) && !narrow.value,
          }}
          focus={
            state.query && !isPinned && step.value !== null
              ? `frame ${figure(state.query.runningFrame)}`
              : undefined
          }
          onHover={setPointedAt}
          tools={(operator, drawing) =>
            !isWhole && (
              <Toolbar {...{ operator, drawing }}>
                {!isPinned && folding.value !== FOLDED && (
                  <button type="button" class="button quiet" onClick={foldAll}>
                    Fold
                  </button>
                )}
              </Toolbar>
            )
          }
        />
      ) : (
        <div class="diagram-tools" />
      )}
    </div>
  );
}
