% Languages: a sentence parser, a tokeniser and interpreter on codes, type inference, an algebraic
% simplifier, and Prolog in Prolog with cut.

sentence(Meaning) --> noun_phrase(Number, X, Claim, Meaning), verb_phrase(Number, X, Claim).
noun_phrase(N, X, Claim, Meaning) --> determiner(N, X, Range, Claim, Meaning), noun(N, X, Kind), relative(N, X, Kind, Range).
noun_phrase(one, X, Claim, Claim) --> [X], { memberchk(X, [ann, bob]) }.
verb_phrase(N, X, Meaning) --> verb(N, X, Y, Claim), noun_phrase(_, Y, Claim, Meaning).
relative(N, X, Kind, (Kind, More)) --> [that], verb_phrase(N, X, More).
relative(_, _, Kind, Kind) --> [].
determiner(one, X, Range, Claim, all(X, (Range -> Claim))) --> [every].
determiner(one, X, Range, Claim, some(X, (Range, Claim))) --> [a] | [some].
noun(one, X, Kind) --> [Word], { member(Word, [cat, dog]), Kind =.. [Word, X] }.
verb(one, X, Y, sees(X, Y)) --> [sees].

:- set_prolog_flag(double_quotes, codes).

tokens(Tokens) --> " ", !, tokens(Tokens).
tokens([Token|Tokens]) --> token(Token), !, tokens(Tokens).
tokens([]) --> [].
token(Token) --> word([C|Cs]), { name(Token, [C|Cs]) }.
token(:=) --> ":=".
token(Token) --> [C], { atom_codes(Token, [C]) }.
word([C|Cs]) --> [C], { C >= "a", C =< "z" ; C >= 0'0, C =< 0'9 }, !, word(Cs).
word([]) --> [].

block([S|Ss]) --> statement(S), ( [;] -> block(Ss) ; { Ss = [] } ).
statement(while(Test, Body)) --> [while], !, expression(Test), ['{'], block(Body), ['}'].
statement(set(Name, Value)) --> [Name, :=], expression(Value).
expression(E) --> [A], ( [Op], { memberchk(Op, [+, -, *]) } -> expression(B), { E =.. [Op, A, B] } ; { E = A } ).

run([], State, State).
run([set(Name, E)|Rest], State, End) :- value(E, State, V), delete(State, Name = _, Others), run(Rest, [Name = V|Others], End).
run([while(Test, Body)|Rest], State, End) :-
    ( value(Test, State, 0) -> Next = Rest ; append(Body, [while(Test, Body)|Rest], Next) ), run(Next, State, End).
value(N, _, V) :- number(N), !, V = N.
value(Name, State, V) :- atom(Name), !, memberchk(Name = Now, State), V = Now.
value(E, State, V) :- E =.. [Op, A, B], value(A, State, X), value(B, State, Y), Sum =.. [Op, X, Y], V is Sum.

program("n := 25; f := 1; while n { f := f * n; n := n - 1 }").

:- set_prolog_flag(double_quotes, chars).

type(Known, Name, Type) :- atom(Name), memberchk(Name:Found, Known), unify_with_occurs_check(Type, Found).
type(Known, fn(Name, Body), (From -> To)) :- type([Name:From|Known], Body, To).
type(Known, ap(F, A), To) :- type(Known, F, (From -> To)), type(Known, A, From).

simple(Term, Term) :- atomic(Term), !.
simple(Term, Simple) :- Term =.. [Op|Parts], maplist(simple, Parts, New), Next =.. [Op|New], once(rule(Next, Simple)).
rule(E, V) :- E =.. [_|Parts], maplist(number, Parts), V is E.
rule(0 + X, X). rule(X + 0, X). rule(1 * X, X). rule(X * 1, X). rule(0 * _, 0). rule(_ * 0, 0). rule(X - X, 0). rule(X, X).

:- dynamic(larger/3).
larger(X, Y, X) :- X >= Y, !.
larger(_, Y, Y).
prove(true, _) :- !.
prove(!, Mark) :- !, ( true ; throw(cut(Mark)) ).
prove((A, B), Mark) :- !, prove(A, Mark), prove(B, Mark).
prove(Goal, _) :- predicate_property(Goal, built_in), !, Goal.
prove(Goal, _) :- gensym(mark, Mark), catch((clause(Goal, Body), prove(Body, Mark)), cut(Mark), fail).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term), nl ).

main :-
    forall(phrase(sentence(M), [every, cat, that, sees, ann, sees, a, dog]), show(M)),
    length(Words, 4), findall(Words, sentence(_, Words, []), All), length(All, Count), show(Count),
    program(Text), phrase(tokens(Tokens), Text), phrase(block(Tree), Tokens), show(Tree), run(Tree, [], State), show(State),
    type([], fn(x, fn(y, fn(z, ap(ap(x, z), ap(y, z))))), Type), show(Type),
    ( type([], fn(x, ap(x, x)), _) -> show(typed) ; show(untyped) ),
    simple((2 + 3) * x * 1 + 0 * y + (z - z), Simple), show(Simple),
    findall(X, (member(A, [1, 5]), prove(larger(A, 3, X), top)), Xs), show(Xs).
