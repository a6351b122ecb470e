% Runs main/0 of a file in SWI-Prolog, with double quotes as `std:logic` has them.

:- initialization(run, main).

run :-
    current_prolog_flag(argv, [File]),
    set_prolog_flag(encoding, utf8), set_stream(user_output, encoding(utf8)),
    set_prolog_flag(double_quotes, chars), style_check(-singleton), style_check(-discontiguous),
    style_check(-no_effect), style_check(-var_branches),
    consult(File), main.
