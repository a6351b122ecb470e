import { computed, signal } from "@preact/signals";
import type { JSX } from "preact";
import type { SourceFile, SourceSpan } from "../../model/program.ts";
import { failure, ranProgram } from "../../model/run.ts";
import { assistant } from "../../runtime/client.ts";
import { jumpTo } from "../editor/Editor.tsx";
import { WithCode } from "../editor/WithCode.tsx";

interface Warning {
  readonly span: SourceSpan;
  readonly line: number;
  /** The message and the hint. */
  readonly text: string;
}

/** The editor marks them all. */
const MOST_WARNINGS = 5;

const warnings = signal<readonly Warning[]>([]);
let checkedFiles: readonly SourceFile[] | undefined;

/** Looks for warnings in each program that runs. */
export function followWarnings(): void {
  ranProgram.subscribe(async (program) => {
    // Typed input makes a new program of the same files.
    if (program?.files === checkedFiles) return;
    checkedFiles = program?.files;
    warnings.value = [];
    const found = await Promise.all(sourcesInUse(program?.files ?? []).map(warningsOf));
    if (program?.files === checkedFiles) warnings.value = found.flat();
  });
}

/** Each only once, and not the one that the run's error has already given as its cause. */
export const unsaidWarnings = computed(() => {
  const { hint = "", isBeforeStart } = failure.value ?? {};
  return warnings.value.filter(
    ({ text }, at, all) =>
      !isBeforeStart && !hint.includes(text) && all.findIndex((it) => it.text === text) === at,
  );
});

/** The likely mistakes in the program that ran. They stay in view above its output. */
export function Warnings({ warnings }: { warnings: readonly Warning[] }): JSX.Element {
  const script = ranProgram.value?.files[0]?.name;
  const more = warnings.length - MOST_WARNINGS;
  return (
    <div class="output-warnings">
      {warnings.slice(0, MOST_WARNINGS).map(({ span, line, text }) => (
        <p key={text}>
          <button type="button" class="link" onClick={() => jumpTo(span)}>
            Warning, {span.file === script ? "" : `${span.file} `}line {line}
          </button>
          : <WithCode text={text} />
          {"\n"}
        </p>
      ))}
      {more > 0 && <p>The editor marks {more} more.</p>}
    </div>
  );
}

/** The script, and the modules that some file names. */
function sourcesInUse(files: readonly SourceFile[]): SourceFile[] {
  return files.filter(({ name }, at) => {
    const stem = /([^/]*)\.ten$/.exec(name)?.[1];
    const isNamed = ({ text }: SourceFile): boolean =>
      text.includes(`:${stem}"`) || text.includes(`/${stem}"`);
    return at === 0 || (stem !== undefined && files.some(isNamed));
  });
}

async function warningsOf({ name, text: source }: SourceFile): Promise<Warning[]> {
  const problems = await assistant.request("diagnose", source).catch(() => []);
  return problems
    .filter(({ severity }) => severity === "warning")
    .map(({ from, to, message, hint }) => ({
      span: { file: name, from, to },
      line: source.slice(0, from).split("\n").length,
      text: `${message}. ${hint ?? ""}`.trimEnd(),
    }));
}
