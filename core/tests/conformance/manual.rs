//! The manual's examples, as cases.
//!
//! An example is a `ten` fence. An `output` fence after it is its standard output, and an `error`
//! fence holds lines that its error report must contain. Each row of a table with the columns
//! "In Ten" and "Shows" is an example too.

use std::fs;
use std::path::Path;

use crate::case::{Case, check, entries, project, write_script};

pub fn examples() -> Vec<Case> {
    let docs = entries(&project().join("docs"));
    let nested = docs.iter().filter(|path| path.is_dir()).flat_map(|folder| entries(folder));
    let files = entries(project()).into_iter().chain(docs.clone()).chain(nested);
    let pages = files.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.flat_map(|page| examples_of(&page)).collect()
}

fn examples_of(page: &Path) -> Vec<Case> {
    let text = fs::read_to_string(page).unwrap();
    let page = page.strip_prefix(project()).unwrap();
    let mut cases: Vec<Case> = Vec::new();
    let (mut lines, mut is_in_pairs) = (text.lines().zip(1..), false);
    while let Some((line, number)) = lines.next() {
        is_in_pairs = line.contains("| In Ten | Shows |") || (is_in_pairs && line.starts_with('|'));
        if is_in_pairs && let Some((source, shown)) = pair(line) {
            let name = format!("{}:{number}", page.display());
            let script = write_script(&format!("{}/{number}", page.display()), &source);
            cases.push(Case { name, script, output: Some(shown.into()), errors: Vec::new() });
        }
        let Some((indent, kind)) = line.split_once("```") else { continue };
        if !indent.trim().is_empty() {
            continue;
        }
        let body: String = lines
            .by_ref()
            .take_while(|(line, _)| line.trim() != "```")
            .map(|(line, _)| format!("{}\n", line.strip_prefix(indent).unwrap_or(line)))
            .collect();
        let name = format!("{}:{number}", page.display());
        match (kind, cases.last_mut()) {
            ("ten", _) => {
                let script = write_script(&format!("{}/{number}", page.display()), &body);
                cases.push(Case { name, script, output: None, errors: Vec::new() });
            }
            ("output", Some(case)) if case.output.is_none() => case.output = Some(body.into()),
            ("error", Some(case)) => case.errors.extend(body.lines().map(str::to_owned)),
            ("output" | "error", _) => panic!("{name}: this fence has no example of its own"),
            _ => {}
        }
    }
    cases
}

/// The program and the output in a row of a table of pairs. The table leaves out a last line feed.
fn pair(row: &str) -> Option<(String, String)> {
    let [_, program, shown] = row.strip_suffix("` |")?.split(" | `").collect::<Vec<_>>()[..] else {
        return None;
    };
    let source = program.replace("`<br>`", "\n").replace('`', "\n").replace("\\|", "|");
    let ending = if source.ends_with(", N )\n") { "\n" } else { "" };
    Some((source, format!("{shown}{ending}")))
}

#[test]
fn the_prelude_page_has_an_entry_for_each_name() {
    let text = fs::read_to_string(project().join("docs/prelude.md")).unwrap();
    let mut names = Vec::new();
    for entry in text.split("\n### ").skip(1) {
        let (name, rest) = entry.split_once("\n\n").unwrap();
        assert!(rest.starts_with(&format!("`{name}")), "{name} does not open with its signature");
        names.push(name);
    }
    names.sort_unstable();
    names.dedup();
    assert_eq!(names.len(), 68);

    // A name that is not defined is `udf`, which no call accepts.
    let source: String = names.iter().map(|name| format!("type( {name} )\n")).collect();
    let script = write_script("prelude-names", &source);
    let case =
        Case { name: "docs/prelude.md".to_owned(), script, output: None, errors: Vec::new() };
    check(&[crate::TEN], &[case]);
}
