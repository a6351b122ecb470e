/** Runs a program on a machine of its own, so that the heap on the page is never disturbed. */

import { filesByPath } from "../../../../web/js/files.ts";
import { Machine, Move, Progress } from "../../../../web/pkg/ten.js";
import type { Program, SourceFile } from "../../model/program.ts";
import { byteOffset } from "../../runtime/offsets.ts";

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
  /** Why no goal could be tried. */
  readonly problem?: string;
}

const HEAP_BYTES = 64 * 1024 * 1024;
const SLICE_FUEL = 100_000;
/** With the above, hundreds of times what any solution needs. */
const MOST_SLICES = 300;
const LONGEST_FEEDBACK = 300;

/** How `exercise.ten` begins an error that is meant for the reader. */
const FEEDBACK_MARK = "Not yet: ";
/** The global that holds that module while the program runs. */
const CHECKER = "exerciseChecker_";

const encoder = new TextEncoder();

/** Runs the program to its end, and then tries each goal on what it has left in the heap. */
export function judge({ program, goals, exerciseModule }: Attempt): Verdict {
  const checks = [
    { name: "exercise.ten", text: exerciseModule },
    { name: "goals.ten", text: goals },
  ];
  return withMachine([...checks, ...program.files], (machine) => {
    const titles = loadGoals(machine);
    const problem = runProgram(machine, program);
    if (problem) return { goals: titles.map((title) => ({ title, isMet: false })), problem };
    machine.keepVariables();
    return { goals: titles.map((title, number) => ({ title, ...tryGoal(machine, number) })) };
  });
}

/** The step after the first run of the script's line that has `text`, or null if there is none. */
export function stepAfter(program: Program, text: string): number | null {
  const [script] = program.files;
  const at = script?.text.indexOf(text) ?? -1;
  if (!script || at < 0) return null;
  return withMachine(program.files, (machine) => {
    machine.startRecording(script.name, encoder.encode(script.text), encoder.encode(program.input));
    if (!machine.canReplay) return null;
    const lineStart = byteOffset(script.text, script.text.lastIndexOf("\n", at) + 1);
    machine.addBreakpoint(script.name, lineStart, byteOffset(script.text, at + text.length));
    const before = travel(machine, 0, Move.ToBreakpoint);
    return before && travel(machine, before, Move.Over);
  });
}

function withMachine<Result>(
  files: readonly SourceFile[],
  work: (machine: Machine) => Result,
): Result {
  const byPath = filesByPath((path) => files.find(({ name }) => name === path)?.text);
  const machine = new Machine(byPath, HEAP_BYTES, 0n, true);
  try {
    return work(machine);
  } finally {
    machine.free();
  }
}

/** Gives their titles. */
function loadGoals(machine: Machine): string[] {
  machine.startEntry(`def ${CHECKER}: do require"pro:goals" for require"pro:exercise"`);
  if (machine.run(SLICE_FUEL * MOST_SLICES) === Progress.Failed) throw new Error(errorOf(machine));
  const printed = machine.takeOutput().map(([, bytes]) => new TextDecoder().decode(bytes));
  return printed.join("").trimEnd().split("\n");
}

/** Says what went wrong, if anything did. */
function runProgram(machine: Machine, { files: [script], input }: Program): string | undefined {
  machine.supplyInput(encoder.encode(input));
  machine.endInput();
  machine.startScript(script?.name ?? "", encoder.encode(script?.text), false);
  const progress = runToEnd(machine);
  if (progress === Progress.Finished) return undefined;
  return progress === Progress.Failed
    ? `The program stops at an error: ${errorOf(machine)}`
    : "The program runs for too long to be checked. Does it ever end?";
}

function tryGoal(machine: Machine, number: number): Omit<Goal, "title"> {
  machine.startEntry(`${CHECKER}.try( ${number} )`);
  const progress = runToEnd(machine);
  if (progress === Progress.Finished) return { isMet: true };
  if (progress !== Progress.Failed) {
    machine.stop();
    return { isMet: false, feedback: "Trying this runs for too long. Is there an endless loop?" };
  }
  const message = errorOf(machine);
  const feedback = message.startsWith(FEEDBACK_MARK)
    ? message.slice(FEEDBACK_MARK.length)
    : `Trying this ends in an error: ${message}`;
  return { isMet: false, feedback };
}

function runToEnd(machine: Machine): Progress {
  let progress = Progress.OutOfFuel;
  for (let slice = 0; slice < MOST_SLICES && progress === Progress.OutOfFuel; slice++) {
    progress = machine.run(SLICE_FUEL);
    machine.takeOutput();
  }
  return progress;
}

/** The step at which the journey pauses, or null if the run ends first. */
function travel(machine: Machine, from: number, how: Move): number | null {
  machine.travel(from, how, "");
  for (let slice = 0; slice < MOST_SLICES; slice++) {
    const moment = machine.advanceReplay(SLICE_FUEL);
    if (moment) return moment.state === "paused" ? moment.step : null;
  }
  return null;
}

function errorOf(machine: Machine): string {
  const [{ message }] = machine.report();
  return message.length > LONGEST_FEEDBACK ? `${message.slice(0, LONGEST_FEEDBACK)}…` : message;
}
