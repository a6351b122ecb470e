import type { JSX } from "preact";
import { run } from "../../model/actions.ts";
import { lesson, manualPlace } from "../../model/layout.ts";
import { MAIN_FILE } from "../../model/program.ts";
import { MenuItem } from "../../ui/Menu.tsx";
import { openProgram } from "../drafts/open-program.ts";
import catalogue from "./catalogue.json";

interface Example {
  readonly title: string;
  readonly about: string;
  /** The script, then its modules. */
  readonly files: readonly string[];
  /** All of its input. */
  readonly input?: string;
}

const sources = import.meta.glob<string>(["./**/*.ten", "./*/*.json"], {
  query: "?raw",
  import: "default",
  eager: true,
});

export function ExampleList(): JSX.Element {
  return (
    <div class="example-list">
      {catalogue.map(({ heading, examples }) => (
        <div key={heading}>
          <p class="menu-heading">{heading}</p>
          {examples.map((example) => (
            <MenuItem
              key={example.title}
              label={example.title}
              detail={example.about}
              onSelect={() => open(example)}
            />
          ))}
        </div>
      ))}
    </div>
  );
}

function open({ title, files: paths, input = "" }: Example): void {
  const files = paths.map((path, index) => ({
    name: index === 0 ? MAIN_FILE : path.slice(path.lastIndexOf("/") + 1),
    text: sources[`./${path}`] ?? "",
  }));
  lesson.value = null;
  manualPlace.value = null;
  openProgram({ files, input, inputEnds: input !== "" }, { title });
  run({ preview: true });
}
