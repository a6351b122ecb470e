//! `each` and `fold`, written out as loops.
//!
//! ```text
//!   over irange                          over any other iterator
//!       NewRange                             Skip -> fetch
//!       EnterRange -> end              body: ...
//! body: ...                           fetch: CallSlot the iterator
//!       NextInRange -> body                  NextItem -> body
//!  end:
//! ```
//!
//! Over `rseq`, `FetchFromRun` takes the place of the call. The body is the closure's own text where that is possible, and otherwise a call of it.

use super::{Emitter, Target};
use crate::bytecode::instruction::{
    CallSlot, CheckAggregate, CheckLoop, EnterRange, FetchFromRun, LoopSource, NewRange, NewRun,
    NextInRange, NextItem,
};
use crate::bytecode::{Constant, Inlined, Slot, Span};
use crate::compile::plan::{InlineLoop, Yields};
use crate::syntax::Node;

impl<'tree> Emitter<'tree> {
    #[inline(never)]
    pub(super) fn inline_loop(
        &mut self,
        callee: Node,
        inline: InlineLoop<'tree>,
        target: Target,
        span: Span,
    ) {
        let (floor, hoisted) = (self.code.top(), self.hoist(inline.body));
        let (source, shape) = (self.code.top(), inline.shape);
        self.loop_arguments(callee, &inline, span);
        let (item, small) = (self.code.top(), shape.to_small());
        let (body, after) = (self.code.label(), self.code.label());
        if shape.source == LoopSource::Range {
            self.code.branch(0, after, span, |jump| EnterRange { range: source, jump });
        } else {
            self.code.jump(after, span);
            self.code.raise(shape.item_size.into());
        }

        self.code.place_label(body);
        let result =
            if shape.is_fold { Target::Slot(shape.aggregate(source)) } else { Target::Discard };
        let yields = match shape.item_size {
            0 => self.call_body(&inline, source, result, span),
            _ => self.write_body(&inline, source, result, span),
        };
        self.code.set_top(item);
        if shape.is_fold && yields != Yields::Value {
            self.code.emit_with(small, CheckAggregate { source }, span);
        }

        if shape.source == LoopSource::Range {
            self.code.branch(0, body, span, |jump| NextInRange { range: source, jump });
            self.code.place_label(after);
        } else {
            self.code.place_label(after);
            if shape.source == LoopSource::Run {
                self.code.emit(FetchFromRun { to: item, run: source }, span);
            } else {
                self.code.emit(CallSlot { callee: item, unchecked: 0, from: source }, span);
            }
            self.code.raise(1);
            self.code.branch(small, body, span, |jump| NextItem { item, jump });
            self.code.set_top(item);
        }
        self.unhoist(hoisted);
        if shape.is_fold {
            self.deliver(shape.aggregate(source), target, floor, span);
        } else {
            self.code.set_top(floor);
            self.nothing(target, span);
        }
    }

    /// Evaluates the arguments in order, and checks them as the native would.
    #[inline(never)]
    fn loop_arguments(&mut self, callee: Node, inline: &InlineLoop<'tree>, span: Span) {
        let (source, shape) = (self.code.top(), inline.shape);
        match self.plan.role_call(self.names, inline.source) {
            Some((_, arguments)) if shape.source != LoopSource::Iterator => {
                self.push_arguments(&arguments);
                let (maker, span) = (inline.source.first(), inline.source.span());
                let native = self.code.literal(Constant::Global(maker.span()));
                if shape.source == LoopSource::Range {
                    self.code.emit_with(
                        arguments.len() as u8,
                        NewRange { range: source, native },
                        span,
                    );
                } else {
                    self.code.emit(NewRun { run: source, native }, span);
                }
                self.code.set_top(shape.aggregate(source));
            }
            _ => {
                self.push(inline.source);
            }
        }
        let unchecked = self.push_arguments(inline.aggregate.as_slice());
        if shape.item_size == 0 {
            self.push(inline.body);
        }
        if shape.source == LoopSource::Iterator || unchecked > 0 || shape.item_size == 0 {
            let native = self.code.literal(Constant::Global(callee.span()));
            self.code.emit_with(shape.to_small(), CheckLoop { source, native }, span);
        }
    }

    fn call_body(
        &mut self,
        inline: &InlineLoop,
        source: Slot,
        result: Target,
        span: Span,
    ) -> Yields {
        let (callee, shape) = (self.code.top(), inline.shape);
        self.code.hole = Some(callee);
        self.code.raise(1);
        for from in shape.is_fold.then(|| shape.aggregate(source)).into_iter().chain([source]) {
            self.deliver(from, Target::Slot(self.code.top()), self.code.top(), span);
        }
        let count = 1 + u8::from(shape.is_fold);
        let unchecked = if shape.is_fold { 2 } else { 0 };
        self.code.emit_with(
            count,
            CallSlot { callee, unchecked, from: shape.callee(source) },
            span,
        );
        self.code.hole = None;
        self.take_result(callee, result, span);
        Yields::MaybeTuple
    }

    /// The parameters are the loop's own slots, so passing them costs nothing.
    fn write_body(
        &mut self,
        inline: &InlineLoop<'tree>,
        source: Slot,
        result: Target,
        span: Span,
    ) -> Yields {
        let ([parameters, body], shape) = (inline.body.parts(), inline.shape);
        let start = self.code.position();
        let mut first_item = shape.callee(source);
        if shape.source == LoopSource::Range {
            let counter =
                parameters.children().last().map(|name| &self.names.variables[self.variable(name)]);
            if counter.is_some_and(|counter| counter.is_set || counter.definitions > 1) {
                self.deliver(source, Target::Slot(first_item), first_item, span);
            } else {
                first_item = source;
            }
        }
        let items = (0..shape.item_size.into()).map(|number| first_item.plus(number));
        let slots = shape.is_fold.then(|| shape.aggregate(source)).into_iter().chain(items);

        let outer_closure = self.closure.replace(inline.body.id());
        let scope = self.open_parameter_scope(inline.body, parameters.children().zip(slots));
        self.step(body, result);
        self.close_scope(scope);
        self.closure = outer_closure;

        let range = start..self.code.position();
        self.code.output.inlined.push(Inlined { range, call: span });
        self.facts(body).yields
    }
}
