/** The limits on a lesson, which may be a stranger's. `docs/lessons.md` lists them. */

export const TEXT_CHARACTERS = 50_000;
export const DIFF_COUNT = 20;
export const GOAL_COUNT = 50;
export const COURSE_LESSONS = 200;

export const CHECK_HEAP_BYTES = 64 * 1024 * 1024;
export const SLICE_FUEL = 100_000;
/** For one run or one goal. It is hundreds of times what any of our solutions needs. */
export const MOST_SLICES = 300;
/** For all the runs and goals of one check. */
export const MOST_SLICES_IN_ALL = 5 * MOST_SLICES;
/** What goals can read of the program's output. */
export const OUTPUT_CHARACTERS = 100_000;
