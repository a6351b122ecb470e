use crate::{Folder, Run};

fn repl(input: &str) -> Run {
    Folder::with(&[]).run_with_input(&[], input)
}

#[test]
fn results_are_quoted_and_definitions_last() {
    let run = repl("def tea: \"green\"\n( tea, clen(\ntea ) )\n()\n'a'\nyield( 1, 2 )\n");
    let expected = "$ : udf\n$ ? : ( \"green\", 5 )\n$ : ()\n$ : 'a'\n$ : ( 1, 2 )\n$ \n";
    assert_eq!(run, Run::success(expected));
}

#[test]
fn blank_lines_and_the_rest_of_a_line_are_passed_over() {
    assert_eq!(repl("\n  ` note\n1, panic 2\r\n3"), Run::success("$ $ $ : 1\n$ : 3\n$ \n"));
}

#[test]
fn every_unfinished_form_asks_for_more() {
    for entry in ["1 +\n1", "do 1\nfor 2", "if nil: 1\n\nelse 2", "clen\"|\na|\"", "([]\n2)()"] {
        let prompts = "? ".repeat(entry.matches('\n').count());
        assert_eq!(repl(entry), Run::success(&format!("$ {prompts}: 2\n$ \n")), "{entry}");
    }
}

#[test]
fn an_error_takes_the_place_of_the_result() {
    let run = repl("def n: 1\n)\n( 0 +\nn / 0 )\nn\n");
    assert_eq!((run.code, &*run.output), (0, "$ : udf\n$ $ ? $ : 1\n$ \n"));
    assert!(run.errors.contains("Error: Division by zero\n --> <REPL>:2:1"), "{run:?}");
}

#[test]
fn an_entry_left_unfinished_is_reported() {
    let run = repl("{ 1,\n");
    assert_eq!((run.code, &*run.output), (0, "$ ? \n"));
    assert!(run.errors.starts_with("Error: Missing '}'"));
}

#[test]
fn input_reads_from_the_same_stream() {
    assert_eq!(repl("input()\nhello\n1\n"), Run::success("$ : \"hello\"\n$ : 1\n$ \n"));
}

#[test]
fn the_next_entry_works_after_a_limit() {
    let input = "( [ list ] this{ list } )( nil )\n{ 1 }\n";
    let run = Folder::with(&[]).run_with_input(&["--max-heap", "2M"], input);
    assert!(run.errors.contains("heap limit") && run.output.ends_with(": { 1 }\n$ \n"), "{run:?}");
}
