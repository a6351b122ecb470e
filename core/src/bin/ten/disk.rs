//! The real file system, for scripts and modules.

use std::env;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{MAIN_SEPARATOR_STR, Path};

use crate::console::describe;

const DEFAULT_LIBRARIES: [&str; 4] =
    ["/usr/lib/ten", "/usr/lib64/ten", "/usr/local/lib/ten", "/usr/local/lib64/ten"];

pub struct Disk {
    pub max_heap: usize,
}

impl ten::Files for Disk {
    fn find(&mut self, path: &str) -> Option<String> {
        // On Windows `/` does not separate in a path that starts with `\\?\`, as a full path may.
        // `dunce` leaves that start off where it can, for the sake of messages.
        let path = &path.replace('/', MAIN_SEPARATOR_STR);
        let full = dunce::canonicalize(path).ok().filter(|full| full.is_file())?;
        Some(full.to_str().unwrap_or(path).into())
    }

    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        let bytes = read_start(Path::new(path), self.max_heap.saturating_add(1))?;
        if bytes.len() > self.max_heap {
            return Err("Out of memory: the file is larger than the heap limit".into());
        }
        Ok(bytes)
    }

    fn subdirectories(&mut self, path: &str) -> Vec<String> {
        let entries =
            fs::read_dir(path.replace('/', MAIN_SEPARATOR_STR)).into_iter().flatten().flatten();
        let folders = entries.filter(|entry| entry.path().is_dir());
        folders.filter_map(|entry| entry.file_name().into_string().ok()).collect()
    }
}

/// Where `lib:` looks.
pub fn library_directories() -> Vec<String> {
    match env::var_os("TEN_LIBRARY_PATH").filter(|list| !list.is_empty()) {
        Some(list) => env::split_paths(&list).map(|path| path.to_string_lossy().into()).collect(),
        None => DEFAULT_LIBRARIES.map(String::from).into(),
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// At most `limit` bytes of a file, which may be a device that never ends; or the system's message.
pub fn read_start(path: &Path, limit: usize) -> Result<Vec<u8>, String> {
    let read = || -> io::Result<Vec<u8>> {
        let (mut bytes, limit) = (Vec::new(), limit as u64);
        if is_standard_input(path) {
            io::stdin().take(limit).read_to_end(&mut bytes)?;
        } else {
            let file = File::open(path)?;
            bytes.try_reserve_exact(file.metadata()?.len().min(limit) as usize)?;
            file.take(limit).read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    };
    read().map_err(|error| describe(&error))
}
