% Theorem provers: sequents, tableaux with quantifiers, and the MU puzzle by iterative deepening.

:- op(300, fy, ~).
:- op(400, xfy, &).
:- op(500, xfy, v).
:- op(600, xfy, ==>).
:- op(650, xfy, <=>).

sequent(Left, Right) :- member(Atom, Left), atom(Atom), memberchk(Atom, Right), !.
sequent(Left, Right) :- select(Formula, Left, Rest), \+ atom(Formula), !, left(Formula, Rest, Right).
sequent(Left, Right) :- select(Formula, Right, Rest), \+ atom(Formula), !, right(Formula, Left, Rest).

left(~A, L, R) :- sequent(L, [A|R]).
left(A & B, L, R) :- sequent([A, B|L], R).
left(A v B, L, R) :- sequent([A|L], R), sequent([B|L], R).
left(A ==> B, L, R) :- sequent(L, [A|R]), sequent([B|L], R).
left(A <=> B, L, R) :- left((A ==> B) & (B ==> A), L, R).
right(~A, L, R) :- sequent([A|L], R).
right(A & B, L, R) :- sequent(L, [A|R]), sequent(L, [B|R]).
right(A v B, L, R) :- sequent(L, [A, B|R]).
right(A ==> B, L, R) :- sequent([A|L], [B|R]).
right(A <=> B, L, R) :- right((A ==> B) & (B ==> A), L, R).

closes([A & B|Rest], Literals, Free, Budget) :- !, closes([A, B|Rest], Literals, Free, Budget).
closes([A v B|Rest], Literals, Free, Budget) :- !,
    closes([A|Rest], Literals, Free, Budget), closes([B|Rest], Literals, Free, Budget).
closes([all(X, A)|Rest], Literals, Free, s(Budget)) :- !,
    copy_term(X-A-Free, Y-Instance-Free), append(Rest, [all(X, A)], Later),
    closes([Instance|Later], Literals, [Y|Free], Budget).
closes([Literal|Rest], Literals, Free, Budget) :-
    Literal \= all(_, _), ( Literal = ~Opposite -> true ; Opposite = ~Literal ),
    (   member(Other, Literals), unify_with_occurs_check(Other, Opposite)
    ;   closes(Rest, [Literal|Literals], Free, Budget)
    ).

peano(0, z).
peano(N, s(P)) :- N > 0, M is N - 1, peano(M, P).

rewrite(Word, New) :- append(_, "i", Word), append(Word, "u", New).
rewrite([m|Rest], [m|Twice]) :- append(Rest, Rest, Twice).
rewrite(Word, New) :- append(Front, [i, i, i|Back], Word), append(Front, [u|Back], New).
rewrite(Word, New) :- append(Front, [u, u|Back], Word), append(Front, Back, New).
derivation(Word, Word, []).
derivation(Word, Goal, [Atom|Steps]) :- rewrite(Word, Next), atom_chars(Atom, Next), derivation(Next, Goal, Steps).

main :-
    forall(member(F, [p v ~p, p ==> q, ((p ==> q) ==> p) ==> p, ~(p & q) <=> ~p v ~q, (p <=> q) <=> (q <=> ~p)]),
        ( sequent([], [F]) -> format("~w holds~n", [F]) ; format("~q does not~n", [F]) )),
    (   between(1, 6, N), peano(N, Budget),
        closes([all(X, ~p(X) v p(f(X))), p(a), ~p(f(f(f(a))))], [], [], Budget)
    ->  format("closed with ~d instances~n", [N])
    ),
    length(Steps, _), derivation("mi", "muiiu", Steps), !, write(Steps), nl.
