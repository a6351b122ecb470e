% Naive reverse: calls, and unification of lists.

join([], List, List).
join([Item|Front], Back, [Item|List]) :- join(Front, Back, List).

backwards([], []).
backwards([Item|Rest], Reversed) :- backwards(Rest, Front), join(Front, [Item], Reversed).

main :-
    numlist(1, 30, List),
    ( between(1, 20000, _), backwards(List, _), fail ; true ),
    backwards(List, [First|_]), write(First), nl.
