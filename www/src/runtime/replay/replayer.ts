/**
 * Replays a recorded run in a Wasm instance of its own, so that a checkpoint can be a plain copy of
 * that instance. The run and its tape stay in the first instance, where no copy can turn them back.
 *
 * The instance has one machine, which plays up to three roles. Each role has a state of its own, and
 * those that are not in use wait as images.
 */

import type { Machine, Moment, Reach } from "../../../../web/pkg/ten.js";
import { type Allowance, type Checkpoint, Checkpoints } from "./checkpoints.ts";
import type { Camera } from "./image.ts";
import { ReplayOutput } from "./output.ts";

/**
 * `shown` is at the step that the user sees. `scout` goes ahead to count the steps. `ended` is what
 * remains of a run that was stopped while it was paused.
 */
export type Role = "shown" | "scout" | "ended";

interface State extends Checkpoint {
  readonly output: ReplayOutput;
}

export class Replayer {
  readonly #camera: Camera;
  readonly #machine: Machine;
  readonly #checkpoints: Checkpoints<State>;
  readonly #waiting = new Map<Role, State>();
  /** The role whose state is in the instance, if any is. */
  #role: Role | undefined;
  #output = new ReplayOutput();
  #milliseconds = 0;
  /** What the scout's survey is limited to, as text. */
  #surveyLimit: string | undefined;

  /** `machine` has just begun to follow a recording, and is the only one in the instance that `camera` looks at. */
  constructor(camera: Camera, machine: Machine, allowance: Allowance) {
    this.#camera = camera;
    this.#machine = machine;
    this.#checkpoints = new Checkpoints(this.#save(), allowance);
  }

  get checkpoints(): { readonly count: number; readonly bytes: number } {
    return { count: this.#checkpoints.all.length, bytes: this.#checkpoints.bytes };
  }

  has(role: Role): boolean {
    return this.#role === role || this.#waiting.has(role);
  }

  /** The machine, which stays in this role until another is asked for. A new role is at the start. */
  as(role: Role): Machine {
    if (this.#role !== role) {
      if (this.#role) this.#waiting.set(this.#role, this.#save());
      this.#restore(this.#waiting.get(role) ?? this.#checkpoints.all[0]);
      this.#waiting.delete(role);
      this.#role = role;
    }
    return this.#machine;
  }

  forget(role: Role): void {
    this.#waiting.delete(role);
    if (this.#role === role) this.#role = undefined;
  }

  /** What had been written by the step that is shown. */
  get output(): ReplayOutput {
    this.as("shown");
    return this.#output;
  }

  /** Goes on with the journey that the shown machine has set out on. */
  travel(fuel: number): Moment | undefined {
    const machine = this.as("shown");
    const detour = machine.detour();
    if (detour) {
      const checkpoint = this.#checkpoints.before(detour.before);
      if (checkpoint.steps > (detour.present ?? -1)) this.#restore(checkpoint);
      machine.resume(detour.rest);
    }
    return this.#advance(() => machine.advanceReplay(fuel));
  }

  /**
   * Goes on counting the run's steps, from the furthest checkpoint that is within `limit`. Tells
   * whether there are more to count now.
   */
  survey(fuel: number, limit: Reach | undefined): boolean {
    const machine = this.as("scout");
    if (this.#surveyLimit !== JSON.stringify(limit ?? null)) {
      this.#surveyLimit = JSON.stringify(limit ?? null);
      this.#checkpoints.all.findLast((checkpoint) => {
        this.#restore(checkpoint);
        return machine.canSurvey(limit);
      });
    }
    return this.#advance(() => machine.advanceSurvey(fuel, limit));
  }

  /** Makes the step that is shown the end of the run. Tells whether there is such a step. */
  endAtShownStep(): boolean {
    if (!this.has("shown") || !this.as("shown").adoptReplay()) return false;
    this.#role = "ended";
    return true;
  }

  #advance<Result>(work: () => Result): Result {
    const startedAt = performance.now();
    const result = work();
    this.#output.add(this.#machine.takeReplayOutput());
    this.#milliseconds += performance.now() - startedAt;
    const steps = this.#machine.replaySteps;
    if (this.#checkpoints.wants(steps, this.#milliseconds, this.#camera.bytesInUse))
      this.#checkpoints.add(this.#save());
    return result;
  }

  #save(): State {
    const [steps, milliseconds] = [this.#machine.replaySteps, this.#milliseconds];
    return { steps, milliseconds, output: this.#output.copy(), image: this.#camera.take() };
  }

  #restore({ image, output, milliseconds }: State): void {
    this.#camera.restore(image);
    this.#output = output.copy();
    this.#milliseconds = milliseconds;
  }
}
