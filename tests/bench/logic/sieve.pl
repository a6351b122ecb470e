% A sieve in the database: assert, retract and lookups.

:- dynamic(candidate/1).
:- dynamic(prime/1).

sift(Limit) :-
    retract(candidate(Prime)), !, assertz(prime(Prime)),
    Square is Prime * Prime, strike(Square, Prime, Limit), sift(Limit).
sift(_).

strike(N, Step, Limit) :-
    (   N > Limit -> true
    ;   ( retract(candidate(N)) -> true ; true ), Next is N + Step, strike(Next, Step, Limit)
    ).

main :-
    (   between(1, 30, _), retractall(prime(_)),
        forall(between(2, 10000, N), assertz(candidate(N))), sift(10000), fail
    ;   findall(Prime, prime(Prime), Primes), length(Primes, Count), write(Count), nl
    ).
