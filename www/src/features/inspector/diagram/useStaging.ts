/** Turns a graph into a scene that suits an element's size, and keeps the stage for as long as it does. */

import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useState } from "preact/hooks";
import type { Graph, ObjectId } from "../data.ts";
import type { Finding } from "../finding.ts";
import { roomIn } from "./camera.ts";
import { type Size, unionOf } from "./geometry.ts";
import type { Scene, Stage, StageOptions } from "./scene.ts";
import { sightsOf } from "./sights.ts";
import { loadStage, type StageKind } from "./stages.ts";

/** It can outlive the component, so that places last while another view is open. */
export interface StageMemory {
  stage?: Stage | undefined;
  outlook?: Graph | undefined;
  setting?: readonly unknown[];
  foremost?: ObjectId | undefined;
}

export interface Brief {
  readonly graph: Graph;
  readonly withIndexes: boolean;
  /** A later heap of the same run. The stage lays that out first, so that nothing has to make way. */
  readonly outlook?: Graph | undefined;
  readonly allCalls: boolean;
  readonly excerpt: StageOptions["excerpt"];
  readonly selected: Finding | undefined;
  /** When any of these changes, everything is laid out afresh. */
  readonly setting: readonly unknown[];
}

export interface Staged {
  readonly scene: Scene;
  readonly window: Size;
}

/** Undefined until the element has a size and the stage's code has come, or "failed" if it cannot. */
export function useStaging(
  frame: RefObject<HTMLElement | null>,
  memory: StageMemory,
  { graph, outlook, withIndexes, allCalls, excerpt, selected, setting }: Brief,
): Staged | "failed" | undefined {
  const window = useSize(frame);
  const [loaded, setLoaded] = useState<{ withIndexes: boolean; Kind?: StageKind }>();
  useEffect(() => {
    let isWanted = true;
    loadStage(withIndexes)
      .catch(() => undefined)
      .then((Kind) => isWanted && setLoaded({ withIndexes, Kind }));
    return () => {
      isWanted = false;
    };
  }, [withIndexes]);

  const Kind = loaded?.withIndexes === withIndexes ? loaded.Kind : undefined;
  const room = window && roomIn(window);
  // A step's story takes some height, which is no reason to move anything.
  const roomClass = room && Math.round(room.width / 50);
  const last = useMemo<{ scene?: Scene }>(() => ({}), []);
  useMemo(() => {
    if (!room || !Kind) return;
    const all = [...setting, Kind, roomClass];
    if (all.some((part, at) => part !== memory.setting?.[at])) {
      Object.assign(memory, { setting: all, stage: undefined, foremost: undefined });
    }
    if (!memory.stage) {
      memory.stage = new Kind({ excerpt });
      memory.outlook = undefined;
    }
    if (outlook && outlook !== memory.outlook) memory.stage.arrange(outlook, room);
    memory.outlook = outlook ?? memory.outlook;
    last.scene = memory.stage.arrange(graph, room, allCalls);

    // If a selection is too far from what it refers to for both to be seen, that is brought nearer.
    const isTogether = (scene: Scene): boolean => {
      const { width, height } = unionOf(sightsOf(scene, selected).slice(0, 2));
      return width <= room.width && height <= room.height;
    };
    const foremost = selected?.object?.id;
    if (foremost === memory.foremost || isTogether(last.scene)) return;
    memory.foremost = foremost;
    const stage = new Kind({ excerpt, foremost });
    const scene = stage.arrange(graph, room, allCalls);
    if (!isTogether(scene)) return;
    memory.stage = stage;
    last.scene = scene;
  }, [graph, allCalls, Kind, roomClass, selected?.object?.id, ...setting]);

  if (loaded?.withIndexes === withIndexes && !Kind) return "failed";
  return window && last.scene && { scene: last.scene, window };
}

export function useSize(element: RefObject<HTMLElement | null>): Size | undefined {
  const [size, setSize] = useState<Size>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => {
      const { width = 0, height = 0 } = entry?.contentRect ?? {};
      if (width > 0 && height > 0) setSize({ width, height });
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return size;
}
