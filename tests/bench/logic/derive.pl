% Symbolic differentiation: cuts, and building terms. The loop never backtracks.

d(U + V, X, DU + DV) :- !, d(U, X, DU), d(V, X, DV).
d(U - V, X, DU - DV) :- !, d(U, X, DU), d(V, X, DV).
d(U * V, X, DU * V + U * DV) :- !, d(U, X, DU), d(V, X, DV).
d(U / V, X, (DU * V - U * DV) / V ^ 2) :- !, d(U, X, DU), d(V, X, DV).
d(U ^ N, X, N * U ^ M * DU) :- !, M is N - 1, d(U, X, DU).
d(log(U), X, DU / U) :- !, d(U, X, DU).
d(X, X, 1) :- !.
d(_, _, 0).

size(Term, Size) :-
    (   compound(Term) -> Term =.. [_|Parts], foldl(add_size, Parts, 1, Size) ; Size = 1 ).
add_size(Term, So, Total) :- size(Term, Size), Total is So + Size.

third(Third) :-
    d((x + 1) * (x ^ 2 + 2) / log(x ^ 3 - x), x, First), d(First, x, Second), d(Second, x, Third).

rounds(0) :- !.
rounds(N) :- third(_), M is N - 1, rounds(M).

main :- rounds(10000), third(Third), size(Third, Size), write(Size), nl.
