% A grammar that works out a long sum, a character at a time.

sum(Value) --> product(First), more_sum(First, Value).
more_sum(So, Value) --> "+", !, product(Next), { Sum is So + Next }, more_sum(Sum, Value).
more_sum(So, Value) --> "-", !, product(Next), { Sum is So - Next }, more_sum(Sum, Value).
more_sum(Value, Value) --> [].

product(Value) --> factor(First), more_product(First, Value).
more_product(So, Value) --> "*", !, factor(Next), { All is So * Next }, more_product(All, Value).
more_product(Value, Value) --> [].

factor(Value) --> "(", !, sum(Value), ")".
factor(Value) --> digit(First), digits(First, Value).
digits(So, Value) --> digit(Digit), !, { Next is So * 10 + Digit }, digits(Next, Value).
digits(Value, Value) --> [].
digit(Digit) --> [Char], { char_code(Char, Code), Digit is Code - 0'0, Digit >= 0, Digit =< 9 }.

text(0, "1") :- !.
text(N, Text) :- M is N - 1, text(M, Rest), append("(12+345)*6-78*(9-10)+", Rest, Text).

main :-
    text(1000, Text),
    ( between(1, 60, _), phrase(sum(_), Text), fail ; phrase(sum(Value), Text), write(Value), nl ).
