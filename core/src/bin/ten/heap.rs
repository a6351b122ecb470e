//! `--heap` and `--heap-json`.

use std::io::Write;

use ten::inspect::Inspector;

use crate::console::check;
use crate::options::HeapFormat;
use crate::session::Session;

/// Prints the heap, starting on a line of its own.
pub fn print(session: &mut Session, format: HeapFormat) {
    if session.console().is_within_line {
        session.print("\n");
    }
    session.console().flush();
    let Some(inspector) = Inspector::new(&session.vm) else { return };
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    check(match format {
        HeapFormat::Text => output.write_all(inspector.to_text().as_bytes()),
        HeapFormat::Json => serde_json::to_writer(&mut output, &inspector.dump())
            .map_err(Into::into)
            .and_then(|()| output.write_all(b"\n")),
    });
    check(output.flush());
}
