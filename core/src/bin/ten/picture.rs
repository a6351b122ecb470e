//! `--picture`: saves what the program drew.

use std::path::{Path, PathBuf};

use crate::console::{Console, describe};

/// Refuses a name that is meant for another kind of file. If the name was left out, that would be
/// the script's, which would then be overwritten.
pub fn svg_path(path: PathBuf) -> Result<PathBuf, String> {
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
        return Err(format!("--picture needs the name of an SVG file, not {path:?}"));
    }
    Ok(path)
}

/// Tells whether all went well.
pub fn save(console: &mut Console, path: &Path) -> bool {
    let (picture, name) = (console.picture.take().unwrap_or_default(), path.display());
    let Some(svg) = picture.to_svg() else {
        console
            .complain(format!("Warning: Nothing was drawn, so {name} was not saved\n").as_bytes());
        return true;
    };
    console.flush();
    if let Err(error) = std::fs::write(path, svg) {
        console.complain(format!("Error: Cannot write {name}: {}\n", describe(&error)).as_bytes());
        return false;
    }
    if let count @ 1.. = picture.dropped() {
        let warning = format!("Warning: {name} has no room for the first {count} shapes\n");
        console.complain(warning.as_bytes());
    }
    true
}
