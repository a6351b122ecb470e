/** Checks a lesson for its author: its starter, its solution, and where its links lead. */

import { TEXT_FILE } from "../../../model/lesson-files.ts";
import { VIEWS } from "../../inspector/views.ts";
import type { Verdict } from "../examine.ts";
import { examiner, verdictOn } from "../examiner.ts";
import { type Fault, type Lesson, SIGHT_FIELDS } from "../format.ts";

export interface Review {
  readonly lesson: Lesson;
  readonly starter: Verdict;
  readonly solution?: Verdict | undefined;
  /** Of its links and its heading. A student is not told of these, since the lesson still works. */
  readonly doubts: readonly Fault[];
}

export async function review(lesson: Lesson): Promise<Review> {
  const starter = await verdictOn(lesson.program, lesson.goals);
  const solution = lesson.solution && (await verdictOn(lesson.solution, lesson.goals));
  const doubts: Fault[] = [];
  for (const { sight, line } of lesson.pointings) {
    for (const [field, value] of Object.entries(sight)) {
      const message = await doubtOf(field, value, lesson);
      if (message) doubts.push({ file: TEXT_FILE, line, message });
    }
  }
  return { lesson, starter, solution, doubts };
}

async function doubtOf(field: string, value: string, { program }: Lesson): Promise<string | false> {
  const [script = { name: "", text: "" }] = program.files;
  const listed = (names: string[]): string => `\`${names.join("`, `")}\``;
  switch (field) {
    case "view": {
      const views = VIEWS.map(({ id }) => id);
      return !views.includes(value) && `There is no view \`${value}\`. Try ${listed(views)}.`;
    }
    case "select": {
      const variable = /^(?:index of )?(?!index \d)([A-Za-z_]\w*)/.exec(value)?.[1];
      const isKnown = program.files.some(({ text }) => text.split(/\W+/).includes(variable ?? ""));
      return variable !== undefined && !isKnown && `The program has no variable \`${variable}\`.`;
    }
    case "after": {
      if (!script.text.includes(value)) return `No line of \`${script.name}\` has \`${value}\`.`;
      const step = await examiner.request("stepAfter", { program, text: value }).catch(() => null);
      return (
        step === null &&
        `The run does not pause after \`${value}\`. For its end, leave \`after\` out.`
      );
    }
    default:
      return (
        !SIGHT_FIELDS.includes(field) &&
        `\`${field}\` means nothing here. Try ${listed(SIGHT_FIELDS)}.`
      );
  }
}
