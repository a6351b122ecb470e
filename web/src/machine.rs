//! One Ten world, driven from JavaScript a slice at a time.

use js_sys::{Array, Uint8Array};
use ten::report::Report;
use ten::{Error, Failure, Form, Options, Status, Unit, Vm};
use wasm_bindgen::prelude::*;

use crate::files::Files;
use crate::recording::Recording;
use crate::streams::Streams;
use crate::to_js;

/// Why [`Machine::run`] returned.
#[wasm_bindgen]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Finished,
    Failed,
    OutOfFuel,
    WantsInput,
}

#[wasm_bindgen]
pub struct Machine {
    pub(crate) vm: Vm,
    pub(crate) files: Files,
    /// Why the last text did not compile, or why its run failed.
    pub(crate) error: Option<Error>,
    pub(crate) recording: Option<Recording>,
    #[cfg(target_family = "wasm")]
    pub(crate) jit: crate::jit::Jit,
}

#[wasm_bindgen]
impl Machine {
    /// With `for_repl`, scripts are compiled so that a REPL can go on from their variables.
    #[wasm_bindgen(constructor)]
    pub fn new(
        files: Files,
        max_heap: usize,
        seed: u64,
        for_repl: bool,
        args: Option<Array>,
    ) -> Result<Machine, JsError> {
        let mut options = Options::default();
        options.max_heap = max_heap;
        options.seed = seed;
        options.open_top_level = for_repl;
        let arguments = args.iter().flat_map(Array::iter).filter_map(|it| it.as_string());
        options.arguments = arguments.map(String::into_bytes).collect();
        let mut vm = Vm::new(Streams::new(), options)?;
        vm.install_files(files.clone(), "", &files.libraries())?;
        Ok(Machine {
            vm,
            files,
            error: None,
            recording: None,
            #[cfg(target_family = "wasm")]
            jit: crate::jit::Jit::Never,
        })
    }

    /// It holds for a recording too, but not for a replay.
    #[cfg(target_family = "wasm")]
    #[wasm_bindgen(js_name = useJit)]
    pub fn use_jit(&mut self, when: crate::jit::Jit) {
        self.jit = when;
        when.apply_to(&mut self.vm);
    }

    /// For tests: collects at every allocation, and checks the heap.
    pub fn stress(&mut self) {
        self.vm.stress();
    }

    #[wasm_bindgen(getter, js_name = heapBytes)]
    pub fn heap_bytes(&self) -> usize {
        self.vm.heap_bytes()
    }

    /// Of all the calls and turns of loops so far, the share that ran as compiled code.
    #[wasm_bindgen(js_name = compiledShare)]
    pub fn compiled_share(&self) -> f64 {
        self.vm.compiled_share()
    }

    /// Gets ready to run a script file. If it does not compile, the next `run` fails.
    #[wasm_bindgen(js_name = startScript)]
    pub fn start_script(&mut self, name: &str, file: &[u8], global: bool) {
        let unit = if global { Unit::GlobalScript } else { Unit::Script };
        self.error = self.try_start(name, file, unit).err();
    }

    /// Gets ready to run one expression in global scope.
    #[wasm_bindgen(js_name = startEntry)]
    pub fn start_entry(&mut self, entry: &str) {
        let line = format!("{}\n", entry.trim_start());
        self.error = self.vm.start("<REPL>", line.as_bytes(), Unit::GlobalExpression).err();
    }

    /// Makes the last script's top-level variables globals.
    #[wasm_bindgen(js_name = keepVariables)]
    pub fn keep_variables(&mut self) -> Result<(), JsError> {
        Ok(self.vm.keep_variables()?)
    }

    pub fn run(&mut self, fuel: u32) -> Progress {
        if self.error.is_some() {
            return Progress::Failed;
        }
        match self.vm.run(fuel.into()) {
            Status::Finished => Progress::Finished,
            Status::WantsInput => Progress::WantsInput,
            Status::Failed(error) => {
                self.error = Some(error);
                Progress::Failed
            }
            _ => Progress::OutOfFuel,
        }
    }

    /// What a finished run gave to `exit`, if it called that.
    #[wasm_bindgen(getter, js_name = exitCode)]
    pub fn exit_code(&self) -> Option<u8> {
        self.vm.exit_code()
    }

    pub fn stop(&mut self) {
        self.vm.stop();
    }

    /// What has been written since the last call, in order.
    #[wasm_bindgen(js_name = takeOutput, unchecked_return_type = "Piece<Stream>[]")]
    pub fn take_output(&mut self) -> JsValue {
        to_js(&self.streams().take_output())
    }

    #[wasm_bindgen(js_name = supplyInput)]
    pub fn supply_input(&mut self, bytes: &[u8]) {
        self.streams().supply_input(bytes);
    }

    #[wasm_bindgen(js_name = endInput)]
    pub fn end_input(&mut self) {
        self.streams().end_input();
    }

    /// After a failure: its parts, and the whole text that the `ten` command would print.
    #[wasm_bindgen(unchecked_return_type = "[Report, Uint8Array]")]
    pub fn report(&self) -> Result<Array, JsError> {
        let report =
            Report::new(self.error.as_ref().ok_or_else(|| JsError::new("No run has failed"))?);
        Ok(Array::of2(&to_js(&report), &Uint8Array::from(&report.to_bytes()[..])))
    }

    /// What the last run yielded, as the REPL prints it, each value cut at about `limit` bytes.
    pub fn result(&mut self, limit: usize) -> String {
        let of_replay = self.recording.as_mut().and_then(|recording| recording.replay.machine());
        let values: Vec<_> = of_replay.unwrap_or(&mut self.vm).enter(|scope| {
            let quote = |&value| scope.excerpt(value, Form::Quoted, limit);
            scope.results().iter().map(quote).collect()
        });
        let joined = values.join(&b", "[..]);
        match (values.len(), String::from_utf8_lossy(&joined)) {
            (0, _) => "()".into(),
            (1, text) => text.into(),
            (_, text) => format!("( {text} )"),
        }
    }
}

impl Machine {
    fn try_start(&mut self, name: &str, file: &[u8], unit: Unit) -> Result<(), Error> {
        let source = ten::syntax::decode(file).map_err(|error| Failure::new(error.to_string()))?;
        // Starting comes first, as it frees what the last run held.
        self.vm.start(name, &source, unit)?;
        self.vm.install_files_beside(self.files.clone(), name, &self.files.libraries())
    }

    pub(crate) fn streams(&mut self) -> &mut Streams {
        Streams::of(&mut self.vm)
    }
}
