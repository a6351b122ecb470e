/** A query makes a module of its own, with the same exports. `instance.ts` gives them their types. */
declare module "*/ten.js?replay";
