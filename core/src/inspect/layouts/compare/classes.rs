//! Hidden classes, as in V8. An object is a class and its values. Adding a key moves the object
//! along a *transition* to another class, so the classes form a tree with the empty one at its root.
//!
//! ```text
//!   object   [ class | value | value | ... ]
//!   class    [ parent | key | slot | first transition | next of its parent's transitions ]
//! ```
//!
//! Invariant: two objects have one class exactly if they got the same keys in the same order.

use super::build::{Builder, Built, bytes_of, each_of, item};
use super::picture::{self, part, tile};
use super::sample::SHOWN_FIELDS;
use crate::Failure;
use crate::heap::{Gc, List, Value};
use crate::inspect::data::{ComparedLayout, PictureNode};

const PARENT: usize = 0;
const KEY: usize = 1;
const SLOT: usize = 2;
const FIRST_TRANSITION: usize = 3;
const NEXT_TRANSITION: usize = 4;
/// How many classes are drawn.
const MOST_SHOWN: usize = 32;

type Class = Gc<List>;

fn link(class: Class, field: usize) -> Option<Class> {
    item(class, field).get()
}

/// The class and those that it came from, bar the empty one.
fn lineage(class: Class) -> impl Iterator<Item = Class> {
    std::iter::successors(Some(class), |&class| link(class, PARENT))
        .filter(|&class| link(class, PARENT).is_some())
}

fn transition(from: Class, key: Value) -> Option<Class> {
    std::iter::successors(link(from, FIRST_TRANSITION), |&class| link(class, NEXT_TRANSITION))
        .find(|&class| item(class, KEY) == key)
}

/// Reads as compiled code would: it tests for the class that it met last, and only else searches.
fn read(object: Gc<List>, key: Value, (known, slot): &mut (Value, usize)) -> Value {
    let class = item(object, 0);
    if class != *known {
        let found = class.get().and_then(|it| lineage(it).find(|&it| item(it, KEY) == key));
        let Some(found) = found.and_then(|it| item(it, SLOT).as_int()) else { return Value::UDF };
        (*known, *slot) = (class, found as usize);
    }
    item(object, 1 + *slot)
}

impl Builder<'_, '_> {
    /// A record does not remember the order in which it got its keys, so that of the slots is taken.
    pub(super) fn hidden_classes(&mut self) -> Result<Built, Failure> {
        let empty = self.list(&[Value::NIL; 5])?;
        let mut classes = vec![empty];
        // Records that are built again to make up the numbers bring no new class.
        let (objects, bytes) = self.measure(bytes_of(empty), &mut |this, record| {
            let (mut class, mut values, mut bytes) = (empty, vec![Value::NIL], 0);
            for number in 0..this.keys.len() {
                let (key, from) = (this.keys[number].0, class);
                let value = record.0.get(key);
                if value.is_udf() {
                    continue;
                }
                class = match transition(from, key) {
                    Some(known) => known,
                    None => {
                        let slot = Value::int(values.len() as i32 - 1);
                        let sibling = item(from, FIRST_TRANSITION);
                        let new = this.list(&[from.into(), key, slot, Value::NIL, sibling])?;
                        from.values()[FIRST_TRANSITION].store(&*from, new.into());
                        classes.push(new);
                        bytes += bytes_of(new);
                        new
                    }
                };
                values.push(value);
            }
            values[0] = class.into();
            let object = this.list(&values)?;
            Ok((object, bytes + bytes_of(object)))
        })?;

        let first = objects[0];
        let class = link(first, 0).unwrap_or(empty);
        let steps = self.searches(&|key| {
            1 + lineage(class).take_while(|&class| item(class, KEY) != key).count()
        });
        let mut keys: Vec<String> =
            lineage(class).map(|it| picture::key(self.names, item(it, KEY))).collect();
        keys.reverse();
        let mut tiles = picture::list_head(first);
        tiles.push(tile("pointer", "class", String::new(), 8));
        for (slot, key) in keys.iter().enumerate().take(SHOWN_FIELDS) {
            tiles.push(tile("value", key, picture::text(self.names, item(first, 1 + slot)), 8));
        }
        let parts = vec![
            part("classes", bytes[0] - bytes_of(first), true, Vec::new()),
            part(
                "object",
                bytes_of(first),
                false,
                picture::with_rest(tiles, "more", bytes_of(first)),
            ),
        ];

        let real = &objects[..objects.len().min(self.sample.records.len())];
        let shown = &classes[..classes.len().min(MOST_SHOWN)];
        let node = |&class: &Class| {
            let parent = shown.iter().position(|&other| Some(other) == link(class, PARENT));
            PictureNode {
                parent: parent.map(|number| number as u32),
                key: parent.map(|_| picture::key(self.names, item(class, KEY))),
                is_right: false,
                value: String::new(),
                records: real.iter().filter(|&&it| link(it, 0) == Some(class)).count() as u32,
            }
        };
        let (nodes, folded_nodes) =
            (shown.iter().map(node).collect(), (classes.len() - shown.len()) as u32);
        let mut cache = (Value::UDF, 0);
        Ok(Built {
            layout: ComparedLayout { bytes, steps, parts, nodes, folded_nodes },
            read_all: each_of(objects, move |object, key| read(object, key, &mut cache)),
        })
    }
}
