% Puzzles. Several define their own versions of the library's predicates, as old programs do.

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).
select([X|Xs], Xs, X).
select([Y|Ys], [Y|Zs], X) :- select(Ys, Zs, X).
not(G) :- G, !, fail.
not(_).
plus(0, Y, Y).
plus(s(X), Y, s(Z)) :- plus(X, Y, Z).
between(Low, Low, High) :- Low =< High.
between(N, Low, High) :- Low < High, Next is Low + 1, between(N, Next, High).

column([], [], [], 0, _).
column([A|As], [B|Bs], [C|Cs], Carry, Free) :-
    digit(A, Free, F1), digit(B, F1, F2), Sum is A + B + Carry, D is Sum mod 10, Next is Sum // 10,
    ( var(C) -> C = D, select(F2, F3, D) ; C =:= D, F3 = F2 ), column(As, Bs, Cs, Next, F3).
digit(D, Free, Rest) :- var(D), !, select(Free, Rest, D).
digit(_, Free, Free).
money([S, E, N, D] + [M, O, R, E] = [M, O, N, E, Y]) :-
    numlist(0, 9, Digits), column([D, N, E, S, 0], [E, R, O, M, 0], [Y, E, N, O, M], 0, Digits), M > 0, S > 0.

hanoi(0, _, _, _) --> !.
hanoi(N, From, To, Via) --> { M is N - 1 }, hanoi(M, From, Via, To), [From > To], hanoi(M, Via, To, From).

pour(_-B, 4-B). pour(A-_, A-3). pour(_-B, 0-B). pour(A-_, A-0).
pour(A-B, C-D) :- T is min(A, 3 - B), C is A - T, D is B + T.
pour(A-B, C-D) :- T is min(B, 4 - A), C is A + T, D is B - T.
search([[2-B|Path]|_], _, [2-B|Path]) :- !.
search([[Here|Path]|Queue], Seen, Found) :-
    ( setof(Next, (pour(Here, Next), not(member(Next, Seen))), New) -> true ; New = [] ),
    findall([Next, Here|Path], member(Next, New), Paths),
    append(Queue, Paths, Longer), append(New, Seen, More), search(Longer, More, Found).

colouring([A, B, C, D, E]) :- maplist(differ, [A-B, A-C, A-D, B-C, C-D, B-E, D-E]).
differ(A-B) :- Colours = [red, green, blue], member(A, Colours), member(B, Colours), A \== B.

:- dynamic known/2, count/1.
fib(N, N) :- N < 2, !.
fib(N, F) :- known(N, F), !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB, asserta(known(N, F)).

count(0).
count_to(Limit) :- repeat, retract(count(N)), M is N + 1, assert(count(M)), M >= Limit, !.

primes(Limit, Primes) :-
    functor(Marks, marks, Limit), numlist(2, Limit, Numbers), include(unmarked(Marks, Limit), Numbers, Primes).
unmarked(Marks, Limit, N) :- arg(N, Marks, Mark), var(Mark), Square is N * N, mark(Square, N, Limit, Marks).
mark(At, _, Limit, _) :- At > Limit, !.
mark(At, Step, Limit, Marks) :- arg(At, Marks, x), Next is At + Step, mark(Next, Step, Limit, Marks).

main :-
    money(Sum), write(Sum), nl,
    phrase(hanoi(3, a, c, b), Moves), write(Moves), nl,
    search([[0-0]], [0-0], Path), write(Path), nl,
    findall(Map, colouring(Map), Maps), length(Maps, Count), last(Maps, Last), write(Count-Last), nl,
    findall(A + B, plus(A, B, s(s(0))), Sums), write(Sums), nl,
    findall(A/B/C, (between(C, 1, 20), between(B, 1, C), between(A, 1, B), A * A + B * B =:= C * C), Triples), write(Triples), nl,
    findall(P, permutation([1, 2, 3], P), Permutations), write(Permutations), nl,
    fib(300, F), write(F), nl,
    count_to(1000), count(N), write(N), nl,
    primes(2000, Primes), sum_list(Primes, Total), write(Total), nl.
