import "./author.css";
import { CircleCheck, CircleX, Crosshair, Flag, GraduationCap, LoaderCircle } from "lucide-preact";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { manualPlace } from "../../../model/layout.ts";
import { SOLUTION_FILE } from "../../../model/lesson-files.ts";
import { saveNow } from "../../drafts/autosave.ts";
import { type Reading, reader } from "../../inspector/reading.ts";
import type { Verdict } from "../examine.ts";
import { isSolved } from "../examiner.ts";
import { Faults } from "../Faults.tsx";
import type { Lesson } from "../format.ts";
import { LessonText } from "../LessonPage.tsx";
import { Quoted } from "../Quoted.tsx";
import { resetLesson } from "../tour.ts";
import { useFocusIfLost } from "../useFocusIfLost.ts";
import { insertLink, openOnThisView } from "./pointing.ts";
import { type Review, review } from "./review.ts";

/** The checks wait for a pause in the typing. */
const DELAY_MILLISECONDS = 400;

/** The author's tools and checks, above the lesson as a student will see it. */
export function AuthorPage({ lesson }: { readonly lesson: Lesson }): JSX.Element {
  const page = useFocusIfLost();
  const latest = useReview(lesson);
  const goalsFault = latest?.starter.fault ? [latest.starter.fault] : [];
  function tryIt(): void {
    saveNow();
    resetLesson(lesson, "lesson");
  }
  return (
    <>
      <div class="author-tools">
        <Tool
          icon={<Crosshair />}
          label="Insert link"
          title="Put a link to the present view, step and selection at the cursor in lesson.md"
          onPress={() => insertLink(lesson)}
        />
        <Tool
          icon={<Flag />}
          label="Open here"
          title="Make the lesson open on the present view, step and selection"
          onPress={() => openOnThisView(lesson)}
        />
        <Tool
          icon={<GraduationCap />}
          label="Try it"
          title="Open the lesson as a student gets it. Your copy is kept in Drafts."
          onPress={tryIt}
        />
      </div>
      <div class="lesson-page" ref={page} tabIndex={-1}>
        <section class="author-checks" aria-label="Checks" aria-busy={latest?.lesson !== lesson}>
          <ul class="goals" aria-live="polite">
            <Check outcome={latest && onStarter(latest.starter)} />
            <Check outcome={latest && onSolution(latest)} />
          </ul>
          <Faults
            faults={[...lesson.faults, ...goalsFault, ...(latest?.doubts ?? [])]}
            isEditable
          />
          <button
            type="button"
            class="link"
            onClick={() => {
              manualPlace.value = "lessons#writing-a-lesson";
            }}
          >
            How to write a lesson
          </button>
        </section>
        <LessonText lesson={lesson} verdict={latest?.starter ?? null} />
      </div>
    </>
  );
}

function useReview(lesson: Lesson): Review | undefined {
  const [reading, setReading] = useState<Reading<Review>>();
  const ask = useMemo(() => reader(setReading), []);
  useEffect(() => {
    const timer = setTimeout(() => ask(() => review(lesson)), DELAY_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [lesson]);
  return reading?.answer;
}

interface Outcome {
  readonly isGood: boolean;
  readonly text: string;
  readonly detail?: string | undefined;
}

function onStarter(verdict: Verdict): Outcome {
  const { goals, problem, fault } = verdict;
  if (fault) return { isGood: false, text: "The goals do not load." };
  if (goals.length === 0)
    return { isGood: false, text: "There are no goals yet.", detail: problem };
  if (isSolved(verdict)) return { isGood: false, text: "The starter already meets every goal." };
  const unmet = goals.filter((goal) => !goal.isMet).length;
  const text = `The starter fails, as it should: ${unmet} of ${goals.length} unmet.`;
  return { isGood: true, text, detail: problem };
}

function onSolution({ lesson, solution }: Review): Outcome {
  if (!solution && lesson.changes.length > 0)
    return { isGood: false, text: "The solution does not fit the starter." };
  if (!solution) {
    const detail = `Add a file \`${SOLUTION_FILE}\`, or a \`diff\` fence under \`## Solution\`.`;
    return { isGood: false, text: "There is no solution to check.", detail };
  }
  if (solution.goals.length === 0)
    return { isGood: false, text: "The solution has no goals to meet." };
  if (isSolved(solution)) return { isGood: true, text: "The solution passes." };
  const unmet = solution.goals.find((goal) => !goal.isMet);
  const detail = solution.problem ?? (unmet && `${unmet.title}: ${unmet.feedback}`);
  return { isGood: false, text: "The solution does not pass.", detail };
}

function Check({ outcome }: { readonly outcome: Outcome | undefined }): JSX.Element {
  const Icon = outcome ? (outcome.isGood ? CircleCheck : CircleX) : LoaderCircle;
  return (
    <li data-met={outcome?.isGood}>
      <Icon />
      <span>
        {outcome?.text ?? "Checking…"}
        {outcome?.detail && (
          <span class="feedback">
            <Quoted text={outcome.detail} />
          </span>
        )}
      </span>
    </li>
  );
}

interface ToolProps {
  readonly icon: ComponentChildren;
  readonly label: string;
  readonly title: string;
  readonly onPress: () => void;
}

function Tool({ icon, label, title, onPress }: ToolProps): JSX.Element {
  return (
    <button type="button" class="button quiet" title={title} onClick={onPress}>
      {icon}
      {label}
    </button>
  );
}
