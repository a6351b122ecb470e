import { Circle, CircleCheck, RotateCcw } from "lucide-preact";
import type { JSX } from "preact";
import { run } from "../../model/actions.ts";
import { files, type Program, sameProgram } from "../../model/program.ts";
import { Markdown, type OwnLink, TenCode } from "../manual/Markdown.tsx";
import type { Change } from "./changes.ts";
import type { Goal, Verdict } from "./examine.ts";
import { isSolved, standingOf } from "./examiner.ts";
import type { Lesson } from "./format.ts";
import { isAuthoring, isOwn } from "./own-lesson.ts";
import { Quoted } from "./Quoted.tsx";
import { lessonInEditor, openSolution, resetLesson } from "./tour.ts";

interface Props {
  readonly lesson: Lesson;
  /** With the program that it is on, if that may have been edited since. */
  readonly verdict: (Verdict & { readonly program?: Program }) | null;
  readonly ownLink: OwnLink;
}

export function Exercise({ lesson, verdict, ownLink }: Props): JSX.Element {
  const isPreview = isOwn(lesson) && isAuthoring.value;
  const { hint, explanation, changes, solution } = lesson;
  return (
    <div class="exercise" tabIndex={-1} data-solved={(verdict && isSolved(verdict)) || undefined}>
      <h3>Exercise</h3>
      <Markdown text={lesson.task} ownLink={ownLink} />
      <div aria-live={isPreview ? "off" : "polite"}>{verdict && <Goals verdict={verdict} />}</div>
      <div class="exercise-buttons">{!isPreview && <Buttons lesson={lesson} />}</div>
      {hint && (
        <details>
          <summary>Hint</summary>
          <Markdown text={hint} ownLink={ownLink} />
        </details>
      )}
      {(explanation || changes.length > 0) && (
        <details>
          <summary>Solution</summary>
          <Markdown text={explanation} ownLink={ownLink} />
          {changes.map((change) => (
            <ChangeListing change={change} />
          ))}
          {solution && !isPreview && (
            <button type="button" class="button" onClick={() => openSolution(lesson, solution)}>
              Open it in the editor
            </button>
          )}
        </details>
      )}
    </div>
  );
}

function Buttons({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  const isInEditor = lessonInEditor.value === lesson;
  return (
    <>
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
    </>
  );
}

function Goals({ verdict }: { readonly verdict: NonNullable<Props["verdict"]> }): JSX.Element {
  const { program } = verdict;
  const isEdited = program && !sameProgram({ ...program, files: files.value }, program);
  return (
    <>
      <ul class="goals">
        {verdict.goals.map((goal) => (
          <GoalItem goal={goal} />
        ))}
      </ul>
      <p class="verdict">
        <Quoted
          text={isEdited ? "You have edited the program since this check." : standingOf(verdict)}
        />
      </p>
    </>
  );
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
