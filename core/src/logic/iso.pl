% The predicates of ISO Prolog that are written in Prolog. No program may redefine them.

catch(Goal, Pattern, Recovery) :-
    (   '$catch', call(Goal), '$end_catch'
    ;   '$caught'(Ball), ( Ball = Pattern -> call(Recovery) ; throw(Ball) )
    ).

once(Goal) :- call(Goal), !.

repeat :- between(1, inf, _).

phrase(Body, List) :- phrase(Body, List, []).
phrase(Body, List, Rest) :- '$list_start'(List), '$list_start'(Rest), '$phrase'(Body, List, Rest).

'$list_start'(List) :-
    ( ( var(List) ; List == [] ; List = [_|_] ) -> true ; '$type_error'(list, List) ).

'$append'([], List, List).
'$append'([Item|Front], Back, [Item|List]) :- '$append'(Front, Back, List).

'$error'(Formal) :- throw(error(Formal, _)).
'$type_error'(Type, Term) :-
    ( var(Term) -> '$error'(instantiation_error) ; '$error'(type_error(Type, Term)) ).
'$natural'(Term) :-
    (   \+ integer(Term) -> '$type_error'(integer, Term)
    ;   Term < 0 -> '$error'(domain_error(not_less_than_zero, Term))
    ;   true
    ).

% All solutions

findall(Template, Goal, List) :- findall(Template, Goal, List, []).

bagof(Template, Quantified, List) :-
    '$unquantify'(Quantified, Goal, Template, Bound),
    term_variables(Bound, Known),
    term_variables(Known-Goal, All),
    '$append'(Known, Free, All),
    (   Free == []
    ->  findall(Template, Goal, List), List \== []
    ;   findall(Free-Template, Goal, Pairs),
        '$share_variables'(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-List, Groups)
    ).

'$unquantify'(Quantified, Goal, Bound, All) :-
    (   nonvar(Quantified), Quantified = More^Inner
    ->  '$unquantify'(Inner, Goal, More-Bound, All)
    ;   Goal = Quantified, All = Bound
    ).

% Keys that differ only in their variables become the same.
'$share_variables'([], _).
'$share_variables'([Key-_|Pairs], Shared) :-
    term_variables(Key, Own), '$append'(Own, _, Shared), '$share_variables'(Pairs, Shared).

setof(Template, Goal, Set) :- bagof(Template, Goal, List), sort(List, Set).

% Terms

arg(Number, Term, Argument) :-
    (   var(Number), compound(Term) -> functor(Term, _, Arity), between(1, Arity, Number) ; true ),
    '$arg'(Number, Term, Argument).

unify_with_occurs_check(Term, Term) :- acyclic_term(Term).

acyclic_term(Term) :- catch(term_variables(Term, _), error(representation_error(_), _), fail).

subsumes_term(General, Specific) :-
    \+ \+ ( term_variables(Specific, Before), General = Specific,
            term_variables(Before, After), Before == After ).

numbervars(Term, Start, End) :- term_variables(Term, All), foldl('$number', All, Start, End).
'$number'('$VAR'(Number), Number, Next) :- Next is Number + 1.

length(List, Length) :-
    '$skip_list'(List, Known, End),
    (   var(Length) -> true ; '$natural'(Length) ),
    (   End == [] -> Length = Known
    ;   nonvar(End) -> '$type_error'(list, List)
    ;   End == Length -> '$error'(resource_error(memory))
    ;   between(Known, inf, Length), More is Length - Known, '$fresh_list'(More, End)
    ).

% Atoms

atom_concat(Front, Back, Whole) :-
    (   nonvar(Front), nonvar(Back)
    ->  '$join'([Front, Back], Joined),
        ( var(Whole) -> Whole = Joined ; '$join'([Whole], Joined) )
    ;   nonvar(Back)
    ->  sub_atom(Whole, Length, _, 0, Back), sub_atom(Whole, 0, Length, _, Front)
    ;   sub_atom(Whole, 0, Length, _, Front), sub_atom(Whole, Length, _, 0, Back)
    ).

sub_atom(Atom, Before, Length, After, Part) :-
    atom_length(Atom, Total),
    (   nonvar(Part) -> atom_length(Part, Length), '$join'([Part], Wanted) ; Wanted = Part ),
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Total - Length - After
    ;   nonvar(Part) -> '$occurrences'(Atom, Part, Places), member(Before, Places)
    ;   between(0, Total, Before)
    ),
    Rest is Total - Before,
    (   var(Length), nonvar(After) -> Length is Rest - After ; true ),
    Before >= 0, between(0, Rest, Length), After is Rest - Length,
    '$slice'(Atom, Before, Length, Wanted).

put_char(Character) :- char_code(Character, Code), format('~c', [Code]).

write_term(Term, Options) :-
    (   memberchk(ignore_ops(true), Options) -> write_canonical(Term)
    ;   memberchk(quoted(true), Options) -> writeq(Term)
    ;   write(Term)
    ).

flush_output.

% The database

dynamic(Indicators) :- '$each_indicator'(Indicators, '$dynamic').
discontiguous(_).
multifile(_).
initialization(Goal) :- call(Goal).

'$each_indicator'(Indicators, Action) :-
    (   var(Indicators) -> '$error'(instantiation_error)
    ;   Indicators == [] -> true
    ;   ( Indicators = [First|Rest] ; Indicators = (First, Rest) )
    ->  '$each_indicator'(First, Action), '$each_indicator'(Rest, Action)
    ;   Indicators = Name/Arity -> call(Action, Name, Arity)
    ;   Indicators = Name//Shown -> Arity is Shown + 2, call(Action, Name, Arity)
    ;   '$type_error'(predicate_indicator, Indicators)
    ).

retractall(Head) :- '$changeable'(Head), ( retract((Head :- _)), fail ; true ).

abolish(Indicator) :- '$each_indicator'(Indicator, '$forget').
'$forget'(Name, Arity) :-
    functor(Head, Name, Arity),
    ( '$definition'(Head, dynamic) -> retractall(Head) ; true ), '$abolish'(Name, Arity).

current_predicate(Name/Arity) :- '$predicates'(All), member(Name/Arity, All).

op(Priority, Pattern, Names) :-
    (   is_list(Names) -> maplist('$op'(Priority, Pattern), Names)
    ;   '$op'(Priority, Pattern, Names)
    ).

current_op(Priority, Pattern, Name) :- '$operators'(All), member(op(Priority, Pattern, Name), All).

set_prolog_flag(Flag, Value) :- Flag == double_quotes, nonvar(Value), '$double_quotes'(Value).

current_prolog_flag(bounded, false).
current_prolog_flag(max_integer, 9223372036854775807).
current_prolog_flag(min_integer, -9223372036854775808).
current_prolog_flag(double_quotes, Value) :- '$double_quotes'(Now), Value = Now.
