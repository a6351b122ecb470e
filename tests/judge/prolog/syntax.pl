% Reading and writing: operators, brackets, spaces, quotes and format's directives.

:- op(700, xfx, ===>).
:- op(200, xfy, [and, or]), op(150, yf, ++).
:- op(100, fx, #).
:- op(9, xf, squared).

main :- forall(term(Term), (writeq(Term), write('   '), write(Term), nl)), forall(line(Line), (Line, nl)).

term(Term) :- member(Term, [
    -(1), -(-(1)), -(-1), 1 - (-1), - a, -(-(a)), -(-), \+ a, \+ (a, b), 1 * (2 + 3), -(1) ^ 2, -1 ^ 2, -(2 + 3),
    f(:-), f((a :- b)), f(a :- b), f((a, b)), [(a, b)|c], [-], -[1], -({a}), (a = b) = c, a = (\+ b), a:b:c, (a -> b ; c),
    1 is 2, a mod b, (a, b) mod c, f(a) mod [c], a rem (b + c), (-) - (-), [a = (:-)], '$VAR'(1), '$VAR'(27), {a},
    '{}'(a, b), (dynamic a), (:- a, b), (a --> b), f('|', ',', ;, !), '.', a - (-(1)), 1.0e10, a =.. b, a @< b, \ a, @(a),
    +(1), + a, 1 * -1, 2 ** -1, - 1, \+ (-), '/*', é, 'É', -(a) * b, -(a * b), 1 - (2 - 3), 1 - 2 - 3, 2 ^ 3 ^ 4, (2 ^ 3) ^ 4,
    a ===> b, a and b or c, (a and b) or c, # a, #(#(a)), 3 squared, a ++ ++, (1 + 2) squared, f(and), and(a), [and, or], - - - a,
    'hello world', [], '', 'a\tb\\c', 'don''t', "a""b", `ab`, 0'a, 0''', 0'\n, 0x1f, 0o17, 0b101, 16'ff, 1_000, 1.5E3, 1e10,
    '\x41\', '\101\', '\u00e9', 'a\
b', aB_1, 'Ab', '1a', '_', 'a.b', {}, {a, b}, [a, b|c], [[], [[]]], f(;), (a ; b), (a | b), f(- 1), 1 = :- , /* note */ x,
    123456789012345678901234567890, -123456789012345678901234567890, a= \ b, 1 - (2 * 3), f(a = b, c), - (3) * 2, 2 - (- (a))
    ]).

line(Line) :- member(Line, [
    format("~w and ~q", ['a b', 'a b']), format("~a~n~~", [x]), format("~w", hello), format('~p', ['A']), format("~s", ["abc"]),
    format("~d ~2d ~D", [-12, 5, 1234567]), format("~2f ~0f ~4f ~f", [3.14159, 2.7, 2, 0.5]), format("~3e", [1234.5]),
    format("~c~3c", [97, 98]), format("~*c", [3, 0'x]), format("~8r ~16r", [64, 255]), format("~i~w", [a, b]), format("a~2nb"),
    format("~w~t~10|~w", [left, x]), format("~t~w~10|~w", [right, x]), format("~t~w~t~11|x", [mid]), format("~`-t~20|"),
    format("~w~t~6+~w~t~6+~w", [a, b, c]), (write(ab), format("~t~w~6|", [c])), format("~w~2|~w", [toolong, x]),
    (format(atom(A), "~w-~w", [1, 2]), writeq(A)), (tab(1 + 2), put_char(x)), print('A b'), writeln(x),
    write_canonical([a, 'B'|c]), write_canonical(1 + 2), write_term('A b', [quoted(true)]),
    catch(format("~w", []), error(format(Why), _), write(Why))
    ]).
