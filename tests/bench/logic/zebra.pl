% Who owns the zebra: unification of structures, and shallow failures.

in(Item, [Item|_]).
in(Item, [_|Rest]) :- in(Item, Rest).

left_of(A, B, [A, B|_]).
left_of(A, B, [_|Rest]) :- left_of(A, B, Rest).

beside(A, B, Row) :- left_of(A, B, Row).
beside(A, B, Row) :- left_of(B, A, Row).

owner(Owner) :-
    Row = [house(_, norwegian, _, _, _), _, house(_, _, _, milk, _), _, _],
    in(house(red, english, _, _, _), Row),
    in(house(_, spanish, dog, _, _), Row),
    in(house(green, _, _, coffee, _), Row),
    in(house(_, ukrainian, _, tea, _), Row),
    in(house(_, _, snails, _, chess), Row),
    in(house(yellow, _, _, _, darts), Row),
    in(house(_, _, _, juice, golf), Row),
    in(house(_, japanese, _, _, judo), Row),
    left_of(house(ivory, _, _, _, _), house(green, _, _, _, _), Row),
    beside(house(_, _, _, _, polo), house(_, _, fox, _, _), Row),
    beside(house(_, _, _, _, darts), house(_, _, horse, _, _), Row),
    beside(house(_, norwegian, _, _, _), house(blue, _, _, _, _), Row),
    in(house(_, Owner, zebra, _, _), Row).

main :- ( between(1, 400, _), owner(_), fail ; owner(Owner), write(Owner), nl ).
