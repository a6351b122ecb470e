/**
 * Tries a lesson's goals on a program. `lessons/exercise.ten` is the other half.
 *
 * Invariant: the verdict is a function of the program and the goals. Either may be a stranger's,
 * so each run has limits, and nothing that the program does can stand in for a goal being met.
 */

import { type Machine, Progress } from "../../../../web/pkg/ten.js";
import { GOALS_FILE } from "../../model/lesson-files.ts";
import { type Program, textOf } from "../../model/program.ts";
import type { Fault } from "./format.ts";
import { hashOf } from "./hash.ts";
import {
  GOAL_COUNT,
  MOST_SLICES,
  MOST_SLICES_IN_ALL,
  OUTPUT_CHARACTERS,
  SLICE_FUEL,
} from "./limits.ts";
import { withMachine } from "./machine.ts";

export interface Attempt {
  readonly program: Program;
  /** The sources of the lesson's `goals.ten`, and of the module that it is written with. */
  readonly goals: string;
  readonly exerciseModule: string;
}

export interface Goal {
  readonly title: string;
  readonly isMet: boolean;
  /** What is still wrong, with code between backquotes. */
  readonly feedback?: string;
}

export interface Verdict {
  readonly goals: readonly Goal[];
  /** What is wrong with the program, if no goal could be tried on it. */
  readonly problem?: string;
  /** What is wrong with the goals, if they could not be loaded. */
  readonly fault?: Fault;
}

interface Listed {
  readonly title: string;
  /** The program's variables that the goal gives other values. */
  readonly given: readonly string[];
}

const LONGEST_FEEDBACK = 400;
/** The folder of `exercise.ten`, and of the texts that it reads. */
const FOLDER = "(examiner)/";

const encoder = new TextEncoder();

/** Runs the program to its end, and then tries each goal on what it has left in the heap. */
export function judge(attempt: Attempt): Verdict {
  const budget = { slices: MOST_SLICES_IN_ALL };
  return sit(attempt, budget, (sitting) => {
    const listed = sitting.loadGoals();
    if (!Array.isArray(listed)) return { goals: [], fault: listed };
    const problem = sitting.runProgram();
    if (problem) return { goals: listed.map(({ title }) => ({ title, isMet: false })), problem };

    const tryWith = (given: readonly string[], number: number): string | undefined =>
      sit(attempt, budget, (again) => {
        again.loadGoals();
        const problem = again.runProgram(number, given);
        return problem
          ? `With other data in \`${given.join("`, `")}\`: ${problem}`
          : again.try(number);
      });
    const goals = listed.map(({ title, given }, number) => {
      const feedback = given.length > 0 ? tryWith(given, number) : sitting.try(number);
      return feedback === undefined ? { title, isMet: true } : { title, isMet: false, feedback };
    });
    return { goals };
  });
}

function sit<Result>(
  attempt: Attempt,
  budget: { slices: number },
  work: (sitting: Sitting) => Result,
): Result {
  let sitting: Sitting;
  return withMachine(
    (path) => sitting.textAt(path),
    (machine) => {
      sitting = new Sitting(machine, attempt, budget);
      return work(sitting);
    },
  );
}

/** One machine, with the goals loaded and then the program run. */
class Sitting {
  readonly #machine: Machine;
  readonly #attempt: Attempt;
  readonly #budget: { slices: number };
  /** The global that holds the examiner. The program's own variables become globals too. */
  readonly #examiner: string;
  /** What the latest run has printed, and what the program did. */
  #printed = "";
  #output: string | undefined;

  constructor(machine: Machine, attempt: Attempt, budget: { slices: number }) {
    this.#machine = machine;
    this.#attempt = attempt;
    this.#budget = budget;
    const taken = new Set(attempt.program.files[0]?.text.match(/examiner_\d+/g));
    let number = 0;
    while (taken.has(`examiner_${number}`)) number++;
    this.#examiner = `examiner_${number}`;
  }

  textAt(path: string): string | undefined {
    const { program, goals, exerciseModule } = this.#attempt;
    if (path === GOALS_FILE)
      return `def require: ${this.#examiner}().require, def check: require"pro:exercise", ${goals}`;
    // The path starts with the script's own folder, if it has one.
    const [, name] = path.split(FOLDER);
    if (name === undefined) return textOf(path, program.files);
    if (name === "exercise.ten") return exerciseModule;
    if (name === "output.txt") return this.#output;
    return textOf(/^files\/(.*)\.txt$/.exec(name)?.[1] ?? "", program.files);
  }

  loadGoals(): Listed[] | Fault {
    const seed = seedOf(this.#attempt.program);
    this.#enter(`def ${this.#examiner}: ( require"pro:${FOLDER}exercise" ).examiner( ${seed} )`);
    const progress = this.#enter('require"pro:goals"');
    if (progress === Progress.Failed) return this.#fault();
    const fault = (message: string): Fault => ({ file: GOALS_FILE, message });
    if (progress !== Progress.Finished)
      return fault("Loading it takes too long. Does it ever end?");

    this.#enter(`${this.#examiner}().list()`);
    const listed = Array.from(this.#printed.matchAll(/([^\0]*)\0([^\0]*)\0/g), (parts) => ({
      title: shorten(parts[1] ?? ""),
      given: parts[2]?.split(" ").filter((name) => /^\w+$/.test(name)) ?? [],
    }));
    return listed.length > GOAL_COUNT ? fault(`It has more than ${GOAL_COUNT} goals.`) : listed;
  }

  /** Says what went wrong, if anything did. The variables in `given` get their values from a goal. */
  runProgram(goal = 0, given: readonly string[] = []): string | undefined {
    const { files, input } = this.#attempt.program;
    const { name = "", text = "" } = files[0] ?? {};
    const vary = (source: string, variable: string): string =>
      interpose(source, variable, `${this.#examiner}().vary( ${goal}, '${variable}' )`);
    this.#machine.supplyInput(encoder.encode(input));
    this.#machine.endInput();
    this.#machine.startScript(name, encoder.encode(given.reduce(vary, text)), false);
    const progress = this.#runToEnd();
    if (progress === Progress.Failed)
      return `The program stops at an error: ${this.#fault().message}`;
    if (progress !== Progress.Finished)
      return "The program runs for too long to be checked. Does it ever end?";
    this.#output = this.#printed;
    this.#machine.keepVariables();
    return undefined;
  }

  /** Gives the feedback, unless the goal is met. */
  try(goal: number): string | undefined {
    const progress = this.#enter(`${this.#examiner}().try( ${goal} )`);
    if (progress === Progress.Failed) return this.#fault().message;
    if (progress !== Progress.Finished)
      return "Trying this runs for too long. Is there an endless loop?";
    return this.#machine.result(10) === "'met'" ? undefined : "Trying this ends the program.";
  }

  #enter(entry: string): Progress {
    this.#machine.startEntry(entry);
    return this.#runToEnd();
  }

  #runToEnd(): Progress {
    const decoder = new TextDecoder();
    let progress = Progress.OutOfFuel;
    this.#printed = "";
    for (let slice = 0; progress === Progress.OutOfFuel; slice++) {
      if (slice === MOST_SLICES || (slice > 0 && this.#budget.slices-- <= 0)) break;
      progress = this.#machine.run(SLICE_FUEL);
      for (const [stream, bytes] of this.#machine.takeOutput()) {
        const room =
          stream === "stdout" ? Math.max(0, OUTPUT_CHARACTERS - this.#printed.length) : 0;
        this.#printed += decoder.decode(bytes.subarray(0, room), { stream: true });
      }
    }
    if (progress === Progress.OutOfFuel) this.#machine.stop();
    return progress;
  }

  /** The latest failure. One inside `exercise.ten` is put down to the line that called it. */
  #fault(): Fault {
    const [{ message, location }, report] = this.#machine.report();
    const trace = /goals\.ten:(\d+)/.exec(new TextDecoder().decode(report));
    const place =
      location && textOf(location.file, this.#attempt.program.files) !== undefined
        ? location
        : { file: GOALS_FILE, line: trace ? Number(trace[1]) : undefined };
    return { file: place.file, line: place.line, message: shorten(message) };
  }
}

/**
 * Turns the first `def NAME: VALUE` into `def NAME: CALL [] VALUE`, on the same lines. A script
 * that has no such `def` gets one at its start.
 */
function interpose(source: string, name: string, call: string): string {
  const definition = `def[ \\t]+${name}[ \\t]*:`;
  const found = [`^${definition}`, `^(?:[^\`\\n]*,)?[ \\t]*${definition}`]
    .map((pattern) => new RegExp(pattern, "m"))
    .find((pattern) => pattern.test(source));
  return found
    ? source.replace(found, (start) => `${start} ${call} []`)
    : `def ${name}: ${call} [] udf, ${source.replace(/^\ufeff?(#!.*)?/, "")}`;
}

/** A positive Int. */
function seedOf({ files }: Program): number {
  return hashOf(files.map((file) => file.text).join()) >>> 1 || 1;
}

function shorten(text: string): string {
  return text.length > LONGEST_FEEDBACK ? `${text.slice(0, LONGEST_FEEDBACK)}…` : text;
}
