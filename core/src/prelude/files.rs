//! The module types `pro` and `lib`, over whatever files the host has.

use std::cell::RefMut;
use std::path::is_separator;

use super::import::run_module;
use super::text_of;
use crate::{
    Call, Data, Error, Failure, Fiber, FiberState, Native, Outcome, Record, Str, Value, Vm,
};

/// The files that modules are loaded from: see [`Vm::install_files`]. Paths use `/`.
pub trait Files: 'static {
    /// The full path of the regular file at `path`, if there is one. All the paths that lead to
    /// one file must give the same, for that is what makes it load only once.
    fn find(&mut self, path: &str) -> Option<String>;

    /// The contents of a file that [`find`](Files::find) gave, or the message to fail with.
    fn read(&mut self, path: &str) -> Result<Vec<u8>, String>;

    /// The names of the directories in the one at `path`. Only `lib:` asks.
    fn subdirectories(&mut self, _path: &str) -> Vec<String> {
        Vec::new()
    }
}

/// What the three closures below share, in a `Dat` that is their state.
struct Tree {
    files: Box<dyn Files>,
    /// These are prefixes: empty, or ending with a slash.
    directory: String,
    libraries: Vec<String>,
    /// The main script's path as it was given, which may be that of a link.
    script: Option<String>,
    /// The loads that have begun and not returned.
    unfinished: usize,
}

impl Tree {
    fn new(files: Box<dyn Files>, directory: &str, libraries: &[String]) -> Tree {
        let libraries = libraries.iter().filter(|path| !path.is_empty());
        let libraries = libraries.map(|path| as_prefix(path)).collect();
        Tree { files, directory: as_prefix(directory), libraries, script: None, unfinished: 0 }
    }
}

/// The closures' other state: a record from a file's path to the fiber that began to load it.
const LOADS: usize = 1;

static LOAD: Native = Native::new("load", 1, load);
static PRO: Native = Native::new("pro", 1, |call| translate(call, find_in_project));
static LIB: Native = Native::new("lib", 1, |call| translate(call, find_in_libraries));

const SCRIPT_EXTENSION: &str = ".ten";
const EXTENSIONS: [&str; 4] = [SCRIPT_EXTENSION, ".txt", ".dat", ".eng.str"];

/// No system has a path this long, so a longer name need not be copied to be looked for.
const LONGEST_NAME: usize = 1 << 16;

impl Vm {
    /// Lets programs load `files` as modules. `pro:` looks in `directory`, which is the main
    /// script's, and `lib:` in each of `libraries`. Modules that are already loaded stay so.
    pub fn install_files(
        &mut self,
        files: impl Files,
        directory: &str,
        libraries: &[String],
    ) -> Result<(), Error> {
        self.install_tree(Tree::new(Box::new(files), directory, libraries))
    }

    /// Like [`install_files`](Vm::install_files), given the main script's path. If that is a link,
    /// a module that is not beside it is looked for beside the file that it leads to.
    pub fn install_files_beside(
        &mut self,
        files: impl Files,
        script: &str,
        libraries: &[String],
    ) -> Result<(), Error> {
        let tree = Tree::new(Box::new(files), directory_of(script), libraries);
        self.install_tree(Tree { script: Some(script.into()), ..tree })
    }

    fn install_tree(&mut self, tree: Tree) -> Result<(), Error> {
        Ok(self.enter(|scope| {
            let state = [scope.data("module files", tree)?.into(), scope.record()?.into()];
            let loader = scope.closure(&LOAD, &state)?;
            [&PRO, &LIB].into_iter().try_for_each(|native| {
                let translator = scope.closure(native, &state)?;
                scope.define_loader(native.name(), loader, Some(translator))
            })
        })?)
    }
}

fn as_prefix(directory: &str) -> String {
    let slash = if directory.is_empty() || directory.ends_with(is_separator) { "" } else { "/" };
    [directory, slash].concat()
}

/// The prefix that leads to the files beside `file`.
fn directory_of(file: &str) -> &str {
    file.trim_end_matches(|last| !is_separator(last))
}

fn tree<'vm>(call: &Call<'vm>) -> RefMut<'vm, Tree> {
    call.state(0)
        .get()
        .and_then(Data::payload)
        .expect("the state starts with the tree")
        .borrow_mut()
}

type Found = Result<Option<String>, Failure>;
/// Looks for the file that a module's name leads to, with one of these extensions added.
type Find = fn(&mut Call, &[u8], &[&str]) -> Found;

fn translate<'vm>(call: &mut Call<'vm>, find: Find) -> Outcome<'vm> {
    let name = call.argument::<Str>(0, "name")?.bytes();
    // Asking the host is as slow as a great many calls.
    call.charge(5000);
    let found = if name.len() > LONGEST_NAME { None } else { find(call, name, &EXTENSIONS)? };
    let found =
        if found.is_none() && is_data_file(name) { find(call, name, &[""])? } else { found };
    let path = found.map(|path| call.str(path)).transpose()?;
    call.give(path)
}

/// Does the name end in an extension of its own, other than a script's?
fn is_data_file(name: &[u8]) -> bool {
    let file = name.rsplit(|&byte| byte == b'/').next().unwrap_or_default();
    let dot =
        file.iter().rposition(|&byte| byte == b'.').filter(|&dot| dot > 0 && dot + 1 < file.len());
    name.len() <= LONGEST_NAME
        && dot.is_some_and(|dot| !file[dot..].eq_ignore_ascii_case(SCRIPT_EXTENSION.as_bytes()))
}

fn check_path(path: &[u8]) -> Result<(), Failure> {
    let mut directories = path.rsplit(|&byte| byte == b'/').skip(1);
    // On Windows these would lead out of the directory by other roads: `..\name` and `C:name`.
    let is_native = cfg!(windows) && path.iter().any(|byte| b"\\:".contains(byte));
    if is_native || directories.any(|part| matches!(part, b"" | b"." | b".." | b"~")) {
        return Err(Failure::new("Invalid module path"));
    }
    Ok(())
}

fn find_file(
    files: &mut dyn Files,
    prefix: &str,
    path: &[u8],
    extensions: &[&str],
) -> Option<String> {
    let path = str::from_utf8(path).ok()?;
    extensions.iter().find_map(|extension| files.find(&[prefix, path, extension].concat()))
}

fn find_in_project(call: &mut Call, path: &[u8], extensions: &[&str]) -> Found {
    check_path(path)?;
    let Tree { files, directory, script, unfinished, .. } = &mut *tree(call);
    let mut fiber = (*unfinished > 0).then(|| call.running_fiber());
    while let Some(idle) = fiber.filter(|fiber| fiber.local().is_udf()) {
        call.charge(1);
        fiber = idle.waiter();
    }
    let loading = fiber.and_then(|fiber| str::from_utf8(text_of(fiber.local())?).ok());
    if let Some(module) = loading {
        return Ok(find_file(&mut **files, directory_of(module), path, extensions));
    }
    Ok(find_file(&mut **files, directory, path, extensions).or_else(|| {
        let real_script = files.find(script.as_ref()?)?;
        find_file(&mut **files, directory_of(&real_script), path, extensions)
    }))
}

fn find_in_libraries(call: &mut Call, name: &[u8], extensions: &[&str]) -> Found {
    let length = name.iter().position(|byte| b"#/".contains(byte)).unwrap_or(name.len());
    let (library, rest) = name.split_at(length);
    let (wanted, rest) = rest.strip_prefix(b"#").map_or(Ok((Vec::new(), rest)), read_version)?;
    let path = rest.strip_prefix(b"/").unwrap_or(library);
    check_path(library).and(check_path(path))?;
    let is_private = path.rsplit(|&byte| byte == b'/').take(1).any(|last| last.starts_with(b"_"));
    let library = str::from_utf8(library).unwrap_or_default();
    if is_private || matches!(library, "" | "." | "..") {
        return Ok(None);
    }
    let Tree { files, libraries, .. } = &mut *tree(call);
    Ok(libraries.iter().find_map(|prefix| {
        let home = [prefix, library].concat();
        let names = files.subdirectories(&home);
        let versions = names.iter().filter_map(|name| Some((version_of(name)?, name)));
        let (_, highest) = versions.filter(|(version, _)| version.starts_with(&wanted)).max()?;
        find_file(&mut **files, &[&home, "/", highest, "/"].concat(), path, extensions)
    }))
}

/// A decimal number of any size, in a form whose derived order is the numbers' own.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Number<'text> {
    length: usize,
    digits: &'text [u8],
}

/// The number that `text` starts with, and what follows it.
fn read_number(text: &[u8]) -> Option<(Number<'_>, &[u8])> {
    let (all, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let digits = &all[all.iter().take_while(|&&digit| digit == b'0').count()..];
    (!all.is_empty()).then_some((Number { length: digits.len(), digits }, rest))
}

/// The version that `text` starts with, and what follows it.
fn read_version(mut text: &[u8]) -> Result<(Vec<Number<'_>>, &[u8]), Failure> {
    let mut version = Vec::new();
    loop {
        let (number, rest) =
            read_number(text).ok_or_else(|| Failure::new("Invalid version component"))?;
        version.push(number);
        text = match rest {
            [] | [b'/', ..] => return Ok((version, rest)),
            [b'.', ..] if version.len() == 3 => {
                return Err(Failure::new("Extra version component"));
            }
            [b'.', more @ ..] => more,
            _ => {
                return Err(Failure::new(
                    "Version followed by something other than path component",
                ));
            }
        };
    }
}

/// The version of a directory named `MAJOR-MINOR-PATCH`.
fn version_of(directory: &str) -> Option<Vec<Number<'_>>> {
    let numbers = directory.split('-').map(|part| match read_number(part.as_bytes()) {
        Some((number, [])) => Some(number),
        _ => None,
    });
    numbers.collect::<Option<Vec<_>>>().filter(|version| version.len() == 3)
}

// The slots of `load`, after the path.
const PATH_AS_KEY: usize = 1;
/// A fiber's local value is the path of the innermost module that it is loading.
const OUTER_MODULE: usize = 2;
const EXPORT: usize = 3;

fn load<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let full_path: Str = call.argument(0, "path")?;
    let (loads, key): (Record, _) =
        (call.expect(call.state(LOADS), "loads")?, call.sym(full_path.bytes())?);
    // Nothing catches an error inside a fiber, so a load has failed exactly if its fiber has ended.
    let earlier = loads.get(key).get().map(Fiber::state);
    if earlier.is_some_and(|state| !matches!(state, FiberState::Failed | FiberState::Finished)) {
        return Err(Failure::new("Dependency cycle detected"));
    }
    let path = String::from_utf8_lossy(full_path.bytes());
    let contents = tree(call).files.read(&path).map_err(Failure::new)?;
    if !path.ends_with(SCRIPT_EXTENSION) {
        #[cfg(feature = "logic")]
        if let Some(mut witness) = call.witness() {
            witness.data_file(&path, &contents);
        }
        let text = call.str(contents)?;
        return call.give(text);
    }
    let text = crate::syntax::decode(&contents)
        .map_err(|error| Failure::new(format!("{path}: {error}")))?;

    let fiber = call.running_fiber();
    call.push(key)?;
    call.push(fiber.local())?;
    call.define(loads, key, fiber)?;
    fiber.set_local(full_path);
    tree(call).unfinished += 1;
    run_module(call, &path, &text, Vec::new(), |call| {
        let (loads, key) = (call.expect(call.state(LOADS), "loads")?, call.slot(PATH_AS_KEY));
        call.define(loads, key, Value::UDF)?;
        call.running_fiber().set_local(call.slot(OUTER_MODULE));
        tree(call).unfinished -= 1;
        call.give(call.slot(EXPORT))
    })
}
