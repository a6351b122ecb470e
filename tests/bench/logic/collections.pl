% Sorting, grouping and a search tree: the library, and terms that last.

insert(leaf, Key, tree(leaf, Key, leaf)).
insert(tree(Left, Here, Right), Key, Tree) :-
    compare(Order, Key, Here), insert(Order, Left, Here, Right, Key, Tree).
insert(=, Left, Here, Right, _, tree(Left, Here, Right)).
insert(<, Left, Here, Right, Key, tree(New, Here, Right)) :- insert(Left, Key, New).
insert(>, Left, Here, Right, Key, tree(Left, Here, New)) :- insert(Right, Key, New).
add(Key, Tree, New) :- insert(Tree, Key, New).

depth(leaf, 0).
depth(tree(Left, _, Right), Depth) :- depth(Left, A), depth(Right, B), Depth is max(A, B) + 1.

scatter(N, Key) :- Key is N * N * 48271 mod 1000003.
keyed(Key, Bucket-Key) :- Bucket is Key mod 100.

main :-
    numlist(1, 50000, Numbers), maplist(scatter, Numbers, Keys),
    foldl(add, Keys, leaf, Tree), depth(Tree, Depth),
    maplist(keyed, Keys, Pairs), msort(Pairs, [Least|_]),
    findall(Size, (setof(Key, member(_Bucket-Key, Pairs), Set), length(Set, Size)), Sizes),
    sum_list(Sizes, Total), write(Depth/Least/Total), nl.
