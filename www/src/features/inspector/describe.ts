/** Says in words what the views draw: for the caption, and for screen readers. */

import {
  type Binding,
  type DeclaredField,
  type Graph,
  type HeapObject,
  type IndexObject,
  type IndexSummary,
  isIndex,
  isRecord,
  isReference,
  itemAt,
  type RecordObject,
  type SeparationReason,
  type ShownValue,
  VALUE_BYTES,
  variablesOf,
  wastedSlots,
} from "./data.ts";
import { type Finding, isVariable } from "./finding.ts";
import { count, figure, size } from "./format.ts";
import { isLogic } from "./logic/names.ts";
import { capital, code, listed, type Phrase, say } from "./phrase.tsx";

const NAMED = 3;

const SEPARATIONS: Record<SeparationReason, Phrase> = {
  marked: say`It was split off by ${code("sep")}.`,
  mostlyEmpty: say`It split off by itself, so that its record would not be mostly empty slots.`,
  denseInts: say`It split off by itself, to lay its record's Int keys out as an array.`,
};

export function describe(finding: Finding): Phrase {
  if (finding.note) return finding.note.words;
  const { object, index, slot, key, binding } = finding;
  if (binding && isVariable(finding)) {
    return say`${describeBinding(binding)} ${isRecord(object) ? describeRecord(object, index) : object ? describeOther(object, "It") : ""}`;
  }
  if (!object) return [];
  if (binding) return say`In ${object.name}, ${describeBinding(binding)}`;
  if (index && slot !== undefined) {
    return isRecord(object) ? describeField(object, index, slot) : describeKey(index, slot);
  }
  if (index && key) {
    return say`${capital(index.name)} has no key ${code(key)}, so reading it gives ${code("udf")}.`;
  }
  if (isRecord(object)) return describeRecord(object, index);
  if (isIndex(object)) return describeIndex(object.body.summary);
  return describeOther(object, capital(object.name));
}

/** The point that the picture makes, for when nothing in it is chosen. */
export function headline(graph: Graph, withIndexes = true, hasCheckbox = true): Phrase {
  const { objects, livingRecords } = graph;
  const indexes = objects.filter(isIndex);
  const most = (measure: (summary: IndexSummary) => number): IndexObject | undefined =>
    indexes.toSorted((a, b) => measure(b.body.summary) - measure(a.body.summary))[0];
  const index = most((summary) => summary.records);
  const variables = variablesOf(graph);
  const logic = variables.filter(({ value }) => isLogic(value.text)).map(({ name }) => name);
  if (logic.length > 0) {
    return say`Prolog has a memory of its own, in ${listed(logic.slice(-NAMED))}. Choose ${logic.length > 1 ? "one" : "it"} to look inside, or step through a query.`;
  }
  if (!index) {
    const hasFolded = objects.length === 0 && variables.some(({ value }) => isReference(value));
    if (livingRecords === 0 && hasFolded)
      return say`No records here. To see inside a closure or a fiber, choose it.`;
    return livingRecords > 0
      ? say`The heap has ${count(livingRecords, "record")}, folded away inside other objects.`
      : say`No records here. To make one, try ${code("def r: { .x: 1 }")}.`;
  }
  if (!withIndexes) {
    const folded =
      graph.foldedRecords > 0 ? `, with ${figure(graph.foldedRecords)} folded away` : "";
    return say`${count(livingRecords, "record")}${folded}. A record's colour is its index.${hasCheckbox ? " Tick Indexes to see where the keys are." : ""}`;
  }
  const { name, records, nextLoc, wastedBytes } = index.body.summary;
  const keys = index.body.slots.items.flatMap(({ key }) => key ?? []);
  const isBrief = keys.length === nextLoc && nextLoc > 0 && keys.join().length <= 18;
  const held = isBrief ? listed(keys) : count(nextLoc, "key").replace(/^0/, "no");
  if (index.body.slots.items[0]?.declared) {
    return say`An instance holds only its values and its type. The type's descriptor says where each lies.`;
  }
  if (records < 2 && indexes.length > 1 && !indexes.some(({ body }) => body.summary.separation)) {
    return say`Each of these records has an index to itself. To share one, they must come from one constructor.`;
  }
  if (records < 2) {
    return say`A record holds only values. Its keys are in its index: ${name} has ${held}.`;
  }
  const members = objects.filter((object) => isRecord(object) && object.body.index === index.id);
  const names = members.flatMap(({ id }) => variables.find(({ value }) => value.id === id) ?? []);
  const who =
    names.length === records && records <= NAMED
      ? listed(names.map((variable) => variable.name))
      : count(records, "record");
  const notes = [
    wastedBytes > 0 && `Their empty slots waste ${size(wastedBytes)}.`,
    members.length < records && `All but ${figure(members.length)} are folded away.`,
  ];
  const moral = notes.filter(Boolean).join(" ") || "Each record holds only its values.";
  return say`${who} share ${name.replace("index of", "the index of")}, which stores ${held} just once. ${moral}`;
}

export function describeIndex(summary: IndexSummary): Phrase {
  const { name, nextLoc, records, bytes, wastedBytes, separation } = summary;
  const waste = wastedBytes > 0 ? ` Empty slots waste ${size(wastedBytes)}.` : "";
  return say`${capital(name)} takes ${size(bytes)}, and has given out ${count(nextLoc, "slot")} for ${count(records, "record")}.${waste} ${separation ? SEPARATIONS[separation] : ""}`;
}

function describeRecord(record: RecordObject, index: IndexObject | undefined): Phrase {
  const { name, bytes, body } = record;
  const wasted = wastedSlots(record);
  const waste = wasted > 0 ? ` and ${count(wasted, "wasted slot")}` : "";
  const mark = body.isMarked
    ? say` ${code("sep")} has marked it: its next ${code("def")} gives it an index of its own.`
    : "";
  const values = `${count(body.fields, "value")}${waste} inside itself, in ${size(bytes)}`;
  if (body.descriptor) {
    return say`${name} has ${values}. Its descriptor, ${body.descriptor.text}, says where each lies.${garbageNote(record)}`;
  }
  if (body.isLocked) {
    return say`This locked record has ${values}. Its keys are in ${index?.name ?? "its index"}, and are final.${garbageNote(record)}`;
  }
  return say`${capital(name)} has ${count(body.fields, "value")}${waste} in ${size(bytes)}. Its keys are in ${index?.name ?? "its index"}.${mark}${garbageNote(record)}`;
}

function describeOther(object: HeapObject, subject: string): Phrase {
  const { body } = object;
  const takes = `takes ${size(object.bytes)}.${garbageNote(object)}`;
  if (body.kind === "fiber")
    return say`${subject} is in the state ${code(body.state)}, and ${takes}`;
  if (body.kind !== "closure" || body.captures.total === 0) return say`${subject} ${takes}`;
  const { items, total } = body.captures;
  const isBrief = items.length === total && total <= NAMED;
  const captured = isBrief ? listed(items.map(({ name }) => name)) : count(total, "variable");
  return say`${subject} has captured ${captured}, and ${takes}`;
}

/** The path from key to slot to value. */
function describeField(record: RecordObject, index: IndexObject, slot: number): Phrase {
  const key = itemAt(index.body.slots, slot)?.key;
  const value = itemAt(record.body.slots, slot)?.value;
  const { declared } = itemAt(index.body.slots, slot) ?? {};
  if (declared && key && value && record.body.descriptor) {
    return say`In ${record.name}, ${code(key)} holds ${shown(value)}. ${describeDeclared(declared)}`;
  }
  const at = `slot ${figure(slot)}`;
  if (key === undefined) {
    return say`${capital(at)} of ${record.name} is spare room: ${index.name} has no key for it.`;
  }
  const path = say`${capital(index.name)} gives ${code(key)} ${at}`;
  if (value) return say`${path}, and ${at} of ${record.name} holds ${shown(value)}.`;
  return slot < record.body.slots.total
    ? say`${path}, but ${record.name} does not define it. The slot holds ${code("udf")} and wastes ${size(VALUE_BYTES)}.`
    : say`${path}, past the end of ${record.name}. It reads as ${code("udf")} and costs nothing.`;
}

function describeKey({ name, body }: IndexObject, slot: number): Phrase {
  const { key, refs = 0, livingRefs = 0, declared } = itemAt(body.slots, slot) ?? {};
  if (declared && key)
    return say`${code(key)} is one of the ${name}. ${describeDeclared(declared)}`;
  const at = `slot ${figure(slot)}`;
  if (key === undefined) return say`${capital(name)} has no key for ${at}.`;
  const use =
    refs === 0 && slot >= body.summary.pinned
      ? "No record defines it, so the slot is free for a new key."
      : `It is defined by ${figure(livingRefs)} of ${count(body.summary.records, "record")}.`;
  return say`${capital(name)} gives ${code(key)} ${at}. ${use}`;
}

function describeDeclared({ kind, offset, isMutable }: DeclaredField): string {
  const what = kind === "any" ? "takes any value" : `is a raw ${kind}`;
  return `It ${what}, lies at offset ${figure(offset)}, in slot ${figure(Math.floor(offset / VALUE_BYTES))}, and is ${isMutable ? "mutable" : "immutable"}.`;
}

function describeBinding({ name, value, cell }: Binding): Phrase {
  const shared = cell === undefined ? "" : ", in a cell that closures can change";
  return say`${code(name)} ${isReference(value) ? "refers to" : "holds"} ${shown(value)}${shared}.`;
}

function shown(value: ShownValue): Phrase {
  return isReference(value) ? say`${value.text}` : code(value.text);
}

function garbageNote({ isLiving }: HeapObject): string {
  return isLiving ? "" : " It is garbage: the next collection will free it.";
}
