import "./console.css";
import {
  Check,
  CircleX,
  Eraser,
  Keyboard,
  LoaderCircle,
  Pause,
  Square,
  TextCursorInput,
} from "lucide-preact";
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { clearOutput } from "../../model/actions.ts";
import { step } from "../../model/inspection.ts";
import { embedded } from "../../model/layout.ts";
import { input, inputEnds } from "../../model/program.ts";
import { busy, previewing, ranProgram, runMilliseconds, runStatus } from "../../model/run.ts";
import { lazy } from "../../ui/lazy.tsx";
import { MaximiseButton } from "../../ui/MaximiseButton.tsx";
import { hasPicture } from "../picture/follow.ts";
import { InputLine } from "./InputLine.tsx";
import { Output } from "./Output.tsx";
import { Repl } from "./Repl.tsx";
import { takesInput } from "./typed-input.ts";

const Picture = lazy(async () => (await import("../picture/Picture.tsx")).Picture);

const STATES = {
  idle: [null, ""],
  running: [LoaderCircle, "Running"],
  waiting: [Keyboard, "Waiting for input"],
  paused: [Pause, "Paused"],
  rewound: [Pause, "At an earlier step"],
  finished: [Check, "Finished"],
  failed: [CircleX, "Failed"],
  stopped: [Square, "Stopped"],
} as const;

/** The output, and under it the line where the user answers the program or talks to the REPL. */
export function Console(): JSX.Element {
  const [editingInput, setEditingInput] = useState(false);
  const hasInput = input.value !== "" || inputEnds.value;
  return (
    <section class="pane console" aria-label="Console">
      <div class="bar">
        <h2 class="bar-title">Output</h2>
        <State />
        <span class="spacer" />
        <button
          type="button"
          class="button quiet"
          title="Text for the program to read"
          aria-expanded={editingInput}
          onClick={() => setEditingInput(!editingInput)}
        >
          <TextCursorInput />
          <span class="label-if-wide">Input</span>
          {hasInput && <span class="badge">set</span>}
        </button>
        <button
          type="button"
          class="button quiet icon"
          aria-label="Clear"
          title="Clear"
          onClick={clearOutput}
        >
          <Eraser />
        </button>
        <MaximiseButton pane="output" />
      </div>
      {editingInput && <PreparedInput />}
      <div class="results">
        <Output />
        {hasPicture.value && <Picture />}
      </div>
      {takesInput.value && <InputLine takeFocus={!previewing.value} />}
      {!embedded && <Repl />}
    </section>
  );
}

function State(): JSX.Element {
  const status =
    step.value === null || busy.value || !ranProgram.value ? runStatus.value : "rewound";
  const [Icon, text] = STATES[status];
  return (
    <span class={`state ${status}`} role="status" aria-label="State">
      {Icon && <Icon />}
      {text}
      {status === "finished" && ` in ${duration(runMilliseconds.value)}`}
    </span>
  );
}

function PreparedInput(): JSX.Element {
  return (
    <div class="prepared-input">
      <textarea
        class="field"
        aria-label="Prepared input"
        placeholder="Lines for input() to read before it asks you"
        rows={2}
        spellcheck={false}
        value={input.value}
        onInput={(event) => {
          input.value = event.currentTarget.value;
        }}
      />
      <label>
        <input
          type="checkbox"
          checked={inputEnds.value}
          onChange={(event) => {
            inputEnds.value = event.currentTarget.checked;
          }}
        />
        That is all: never ask for more
      </label>
    </div>
  );
}

function duration(milliseconds: number): string {
  return milliseconds < 999.5
    ? `${Math.max(1, Math.round(milliseconds))} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;
}
