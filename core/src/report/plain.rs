//! Run-time errors in plain words. Their own wording is libten's, which programs may rely on.

/// What went wrong and what may help, or `None` if there is nothing to add to the message.
pub fn explanation(message: &str, hint: Option<&str>) -> Option<String> {
    // Only `panic` gives a message this long, and that is the program's own to word.
    if message.len() > 256 {
        return hint.map(String::from);
    }
    // A hint about `udf` says all that the message does, and names the cause.
    let is_about_udf = ["Udf", "udf", "undefined variable"].iter().any(|it| message.contains(it));
    match (reworded(message), hint) {
        (Some(plain), Some(hint)) if !is_about_udf => Some(format!("{plain} {hint}")),
        (plain, hint) => hint.map(String::from).or(plain),
    }
}

fn reworded(message: &str) -> Option<String> {
    let after = |start: &str| message.strip_prefix(start);
    if let Some(operation) = after("Wrong types (") {
        let words: Vec<&str> = operation.split_once(')')?.0.split(' ').collect();
        let [left, sign, right] = words[..] else { return None };
        return Some(format!("`{sign}` cannot take {} and {}.", a(left), a(right)));
    } else if let Some(operation) = after("Wrong type (") {
        let (sign, operand) = operation.split_once(')')?.0.split_once(' ')?;
        return Some(format!("`{sign}` cannot take {}.", a(operand)));
    } else if let Some(rest) = after("Wrong type ") {
        let (given, rest) = rest.split_once(" for '")?;
        let (name, needed) = rest.split_once("', need ")?;
        return Some(format!("`{name}` must be {}, but is {}.", a(needed), a(given)));
    } else if let Some(kind) = after("Attempt to call non-Cls type ") {
        return Some(format!("This calls {}, but only a function can be called.", a(kind)));
    } else if let Some(kind) = after("Attempt to get field from non-Rec type ") {
        return Some(format!("Only a record has fields, and this is {}.", a(kind)));
    } else if let Some(kind) = after("Record expansion attempted on non-Rec type ") {
        return Some(format!("`...` spreads a record, but this is {}.", a(kind)));
    } else if let Some(rest) = after("Passed `udf` for argument ") {
        let (number, function) = rest.split_once(" to ")?;
        let function = function.trim_matches('\'');
        return Some(format!("Argument {number} of `{function}` is `udf`: it has no value."));
    }
    let plain = match message {
        "Comparison with Udf" => "One side of this comparison is `udf`: it has no value.",
        "Conditional expression passed Udf" => "This test is `udf`, neither true nor false.",
        "Conditional expression passed Tup" => "This test gave several values, or none.",
        "Passed `udf` to record constructor" => "A field of this record is `udf`: it has no value.",
        "Use of `udf` as record key" => "This key is `udf`: it has no value.",
        "Use of tuple as record key" => "This key is several values, or none.",
        "Set to udf" | "Field set to `udf`" => "`set` needs a value, but was given `udf`.",
        "Mutation of undefined variable" => "`set` changes a variable that `def` has made.",
        "Set of undefined record field" => "The record has no such field.",
        "Record assignment to non-Rec value" => "Only a record has fields to change.",
        "Record assignment from non-Rec value" => "A pattern in braces takes a record apart.",
        "Tuple assignment with mismatched sizes" => "The names and the values differ in number.",
        "Result is NaN" | "fmod() function returned NaN" => "This has no number for a result.",
        "Stack overflow" => "Calls are nested too deeply.",
        _ => return None,
    };
    Some(plain.into())
}

/// A type, as a sentence names a value of it.
fn a(kind: &str) -> String {
    match kind {
        "Udf" => "`udf` (no value)".into(),
        "Nil" => "`nil`".into(),
        "Log" => "a Log (`true` or `false`)".into(),
        "Cls" => "a function".into(),
        "Rec" => "a record".into(),
        "Tup" => "several values or none".into(),
        _ if kind.starts_with('I') => format!("an {kind}"),
        _ => format!("a {kind}"),
    }
}
