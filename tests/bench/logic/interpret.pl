% Prolog in Prolog, running a quicksort: clause/2 and call/1.

:- dynamic(quick/3).
:- dynamic(split/4).

quick([], Rest, Rest).
quick([Pivot|Items], Sorted, Rest) :-
    split(Items, Pivot, Low, High), quick(Low, Sorted, [Pivot|Middle]), quick(High, Middle, Rest).

split([], _, [], []).
split([Item|Items], Pivot, [Item|Low], High) :- Item =< Pivot, split(Items, Pivot, Low, High).
split([Item|Items], Pivot, Low, [Item|High]) :- Item > Pivot, split(Items, Pivot, Low, High).

prove(true) :- !.
prove((A, B)) :- !, prove(A), prove(B).
prove(Goal) :- is_built_in(Goal), !, call(Goal).
prove(Goal) :- clause(Goal, Body), prove(Body).

is_built_in(_ =< _).
is_built_in(_ > _).

main :-
    findall(Item, (between(1, 500, N), Item is N * N * 7919 mod 1009), Items),
    ( between(1, 60, _), once(prove(quick(Items, _, []))), fail ; true ),
    prove(quick(Items, Sorted, [])), last(Sorted, Last), write(Last), nl.
