/** What the runtime calls a query's iterator, a query and a database. */
const NAMES = ["built-in Prolog answers", "Prolog query data", "Prolog database data"];

/** Whether an object of this name has Prolog's memory to show. */
export function isLogic(name = ""): boolean {
  return NAMES.includes(name);
}
