import { Circle, CircleCheck, RotateCcw } from "lucide-preact";
import type { JSX } from "preact";
import { run } from "../../model/actions.ts";
import { files, sameProgram } from "../../model/program.ts";
import { Markdown, type OwnLink, TenCode } from "../manual/Markdown.tsx";
import type { Change } from "./changes.ts";
import type { Goal } from "./examine.ts";
import type { Lesson } from "./format.ts";
import { Quoted } from "./Quoted.tsx";
import {
  isSolved,
  type Judgement,
  judgement,
  lessonInEditor,
  openSolution,
  resetLesson,
  standingOf,
} from "./tour.ts";

interface Props {
  readonly lesson: Lesson;
  readonly ownLink: OwnLink;
}

export function Exercise({ lesson, ownLink }: Props): JSX.Element {
  const isInEditor = lessonInEditor.value === lesson;
  const verdict = isInEditor && judgement.value?.lesson === lesson ? judgement.value : null;
  return (
    <div class="exercise" tabIndex={-1} data-solved={(verdict && isSolved(verdict)) || undefined}>
      <h3>Exercise</h3>
      <Markdown text={lesson.task} ownLink={ownLink} />
      <div aria-live="polite">{verdict && <Goals verdict={verdict} />}</div>
      <div class="exercise-buttons">
        <button type="button" class="button" disabled={!isInEditor} onClick={() => run()}>
          Check my answer
        </button>
        <button
          type="button"
          class="button quiet"
          title="Go back to the lesson's program. Yours is kept in Drafts."
          onClick={() => resetLesson(lesson)}
        >
          <RotateCcw />
          Reset
        </button>
      </div>
      <details>
        <summary>Hint</summary>
        <Markdown text={lesson.hint} />
      </details>
      <details>
        <summary>Solution</summary>
        <Markdown text={lesson.explanation} />
        {lesson.changes.map((change) => (
          <ChangeListing key={change.join()} change={change} />
        ))}
        <button type="button" class="button" onClick={() => openSolution(lesson)}>
          Open it in the editor
        </button>
      </details>
    </div>
  );
}

function Goals({ verdict }: { readonly verdict: Judgement }): JSX.Element {
  return (
    <>
      <ul class="goals">
        {verdict.goals.map((goal) => (
          <GoalItem key={goal.title} goal={goal} />
        ))}
      </ul>
      <p class="verdict">
        <Quoted text={summaryOf(verdict)} />
      </p>
    </>
  );
}

function summaryOf(verdict: Judgement): string {
  const isEdited = !sameProgram({ ...verdict.program, files: files.value }, verdict.program);
  if (isEdited) return "You have edited the program since this check.";
  return verdict.problem ?? standingOf(verdict);
}

function GoalItem({ goal: { title, isMet, feedback } }: { readonly goal: Goal }): JSX.Element {
  return (
    <li data-met={isMet || undefined}>
      {isMet ? <CircleCheck /> : <Circle />}
      <span>
        <span class="visually-hidden">{isMet ? "Met: " : "Not met: "}</span>
        <Quoted text={title} />
        {feedback && (
          <span class="feedback">
            <Quoted text={feedback} />
          </span>
        )}
      </span>
    </li>
  );
}

function ChangeListing({ change }: { readonly change: Change }): JSX.Element {
  return (
    <pre class="change">
      {change.map((line) => {
        const Line = line.startsWith("+") ? "ins" : line.startsWith("-") ? "del" : "span";
        return (
          <Line>
            <TenCode source={line.slice(1) || " "} />
          </Line>
        );
      })}
    </pre>
  );
}
