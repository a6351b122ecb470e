% Each built-in predicate, with its answers or its error.

try(Goal) :-
    catch(findall(Goal, Goal, Answers), error(Error, _), Answers = error(Error)),
    \+ \+ ( numbervars(Goal-Answers, 0, _), writeq(Goal), write(' gives '), writeq(Answers), nl ).

main :- forall(goal(Goal), try(Goal)).

:- dynamic(fact/1).
fact(1).
fact(2).
codes_of(Type, Codes) :- findall(Code, (between(0, 127, Code), code_type(Code, Type)), Codes).
age(ann, 30). age(bob, 25). age(cid, 30). age(dee, 41).
likes(ann, _). likes(bob, f(_)). likes(cid, f(_)). likes(dee, f(X, X)).
add(A, B, C) :- C is A + B.
even(N) :- N mod 2 =:= 0.
by_length(Order, A, B) :- atom_length(A, M), atom_length(B, N), compare(Order, M, N).
greeting --> "hi", ( " there" ; [] ).
peek(C), [C] --> [C].

goal(Goal) :- member(Goal, [
    call((fail, 1)), call((true ; 1)), call(_), call(1), call(foo, 1), (X = !, (member(_, [a, b]), X)),
    call(',', member(X, [1, 2]), X > 1), call(;, X = 1, X = 2), call(add(1), 2, _), \+ \+ X = 1,
    (member(X, [1, 2]) *-> true ; X = 3), (fail *-> true ; X = 3), (member(X, [1, 2]) -> true),
    once(member(_, [a, b])), ignore(fail), not(fail), forall(member(X, [2, 4]), even(X)),
    between(1, 3, _), between(1, 3, 5), between(3, 1, _), between(1, a, _), between(_, 1, _),
    (between(1, inf, X), X > 2, !), (repeat, !), throw(_), catch(throw(f(_, X, X)), _, true),
    catch(member(_, [1, 2]), _, true), (catch(member(X, [1, 2]), _, true), X > a),
    catch((member(X, [1, 2]), X > 1, throw(found(X))), found(_), true),
    findall(X, fail, _), findall(X-_, member(X, [a, b]), _), findall(X, member(X, [a]), _, [z]),
    findall(X, member(X, [a]), _, _), findall(X, fail, _, _), findall(_, _, _),
    bagof(N, age(N, _), _), bagof(N, A^age(N, A), _), setof(A-N, age(N, A), _), bagof(N, likes(N, _), _),
    setof(A-Ns, setof(N, age(N, A), Ns), _), bagof(X, fail, _), aggregate_all(count, age(_, _), _),
    aggregate_all(sum(A), age(_, A), _), aggregate_all(max(A), age(_, A), _),
    aggregate_all(max(A, N), age(N, A), _), aggregate_all(min(A, N), age(N, A), _),
    aggregate_all(set(A), age(_, A), _), aggregate_all(max(A), fail, _),
    phrase(greeting, _), phrase(greeting, "hi there", _), phrase(peek(_), "ab", _), phrase(1, []),
    phrase(([a], ! ; [b]), _), phrase((\+ [a], [_]), [b]), phrase({member(_, [1, 2])}, []), phrase([], a),
    phrase(_, []), (X = [b], phrase([a|X], _)), phrase("ab", _, _),

    f(X, Y) = f(Y, 1), f(X, b) \= f(a, X), f(X) \= f(1), a \= b, 1 = 1.0, "ab" = [_, _], "ab" == [a, b],
    "a long string that is a slice" = [_, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _|_],
    unify_with_occurs_check(X, f(X)), unify_with_occurs_check(f(X, Y), f(Y, g(_))),
    subsumes_term(f(_), f(a)), subsumes_term(f(X, X), f(_, _)), f(X, Y) =@= f(Y, X), f(X, X) =@= f(X, Y),
    compare(_, 1, 1.0), compare(_, f(b), g(a)), compare(_, f(a, a), g(a)), compare(_, 1, a), compare(_, _, 1),
    compare(_, "ab", [a, c]), compare(_, 100000000000000000000, 1.0e19), compare(a, 1, 2),
    atom(a), atom("a"), atomic(1.0), compound("a"), callable(3), is_list([a|_]), ground(f(a, [b])), ground(f(_)),
    functor(f(a, b), _, _), functor(_, f, 2), functor(_, 1.5, 0), functor(_, f(x), 1), functor(_, 1, 1),
    functor(_, _, 1), functor(_, a, -1), (functor(X, f, 300), arg(300, X, z), arg(301, X, _)),
    arg(_, f(a, g(b), c), _), arg(3, f(a, g(b), c), _), arg(0, f(a), _), arg(a, f(x), _), arg(1, a, _),
    f(a, g(_)) =.. _, _ =.. [f, X, g(X)], _ =.. [1], _ =.. [], _ =.. [f(x), 1], _ =.. [1, 1], _ =.. [f|_],
    copy_term(f(X, Y, X), _), term_variables(f(X, g(Y, X), _), _),

    atom_length(żółw, _), atom_length(123, _), atom_length(_, _), atom_length(a, a),
    atom_chars(abc, _), atom_chars(_, [a, b]), atom_chars(_, "12"), atom_chars(_, [a|_]), atom_chars(_, foo),
    atom_chars(1.5, _), atom_chars('', _), atom_codes(ab, _), atom_codes(_, [104, 105]), char_code(_, 955),
    char_code(a, _), char_code(_, _), char_code(_, -1), number_codes(_, [32, 49, 50]), number_chars(_, "-1.5e3"),
    number_chars(_, "0x1F"), number_chars(_, "0'a"), number_chars(_, "3x"), number_chars(_, "+3"),
    number_chars(12, _), number_chars(_, "123456789012345678901234567890"), atom_number('12', _),
    atom_number(a, _), name(_, [52, 50]), name(_, [97]), name(ab, _), upcase_atom('éa b', _),
    atom_concat(a, b, _), atom_concat(_, _, abc), atom_concat(a, _, abc), atom_concat(_, c, abc),
    atom_concat(1, 2, _), atom_concat(_, _, _), atom_concat(x, _, abc), sub_atom(abc, _, _, _, _),
    sub_atom(banana, _, _, _, ana), sub_atom(hello, 1, 3, _, _), sub_atom(hello, _, 2, 0, _),
    sub_atom(żółw, _, 1, _, _), sub_atom(abc, 5, _, _, _), atomic_list_concat([a, 1, 2.5], _),
    atomic_list_concat([a, b], ', ', _), atomic_list_concat(_, ',', 'a,,b,'), atomic_list_concat([a, _], _),
    term_to_atom(f('A', [1]), _), term_to_atom(_, 'p(X, Y, X)'), char_type(a, alpha), char_type('7', digit(_)),
    char_type(' ', space), char_type('A', upper(_)), char_type(a, lower(_)), code_type(0'a, alnum), char_type(!, punct),
    succ(1, _), succ(_, 4), succ(_, 0), succ(_, _), succ(-1, _), plus(1, _, 5),

    clause(fact(_), _), clause(add(_, _, _), _), clause(atom(_), _), clause(_, _), clause(missing, _),
    (asserta(fact(0)), fact(_)), (fact(X), assertz(fact(X))), (retract(fact(X)), retractall(fact(2))), fact(_),
    assertz((a :- 1)), assertz(atom(_)), assertz(_), assertz(age(a, 1)), assertz((1 :- a)), retract(age(_, _)),
    retract(missing), (retractall(fresh(_)), fresh(_)), (assertz((rule(X) :- X > 1, !)), retract((rule(_) :- _))),
    current_predicate(age/_), current_op(_, _, mod), op(1201, xfx, a), op(200, xfx, ','), op(200, abc, a),
    (nb_setval(key, f(1)), nb_getval(key, _)), (flag(count, X, X + 1), flag(count, Y, Y)),

    length([a, b], _), length(_, 2), length([a|_], 3), (length(_, X), X >= 2, !), length(a, _), length([a|b], _),
    length(_, -1), length(_, a), length([a, b|_], 1), length("abc", _),
    sort([c, 1, f(x), a, 2.0, "b", c, 1], _), msort([b, a, b], _), keysort([b-1, a-2, b-0, a-1], _), sort([], _),
    keysort([a], _), msort(a, _), sort([a|_], _), sort(0, @>=, [1, 3, 2, 3], _), sort(1, @<, [f(2, a), f(1, b), f(2, c)], _),
    predsort(by_length, [abc, d, ef, gh], _), append(_, _, [1, 2]), append([[1], [2, 3]], _), member(_, [a, b]),
    memberchk(f(_), [g, f(1), f(2)]), reverse([1, 2, 3], _), reverse(_, [1, 2]), nth0(_, [a, b], _), nth1(2, [a, b], _),
    nth1(0, [a], _), nth0(a, [a], _), nth1(_, [a, b], _, _), nth0(1, _, x, [a, b]), last([1, 2], _), select(_, [1, 2, 3], _),
    select(x, _, [a]), select(b, [a, b], z, _), selectchk(a, [a, b, a], _), permutation([1, 2, 3], _),
    sum_list([1, 2.5], _), max_list([1, 3, 2], _), min_list([], _), numlist(1, 3, _), numlist(3, 1, _),
    delete([a, b, a], a, _), subtract([1, 2, 3], [2], _), union([1, 2], [2, 3], _), intersection([1, 2], [2, 3], _),
    list_to_set([b, a, b, c, a], _), flatten([a, [b, [], [_]], c], _), pairs_keys_values(_, [a], [1]),
    max_member(_, [a, 1, f(x)]), nextto(_, _, [1, 2, 3]), maplist(even, [2, 4]), maplist(succ, _, [2, 3]),
    maplist(add, [1], [2], _), foldl(add, [1, 2], 0, _), include(even, [1, 2], _), exclude(even, [1, 2], _),
    partition(even, [1, 2, 3], _, _), maplist([X, Y]>>(Y is X * 2), [1, 2], _)
    ]).

goal(_ is Expression) :- member(Expression, [
    7 / 2, 8 / 2, -7 // 2, -7 mod 2, 7 mod -2, -7 rem 2, -7 div 2, 1 / 0, 1 / 0.0, 0 / 0.0, 1 mod 0, 1.0 mod 2,
    2 ** 10, 2 ** -1, 2 ^ 100, 2.0 ^ 2, 1 ^ -5, -1 ^ -3, 0 ^ 0, 0 ^ -1, (-8) ** 0.5, (-2) ^ 63, 1 << 70, -5 >> 1,
    (1 << 70) >> 68, 1 << -1, -1 >> 100, 5 /\ 3, 5 \/ 3, 5 xor 3, \ 5, (1 << 70) /\ -1, msb(1000), gcd(12, -18),
    gcd(1 << 70, 6 ^ 30), 9223372036854775807 + 1, -9223372036854775808 - 1, - (-9223372036854775808),
    abs(-9223372036854775808), -9223372036854775808 // -1, -9223372036854775808 mod -1, 3037000500 * 3037000500,
    10 ^ 30 // 7, -(10 ^ 30) mod 7, -(10 ^ 30) div 7, 10 ^ 30 / 10 ^ 28, 10 ^ 30 / 3, 10 ^ 20 - 10 ^ 20, 10 ^ 20 + 0.5,
    min(1, 1.0), max(1, 1.0), max(2, 1.5), abs(-2.5), sign(-3), sign(2.5), float(7), integer(2.5), integer(-2.5),
    truncate(-2.7), round(2.4), floor(-0.1), ceiling(0.1), truncate(1.0e20), float_integer_part(-2.5),
    sqrt(16), sqrt(-1), sin(0), cos(0), atan2(1, 1), atan(1), exp(0), log(1), log(-1), pi, e, 1.0e308 * 10, 0.1 + 0.2,
    1.0e15, 1.0e14, 1.5e-7, 0.0001, -0.0, inf, "a", [1], foo, foo(1), _ + 1, f(1, 2, 3)
    ]).

goal(codes_of(Type, _)) :- member(Type, [
    alpha, alnum, csym, csymf, digit, space, white, end_of_line, newline, period, quote, ascii, cntrl, print, graph, punct,
    upper, lower, xdigit(_), unheard_of
    ]).

goal(Goal) :- member(Goal, [
    char_type(_, to_lower('A')), char_type(_, to_upper(a)), char_type(a, to_lower('A')),
    char_type(a, to_lower(_)), char_type('A', to_upper(_)), char_type(f, xdigit(_)), char_type('中', alpha),
    atom_length("", _), number_string(_, "abc"), number_string(_, "12"), atom_string(_, "ab"), string_length("abc", _),
    \+ \+ (string_concat(abc, def, X), string_chars(Y, [a]), atom_string(z, Z), write(X-Y-Z)),
    forall(string_concat(X, Y, ab), write(X+Y)), string_codes("ab", _),
    format("~Na~Nb~n~N~16R ~2f ~d~n", [255, 1 / 3, 1 + 2]),
    (assertz(gone(1)), abolish(gone/1), \+ current_predicate(gone/1)), gone(_),
    predicate_property(forall(_, _), built_in), aggregate_all(min(X), member(X, [2, 0 + 1, 3]), _),
    aggregate_all(sum(X), member(X, [1, a]), _), aggregate_all(count, fail, _),
    aggregate_all(count, catch((member(X, [1, 2, 3]), (X > 1 -> throw(up) ; true)), up, true), _)
    ]).

goal(Goal) :- member(Goal, [1 =:= 1.0, 1 < a, 10 ^ 20 > 10 ^ 19, -(10 ^ 20) < 1, 2 >= 2.5, 1 =\= 1, 3 < inf]).

end_of_file.
Nothing reads this far.
