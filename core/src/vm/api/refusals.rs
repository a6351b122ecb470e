//! The uses of the API that would reach freed memory, and that the compiler must refuse.
//!
//! Each comes with a twin that must compile, so that it cannot pass for being misspelt.

macro_rules! refusals {
    ($($name:ident: $refused:literal, but $accepted:literal;)*) => {$(
        #[doc = refusals!(@sample "compile_fail", $refused)]
        #[doc = refusals!(@sample "no_run", $accepted)]
        mod $name {}
    )*};
    (@sample $mode:literal, $body:literal) => {
        concat!(
            "```", $mode, "\nuse ten::*;\n",
            "fn sent(_: impl Send) {}\n",
            "fn sample(vm: &mut Vm, other: &mut Vm) {\n", $body, ";\n}\n```"
        )
    };
}

refusals! {
    a_value_outliving_its_scope:
        "let mut kept = None; vm.enter(|scope| kept = Some(scope.global(\"x\")))",
        but "let mut kept = None; vm.enter(|scope| kept = Some(scope.root(scope.global(\"x\"))))";
    bytes_outliving_their_scope:
        "vm.enter(|scope| scope.str(\"x\").unwrap().bytes())",
        but "vm.enter(|scope| scope.str(\"x\").unwrap().bytes().to_vec())";
    a_payload_outliving_its_scope:
        "vm.enter(|scope| scope.data(\"x\", 1).unwrap().payload::<i32>())",
        but "vm.enter(|scope| scope.data(\"x\", 1).unwrap().payload::<i32>().cloned())";
    an_iterator_outliving_its_scope:
        "vm.enter(|scope| scope.record().unwrap().run())",
        but "vm.enter(|scope| scope.record().unwrap().run().count())";
    a_value_hidden_in_a_payload:
        "vm.enter(|scope| { let x = scope.global(\"x\"); scope.data(\"x\", x).is_ok() })",
        but "vm.enter(|scope| { let x = scope.root(1); scope.data(\"x\", x).is_ok() })";
    a_collection_within_a_scope:
        "vm.enter(|_| vm.collect())",
        but "vm.enter(|_| other.collect())";
    a_value_in_another_machine:
        "vm.enter(|one| other.enter(|two| two.root(one.global(\"x\"))))",
        but "vm.enter(|one| other.enter(|two| one.root(one.global(\"x\"))))";
    a_key_from_another_machine:
        "vm.enter(|one| other.enter(|two| one.record().unwrap().get(two.global(\"x\")).is_udf()))",
        but "vm.enter(|one| other.enter(|two| one.record().unwrap().get(one.global(\"x\")).is_udf()))";
    scopes_changing_places:
        "vm.enter(|one| other.enter(|two| std::mem::swap(one, two)))",
        but "vm.enter(|one| other.enter(|two| std::mem::swap(&mut one.heap_bytes(), &mut two.heap_bytes())))";
    a_value_passing_for_one_of_no_scope:
        "vm.enter(|scope| { let _: Value<'static> = scope.global(\"x\"); })",
        but "vm.enter(|scope| { let _: Value<'static> = Value::NIL; })";
    a_value_held_across_a_pause:
        "Native::new(\"f\", 1, |call| { let x = call.slot(0); call.pause(move |call| call.give(x)) })",
        but "Native::new(\"f\", 1, |call| call.pause(|call| call.give(call.slot(0))))";
    slots_borrowed_while_the_stack_grows:
        "Native::new(\"f\", 1, |call| { let all = call.slots(); call.push(1)?; let x = all[0]; call.give(x) })",
        but "Native::new(\"f\", 1, |call| { let all = call.slots(); let x = all[0]; call.push(1)?; call.give(x) })";
    results_borrowed_while_a_run_starts:
        "vm.enter(|scope| { let all = scope.results(); scope.start_call(1, &[]).ok(); all.len() })",
        but "vm.enter(|scope| { let all = scope.results().to_vec(); scope.start_call(1, &[]).ok(); all.len() })";
    an_inspector_across_a_collection:
        "let inspector = inspect::Inspector::new(vm); vm.collect(); drop(inspector)",
        but "let inspector = inspect::Inspector::new(vm); drop(inspector); vm.collect()";
    a_machine_on_another_thread:
        "sent(vm)",
        but "sent(vm.heap_bytes())";
    a_machine_shared_between_threads:
        "sent(&*vm)",
        but "sent(&vm.heap_bytes())";
    a_value_on_another_thread:
        "vm.enter(|scope| sent(scope.global(\"x\")))",
        but "vm.enter(|scope| sent(scope.global(\"x\").is_udf()))";
    a_value_shared_between_threads:
        "vm.enter(|scope| sent(scope.results()))",
        but "vm.enter(|scope| sent(scope.results().len()))";
    a_root_on_another_thread:
        "sent(vm.enter(|scope| scope.root(1)))",
        but "drop(vm.enter(|scope| scope.root(1)))";
}
