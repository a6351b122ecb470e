//! What a script already requires, and the edit that brings it one name more.

use super::{Module, Signature};
use crate::assist::analysis::{Analysis, quote};
use crate::syntax::{Assignment, Edit, Kind, Node, Span};

/// How code at one place can get at the library. Every edit lies before that place.
pub struct Imports<'tree> {
    analysis: &'tree Analysis<'tree>,
    /// The declarations of the variables that it sees, innermost first.
    variables: Vec<Node<'tree>>,
    /// Each `def { ... }: require"std:..."` above it at the top level.
    patterns: Vec<(Module, Node<'tree>)>,
    /// Where a new line of imports goes.
    line_start: u32,
}

/// What to write for something of the library's, and the edit that defines it, if it needs one.
pub struct Access {
    pub code: String,
    pub edit: Option<Edit>,
    /// A line that would do what `edit` does, for someone who is to type it.
    pub line: Option<String>,
}

impl Analysis<'_> {
    pub fn imports_at(&self, place: Node) -> Imports<'_> {
        let above = self.tree.root().children().take_while(|it| it.subtree().end <= place.id());
        let (mut patterns, mut line_start) = (Vec::new(), self.after_header());
        for statement in above.filter(|it| it.kind() == Kind::Assign(Assignment::Def)) {
            let [pattern, value] = statement.parts();
            let Some(module) = self.fact(value).module else { continue };
            if pattern.kind() == (Kind::RecordPattern { has_target: false }) {
                patterns.push((module, pattern));
            }
            let end = statement.span().end as usize;
            if let Some(length) = [&b"\n"[..], b"\r\n"].into_iter().find_map(|ending| {
                self.tree.source[end..].starts_with(ending).then_some(ending.len())
            }) {
                line_start = (end + length) as u32;
            }
        }
        let variables = self.visible_variables(place).collect();
        Imports { analysis: self, variables, patterns, line_start }
    }

    /// Just past any byte order mark, `#!` line, and comments that a blank line sets apart.
    fn after_header(&self) -> u32 {
        let code_start = self.tree.root().children().next().map_or(0, |it| it.span().start);
        let header = &self.tree.source[..code_start as usize];
        let mut offset = if header.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
        let mut after = offset;
        for line in header[offset..].split_inclusive(|&byte| byte == b'\n') {
            // A blank line within a long comment would be no place for code.
            if !line.ends_with(b"\n") || line.windows(2).any(|pair| pair == b"`|") {
                break;
            }
            offset += line.len();
            if line.starts_with(b"#!") || line.trim_ascii().is_empty() {
                after = offset;
            }
        }
        after as u32
    }
}

impl Imports<'_> {
    /// The module by the name that the script has for it, or else by its own if that is free.
    pub fn module(&self, module: Module) -> Option<Access> {
        if let Some(name) = self.holder(|it| self.analysis.fact(it).module == Some(module)) {
            return Some(Access::ready(name));
        }
        let line = format!("def {}: {}", module.name(), module.require());
        let edit = Some(self.new_line(&line));
        (!self.is_taken(module.name())).then(|| Access {
            code: module.name().into(),
            edit,
            line: Some(line),
        })
    }

    /// `module.name`, if the module can be had by a name.
    pub fn qualified(&self, member: Signature) -> Option<Access> {
        let access = self.module(member.module?)?;
        Some(Access { code: format!("{}.{}", access.code, member.name()), ..access })
    }

    /// The shortest way to a member that suits what the script already has.
    pub fn member(&self, member: Signature) -> Access {
        let Some(module) = member.module else { return Access::ready(member.name().into()) };
        if let Some(name) = self.holder(|it| self.analysis.fact(it).member == Some(member)) {
            return Access::ready(name);
        }
        let mut name = member.name().to_string();
        let qualified = self.qualified(member);
        if let Some(access) = qualified.filter(|it| it.edit.is_none() || self.is_taken(&name)) {
            return access;
        }
        while self.is_taken(&name) {
            name.push('_');
        }
        let item = format!("{name}: .{}", member.name());
        let line = format!("def {{ {item} }}: {}", module.require());
        let pattern = self.patterns.iter().find(|(required, _)| *required == module);
        let last_item = pattern.and_then(|(_, pattern)| pattern.children().last());
        let edit = match last_item.filter(|it| it.kind() == Kind::Entry) {
            Some(last) => insertion(last.span().end, format!(", {item}")),
            None => self.new_line(&line),
        };
        Access { code: name, edit: Some(edit), line: Some(line) }
    }

    /// The name of a variable that passes `test`, and that no inner one hides.
    fn holder(&self, test: impl Fn(Node) -> bool) -> Option<String> {
        let holder = self.variables.iter().find(|&&it| test(it))?;
        let meant = self.variables.iter().find(|it| it.text() == holder.text())?;
        let name = quote(holder.text());
        (meant.id() == holder.id() && name.as_bytes() == holder.text()).then_some(name)
    }

    fn is_taken(&self, name: &str) -> bool {
        self.variables.iter().any(|it| it.text() == name.as_bytes())
    }

    fn new_line(&self, line: &str) -> Edit {
        insertion(self.line_start, format!("{line}\n"))
    }
}

impl Access {
    fn ready(code: String) -> Access {
        Access { code, edit: None, line: None }
    }
}

fn insertion(offset: u32, text: String) -> Edit {
    Edit { span: Span { start: offset, end: offset }, text }
}
