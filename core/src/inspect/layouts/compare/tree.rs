//! A balanced binary tree for each record, as in Haskell's `Data.Map`.
//!
//! ```text
//!   node   [ key | value | left | right | size ]
//! ```
//!
//! Invariant: the keys are in key order from left to right, and the sizes of a node's two subtrees
//! differ by at most one. A weight-balanced tree keeps the sizes to stay near that as it changes.

use std::cmp::Ordering;

use super::build::{Builder, Built, bytes_of, each_of, item};
use super::picture::{self, part, tile};
use crate::Failure;
use crate::heap::{Gc, List, Value, compare_keys};
use crate::inspect::data::{ComparedLayout, PictureNode};

const KEY: usize = 0;
const VALUE: usize = 1;
const LEFT: usize = 2;
const RIGHT: usize = 3;
const SIZE: usize = 4;
/// Four levels are drawn.
const MOST_SHOWN: usize = 15;

/// The value at `key`, or `udf`. Counts the nodes that it visits.
fn search(mut tree: Value, key: Value, visited: &mut usize) -> Value {
    while let Some(node) = tree.get::<List>() {
        *visited += 1;
        if item(node, KEY) == key {
            return item(node, VALUE);
        }
        tree = match compare_keys(key, item(node, KEY)) {
            Ordering::Less => item(node, LEFT),
            Ordering::Greater => item(node, RIGHT),
            // Keys that are objects tie in the order, so such a key may be on either side.
            Ordering::Equal => match search(item(node, LEFT), key, visited) {
                found if found.is_udf() => item(node, RIGHT),
                found => return found,
            },
        };
    }
    Value::UDF
}

impl Builder<'_, '_> {
    /// The tree of `fields`, which are in key order. Adds the bytes of its nodes to `bytes`.
    fn tree_of(&mut self, fields: &[(Value, Value)], bytes: &mut usize) -> Result<Value, Failure> {
        let middle = fields.len() / 2;
        let Some(&(key, value)) = fields.get(middle) else { return Ok(Value::NIL) };
        let left = self.tree_of(&fields[..middle], bytes)?;
        let right = self.tree_of(&fields[middle + 1..], bytes)?;
        let node = self.list(&[key, value, left, right, Value::int(fields.len() as i32)])?;
        *bytes += bytes_of(node);
        Ok(node.into())
    }

    pub(super) fn balanced_tree(&mut self) -> Result<Built, Failure> {
        let (roots, bytes) = self.measure(0, &mut |this, record| {
            let mut bytes = 0;
            Ok((this.tree_of(&record.0.fields()?, &mut bytes)?, bytes))
        })?;
        let steps = self.searches(&|key| {
            let mut visited = 0;
            search(roots[0], key, &mut visited);
            visited
        });

        let mut layout = ComparedLayout { bytes, steps, ..ComparedLayout::EMPTY };
        let mut queue = vec![(roots[0], None, false)];
        let mut next = 0;
        while let Some(&(tree, parent, is_right)) = queue.get(next) {
            next += 1;
            let Some(node) = tree.get::<List>().filter(|_| layout.nodes.len() < MOST_SHOWN) else {
                continue;
            };
            let number = Some(layout.nodes.len() as u32);
            queue.extend([(item(node, LEFT), number, false), (item(node, RIGHT), number, true)]);
            let key = Some(picture::key(self.names, item(node, KEY)));
            let value = picture::text(self.names, item(node, VALUE));
            layout.nodes.push(PictureNode { parent, key, is_right, value, records: 0 });
        }
        if let Some(root) = roots[0].get() {
            self.draw_root(root, &mut layout);
        }
        Ok(Built { layout, read_all: each_of(roots, |root, key| search(root, key, &mut 0)) })
    }

    fn draw_root(&self, root: Gc<List>, layout: &mut ComparedLayout) {
        let text = |field| picture::text(self.names, item(root, field));
        let branch = |name, field| match item(root, field).get::<List>() {
            Some(_) => tile("pointer", name, String::new(), 8),
            None => tile("value", name, text(field), 8),
        };
        let mut tiles = picture::list_head(root);
        tiles.extend([
            tile("key", "key", picture::key(self.names, item(root, KEY)), 8),
            tile("value", "value", text(VALUE), 8),
            branch("left", LEFT),
            branch("right", RIGHT),
            tile("value", "size", text(SIZE), 8),
        ]);
        layout.parts.push(part("root node", bytes_of(root), false, tiles));
        let rest = layout.bytes[0] - bytes_of(root);
        layout.parts.extend((rest > 0).then(|| part("other nodes", rest, false, Vec::new())));
        let size = item(root, SIZE).as_int().unwrap_or(0) as usize;
        layout.folded_nodes = (size - layout.nodes.len()) as u32;
    }
}
