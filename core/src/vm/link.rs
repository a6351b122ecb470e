//! Brings compiled code into a heap: makes its constants, and writes them into its instructions.

use std::collections::HashMap;
use std::rc::Rc;

use super::api::definition_of;
use super::failure::{Cause, Failure, size_in_words};
use super::{Unit, Vm};
use crate::bytecode::{Code, Constant, OperandKind, Site, Source, Span, decode};
use crate::compile::{self, Global, Settings};
use crate::heap::{
    Birthplace, Closure, Function, Gc, Index, NativeClosure, Value, Variable, probe_system,
};

/// About the most memory that compiling takes, for the densest source.
const COMPILER_BYTES_PER_BYTE: usize = 128;

/// What the free names of a unit in local scope stand for.
struct Environment<'unit> {
    /// Names that are given to this unit alone. They hide globals.
    upvalues: HashMap<&'unit [u8], Value>,
    /// The unit's own cells, for the globals that it sets.
    cells: HashMap<Box<[u8]>, Gc<Variable>>,
}

fn kind_of(value: Value) -> Global {
    match value.get::<NativeClosure>() {
        Some(native) => Global::Native(definition_of(native).role),
        None if value.is_udf() => Global::Undefined,
        None => Global::Defined,
    }
}

impl Vm {
    /// Compiles and links a text, and returns the closure that runs it.
    pub(super) fn load(
        &mut self,
        name: &str,
        text: &[u8],
        unit: Unit,
        open_top_level: bool,
        upvalues: &[(&[u8], Value)],
    ) -> Result<Gc<Closure>, Failure> {
        // Spans and jumps are 32 bits wide.
        let limit = self.options.max_source.min(1 << 27);
        if text.len() > limit {
            return Err(Failure::new(format!(
                "The source is larger than the limit of {}",
                size_in_words(limit)
            )));
        }
        if text.len() > 1 << 16 {
            probe_system(text.len().saturating_mul(COMPILER_BYTES_PER_BYTE))?;
        }
        self.charge(text.len().saturating_mul(8));
        let source = Rc::new(Source::new(name, text));
        let mut environment =
            Environment { upvalues: upvalues.iter().copied().collect(), cells: HashMap::new() };
        let kind = |name: &[u8]| {
            environment
                .upvalues
                .get(name)
                .map_or_else(|| self.global_kind(name), |&value| kind_of(value))
        };
        let code = self.compile(&source, unit, open_top_level, &kind)?;
        let function = self.link(&code, &mut environment)?;
        Ok(self.heap.new_closure(function, |_| Value::UDF)?)
    }

    pub(super) fn compile(
        &self,
        source: &Rc<Source>,
        unit: Unit,
        open_top_level: bool,
        globals: &dyn Fn(&[u8]) -> Global,
    ) -> Result<Rc<Code>, Failure> {
        let settings = Settings {
            goal: unit.goal(),
            is_global: unit.is_global(),
            optimize: self.options.optimize,
            steps: self.options.steps,
            open_top_level,
            max_nesting: self.options.max_nesting,
        };
        compile::compile(source, settings, globals)
            .map_err(|errors| Failure(Box::new(Cause::Compile(source.clone(), errors))))
    }

    pub(super) fn global_kind(&self, name: &[u8]) -> Global {
        match self.globals.get(name) {
            Some(cell) if cell.is_captured.get() => Global::Shared,
            cell => kind_of(cell.map_or(Value::UDF, |cell| cell.value.get())),
        }
    }

    pub(super) fn global(&self, name: &[u8]) -> Value {
        self.globals.get(name).map_or(Value::UDF, |cell| cell.value.get())
    }

    /// The current cell of a global, which is made if the name is new.
    pub(super) fn global_cell(&mut self, name: &[u8]) -> Result<Gc<Variable>, Failure> {
        self.globals.get(name).copied().map_or_else(|| self.define_global(name, Value::UDF), Ok)
    }

    pub(super) fn define_global(
        &mut self,
        name: &[u8],
        value: Value,
    ) -> Result<Gc<Variable>, Failure> {
        let cell = self.heap.new_variable(value)?;
        self.globals.insert(name.into(), cell);
        Ok(cell)
    }

    /// Recurses once for each level of closures, which the limit on nesting bounds.
    fn link(
        &mut self,
        code: &Rc<Code>,
        environment: &mut Environment,
    ) -> Result<Gc<Function>, Failure> {
        let mut constants = Vec::new();
        constants.try_reserve_exact(code.constants.len() + 1)?;
        for constant in &code.constants {
            constants.push(match constant {
                Constant::Function(inner) => self.link(inner, environment)?.into(),
                _ => self.make_constant(constant, code, environment)?,
            });
        }
        self.new_function(code, constants)
    }

    #[inline(never)]
    fn new_function(
        &mut self,
        code: &Rc<Code>,
        mut constants: Vec<Value>,
    ) -> Result<Gc<Function>, Failure> {
        let mut units = code.units.clone();
        for (kind, position) in decode(&code.units).flat_map(|instruction| instruction.operands()) {
            if kind == OperandKind::Literal {
                let value = constants[kind.load(&units[position..]) as usize];
                kind.store(value.bits(), &mut units[position..]);
            }
        }
        let rest_index =
            code.rest.map(|span| self.constructor_index(code, span, &[])).transpose()?;
        constants.retain(|constant| constant.as_object().is_some());
        constants.extend(rest_index.map(Value::from));
        let rest_index = rest_index.map_or(Value::UDF, Value::from);
        Ok(self.heap.new_function(code.clone(), units, constants, rest_index)?)
    }

    #[inline(never)]
    fn make_constant(
        &mut self,
        constant: &Constant,
        code: &Code,
        environment: &mut Environment,
    ) -> Result<Value, Failure> {
        Ok(match *constant {
            Constant::Udf => Value::UDF,
            Constant::Nil => Value::NIL,
            Constant::Log(truth) => Value::log(truth),
            Constant::Int(number) => Value::int(number),
            Constant::Dec(number) => Value::dec(number).expect("no literal is a NaN"),
            Constant::Sym(span) => self.heap.symbol(code.text(span))?.into(),
            Constant::Str(span) => self.heap.new_str(code.text(span))?.into(),
            Constant::Global(name) => self.free_value(code.text(name), environment),
            Constant::GlobalCell(name) => self.free_cell(code.text(name), environment)?.into(),
            Constant::Index { span, ref keys } => {
                let keys = keys.iter().map(|key| self.make_constant(key, code, environment));
                let keys = keys.collect::<Result<Vec<_>, _>>()?;
                self.constructor_index(code, span, &keys)?.into()
            }
            Constant::Function(_) => {
                unreachable!("`link` makes functions, and they are never keys")
            }
        })
    }

    fn constructor_index(
        &mut self,
        code: &Code,
        span: Span,
        keys: &[Value],
    ) -> Result<Gc<Index>, Failure> {
        let site = Some(Rc::new(Site { source: code.site.source.clone(), span }));
        Ok(self.heap.new_index(keys, Birthplace { site, separation: None })?)
    }

    fn free_value(&self, name: &[u8], environment: &Environment) -> Value {
        environment.upvalues.get(name).copied().unwrap_or_else(|| self.global(name))
    }

    fn free_cell(
        &mut self,
        name: &[u8],
        environment: &mut Environment,
    ) -> Result<Gc<Variable>, Failure> {
        let shared = self
            .globals
            .get(name)
            .filter(|cell| cell.is_captured.get() && !environment.upvalues.contains_key(name));
        if let Some(&cell) = shared.or(environment.cells.get(name)) {
            return Ok(cell);
        }
        let cell = self.heap.new_variable(self.free_value(name, environment))?;
        environment.cells.insert(name.into(), cell);
        Ok(cell)
    }
}
