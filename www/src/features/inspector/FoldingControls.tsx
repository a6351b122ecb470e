import type { JSX } from "preact";
import { indexesChosen, showsIndexes } from "../../model/indexes.ts";
import { fold, foldAgain, folding, isUnfolded } from "./folding.ts";

/** Chooses what the Diagram and the Text view show besides records. */
export function FoldingControls(): JSX.Element {
  const choices = [
    ["closures", "Closures", "Show closures, their captures, and fibers"],
    ["prelude", "Prelude", "Show the names that every program starts with"],
  ] as const;
  return (
    <>
      <label class="heap-check" title="Draw the keys in their shared index, and not in each record">
        <input
          type="checkbox"
          checked={showsIndexes.value}
          onChange={({ currentTarget }) => {
            indexesChosen.value = currentTarget.checked;
          }}
        />
        Indexes
      </label>
      {choices.map(([name, label, title]) => (
        <label key={name} class="heap-check" title={title}>
          <input
            type="checkbox"
            checked={folding.value[name]}
            onChange={({ currentTarget }) => fold({ [name]: currentTarget.checked })}
          />
          {label}
        </label>
      ))}
      {isUnfolded() && (
        <button type="button" class="button quiet" onClick={foldAgain}>
          Fold
        </button>
      )}
    </>
  );
}
