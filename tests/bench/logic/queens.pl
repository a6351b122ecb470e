% All the ways to place eleven queens: backtracking.

pick(Item, [Item|Rest], Rest).
pick(Item, [First|Rest], [First|Others]) :- pick(Item, Rest, Others).

place([], Queens, Queens).
place(Free, Placed, Queens) :-
    pick(Queen, Free, Rest), safe(Placed, Queen, 1), place(Rest, [Queen|Placed], Queens).

safe([], _, _).
safe([Other|Others], Queen, Distance) :-
    Queen =\= Other + Distance, Queen =\= Other - Distance,
    Further is Distance + 1, safe(Others, Queen, Further).

main :-
    numlist(1, 11, Rows), findall(Queens, place(Rows, [], Queens), All),
    length(All, Count), write(Count), nl.
