/** The run's state machine and its commands, on the real worker code but with no browser. */

import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import {
  connect,
  evaluate,
  forgetRun,
  run,
  seek,
  stop,
  supplyInput,
} from "../../www/src/model/actions.ts";
import { banners } from "../../www/src/model/messages.ts";
import { moveForward, play, stepBack, stepsPerSecond, toEvent } from "../../www/src/model/moves.ts";
import { files, script } from "../../www/src/model/program.ts";
import { phase, replayedOutput, runState } from "../../www/src/model/run.ts";
import { IDLE, transition } from "../../www/src/model/run-state.ts";
import { blocks, tail } from "../../www/src/model/transcript.ts";
import "../../www/src/runtime/paused.worker.ts";
import { answer } from "../../www/src/runtime/serve.ts";
import { session } from "../../www/src/runtime/session.ts";
import { seededRandom } from "./support/random.ts";

const COUNTS = "show( 1 )\nshow( 2 )\nshow( 3 )\nshow( 4 )";
const ASKS = 'show( "? " )\ndef line: input()\nshow( line )\nshow( "!" )';
const ENDLESS = "def n: 0\nwhen again(): do set n: n + 1 for sig again: ()\nin sig again: ()";

/** Passes messages to and from the worker's handlers in order, a task later, as a browser would. */
function connectInProcess() {
  const bytes = readFileSync(new URL("../../web/pkg/ten_bg.wasm", import.meta.url));
  session.instantiate(new WebAssembly.Module(bytes));
  const [answered, listeners] = [[], {}];
  globalThis.postMessage = ({ kind, id, name, payload, answer, reason }) =>
    setImmediate(() => {
      if (kind === "notice") listeners[name]?.(payload);
      else answered[id]?.(kind === "answer" ? answer : Promise.reject(new Error(reason)));
    });
  connect({
    request: (name, argument) =>
      new Promise((resolve) =>
        setImmediate(answer, { id: answered.push(resolve) - 1, name, argument }),
      ),
    on: (name, listen) => Object.assign(listeners, { [name]: listen }),
    // On a busy machine a run may be slow to stop. It still does, but its answer is dropped.
    discard: () => answered.fill(null),
  });
}

function open(source, step = null) {
  forgetRun(step);
  files.value = script(source).files;
}

function output() {
  const passages = replayedOutput.value ?? [
    ...blocks.value.flatMap((it) => it.passages),
    ...tail.value,
  ];
  return passages.map(({ text }) => text).join("");
}

const reaches = (wanted) =>
  expect
    .poll(() => ({ ...runState(), output: output() }), { intervals: [5] })
    .toMatchObject(wanted);

test.beforeAll(connectInProcess);
test.afterEach(() => {
  forgetRun(null);
  expect(banners.value).toEqual([]);
});

test("events lead from phase to phase", () => {
  const moment = (state) => ({ step: 2, state, changes: [], story: "" });
  const events = {
    start: { kind: "started", program: script(""), isPreview: false, isHeld: false },
    ask: { kind: "asked" },
    answer: { kind: "answered", typed: { text: "a\n", isLast: false } },
    end: { kind: "ended", outcome: { status: "finished", milliseconds: 1 } },
    move: { kind: "setOut" },
    arrive: { kind: "arrived", moment: moment("paused"), isEnd: false },
    arriveAtEnd: { kind: "arrived", moment: moment("finished"), isEnd: true },
    stay: { kind: "stayed" },
    leave: { kind: "left" },
    lose: { kind: "lost", ending: "failed" },
    open: { kind: "opened", step: null },
    enter: { kind: "entered" },
  };
  for (const [path, expected] of Object.entries({
    "ask end lose": "idle",
    "start ask": "waiting",
    "start ask answer": "running",
    "start end ask": "ended",
    "start open end": "idle",
    "start move ask": "seeking",
    "start move end": "seeking",
    "start move arrive ask": "waiting",
    "start move arrive ask answer": "seeking",
    "start move arrive move stay": "paused",
    "start move arrive leave": "running",
    "start move arriveAtEnd": "running",
    "start end move arrive": "paused",
    "start end move arriveAtEnd": "ended",
    "start end move arrive leave": "ended",
    "start end move arrive enter": "running",
    "start move arrive lose": "ended",
  })) {
    const state = path.split(" ").reduce((state, name) => transition(state, events[name]), IDLE);
    expect(state.phase, path).toBe(expected);
  }
});

test("every press of Step counts, and a seek outdates those that wait", async () => {
  open(COUNTS);
  for (let press = 0; press < 3; press++) moveForward("Into");
  await reaches({ phase: "paused", step: 3, ending: null, output: "12" });
  for (let press = 0; press < 5; press++) moveForward("Into");
  seek(2);
  await reaches({ phase: "paused", step: 2, output: "1", overview: { steps: 5 } });
  stop();
  await reaches({ phase: "ended", ending: "stopped", step: null, output: "1" });
});

test("a preview is shown at the step that was opened, but Run forgets it", async () => {
  open(COUNTS, 3);
  await run({ preview: true });
  await reaches({ phase: "paused", step: 3, ending: "finished", output: "12" });
  await run();
  await reaches({ phase: "ended", step: null, output: "1234" });
  stepBack();
  await reaches({ phase: "paused", step: 4, output: "123" });
});

test("Play waits for input, and a step that waits can be left", async () => {
  open(ASKS);
  stepsPerSecond.value = 1000;
  play();
  await reaches({ phase: "waiting", isPlaying: true });
  stepBack();
  await reaches({ phase: "paused", step: 2, isPlaying: false });
  play();
  await reaches({ phase: "waiting" });
  supplyInput("yes");
  await reaches({ phase: "ended", ending: "finished", output: "? yes\nyes!", isPlaying: false });
});

test("Stop ends a journey that has no end, and the REPL goes on from there", async () => {
  open(ENDLESS);
  moveForward("ToBreakpoint");
  await reaches({ phase: "seeking", progress: { isCount: false } });
  stop();
  await reaches({ phase: "ended", ending: "stopped" });
  await evaluate("n > 10");
  expect(output()).toContain("true");
});

test("an entry at a step leaves the run paused, even when it is stopped", async () => {
  open(`def n: 1\n${COUNTS}`);
  for (let step = 0; step < 3; step++) moveForward("Into");
  await evaluate("do set n: 5, show( 'x' ) for n");
  await reaches({ phase: "paused", step: 3, ending: null });
  expect(output()).toMatch(/^1do set n.*x5$/);
  const endless = evaluate("( [] this() )()");
  stop();
  await endless;
  await reaches({ phase: "paused", step: 3, ending: null });
  moveForward("Into");
  await reaches({ phase: "paused", step: 4, output: "12" });
  await evaluate("n");
  expect(output()).toBe("12n1");
});

test("whatever commands come, in whatever order, the page comes to rest and can run", async () => {
  const random = seededRandom(7);
  const pick = (list) => list[random(list.length)];
  const commands = [
    () => run({ preview: random(2) === 0 }),
    () => evaluate(pick(["1 + 1", "input()"])),
    () => moveForward(pick(["Into", "Over", "Out", "ToBreakpoint"])),
    () => seek(pick([null, 1, 3, 99])),
    () => toEvent(pick(["next", "previous"])),
    () => supplyInput(pick(["a", null])),
    () => open(pick([COUNTS, ASKS, "def x: (", "show( 1 )\n1 / 0"]), pick([null, 2])),
    stepBack,
    play,
    stop,
  ];
  for (let round = 0; round < 150; round++) {
    for (let count = 0; count < 12; count++) {
      pick(commands)();
      for (let turns = random(6); turns > 0; turns--) await new Promise(setImmediate);
      if (phase.value === "paused") expect(runState().step).not.toBeNull();
    }
    await expect.poll(() => phase.value, { intervals: [1] }).not.toMatch(/seeking|running/);
    files.value = script(COUNTS).files;
    await run();
    await reaches({ phase: "ended", ending: "finished", step: null, output: "1234" });
  }
});
