import "./export.css";
import { Download } from "lucide-preact";
import type { JSX } from "preact";
import { showProblem } from "../../../model/messages.ts";

interface Props {
  /** Of the file, without its extension. */
  readonly name: string;
  /** What the picture shows. It goes into the file. */
  readonly title: string;
  /** Whether the buttons' names need the title, to tell them from those of another picture. */
  readonly isOneOfMany?: boolean;
  readonly picture: () => Element | null;
}

const FORMATS = ["SVG", "PNG"] as const;

/** Saves a picture for slides, in the current theme. */
export function ExportButtons({ name, title, isOneOfMany, picture }: Props): JSX.Element {
  async function onExport(format: (typeof FORMATS)[number]): Promise<void> {
    try {
      const { save } = await import("./save.ts");
      const element = picture();
      if (element) await save(element, { name, title, format });
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      showProblem("file", `The picture could not be saved (${reason}).`);
    }
  }
  return (
    <span class="export-buttons">
      <Download aria-hidden="true" />
      {FORMATS.map((format) => {
        const label = `Export as ${format}${isOneOfMany ? `: ${title}` : ""}`;
        return (
          <button
            key={format}
            type="button"
            class="button quiet"
            title={label}
            aria-label={label}
            onClick={() => onExport(format)}
          >
            {format}
          </button>
        );
      })}
    </span>
  );
}
