import { IndexStage } from "./indexes/stage.ts";
import type { Stage, StageOptions } from "./scene.ts";

export type StageKind = new (options: StageOptions) => Stage;

/** The stage for structure brings a layout library, so it is fetched when it is first wanted. */
export async function loadStage(withIndexes: boolean): Promise<StageKind> {
  return withIndexes ? IndexStage : (await import("./structure/stage.ts")).StructureStage;
}
