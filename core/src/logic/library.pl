% The predicates that a program may define for itself. The library goes on using these.
%
% A goal that is passed to call/N means the program's predicate, so each such goal here is ISO
% Prolog's or has a name with a `$`.

% Control

not(Goal) :- \+ Goal.
ignore(Goal) :- ( call(Goal) -> true ; true ).
forall(Condition, Action) :- \+ ( Condition, \+ Action ).
apply(Goal, More) :- Goal =.. Front, append(Front, More, All), Whole =.. All, call(Whole).
_ ^ Goal :- call(Goal).
_ : Goal :- call(Goal).
time(Goal) :- call(Goal).

% Only the library's own lists are here to be used.
use_module(library(Name)) :- memberchk(Name, [lists, apply, pairs, aggregate, ordsets, yall]).
use_module(Library, _) :- use_module(Library).
module(_, _).

Parameters >> Body :- '$lambda'(Parameters, Body, []).
'>>'(Parameters, Body, A) :- '$lambda'(Parameters, Body, [A]).
'>>'(Parameters, Body, A, B) :- '$lambda'(Parameters, Body, [A, B]).
'>>'(Parameters, Body, A, B, C) :- '$lambda'(Parameters, Body, [A, B, C]).
'>>'(Parameters, Body, A, B, C, D) :- '$lambda'(Parameters, Body, [A, B, C, D]).
'$lambda'(Parameters, Body, Arguments) :-
    copy_term(Parameters-Body, Copy-Goal),
    ( Parameters = Free/_ -> Copy = Free/List ; Copy = List ),
    append(List, More, Arguments),
    ( More == [] -> call(Goal) ; apply(Goal, More) ).

% All solutions

findall(Template, Goal, List, Tail) :-
    '$bag', ( call(Goal), '$collect'(Template) ; '$end_bag'(List, Tail) ).

aggregate_all(count, Goal, Count) :- '$fold_all'('$add', 1, Goal, 0, Count).
aggregate_all(sum(Value), Goal, Sum) :- '$fold_all'('$add', Value, Goal, 0, Sum).
aggregate_all(bag(Value), Goal, All) :- findall(Value, Goal, All).
aggregate_all(set(Value), Goal, Set) :- findall(Value, Goal, All), sort(All, Set).
aggregate_all(max(Value), Goal, Max) :- '$fold_all'('$best'(>), Value-_, Goal, none, Max-_).
aggregate_all(min(Value), Goal, Min) :- '$fold_all'('$best'(<), Value-_, Goal, none, Min-_).
aggregate_all(max(Value, Witness), Goal, max(Max, Best)) :-
    '$fold_all'('$best'(>), Value-Witness, Goal, none, Max-Best).
aggregate_all(min(Value, Witness), Goal, min(Min, Best)) :-
    '$fold_all'('$best'(<), Value-Witness, Goal, none, Min-Best).

% The bag holds the result so far, since it outlasts backtracking.
'$fold_all'(Step, Value, Goal, Start, End) :-
    '$bag',
    (   '$collect'(Start)
    ;   call(Goal), '$empty_bag'([So], []), call(Step, Value, So, Next), '$collect'(Next)
    ;   '$end_bag'([End], [])
    ).
'$add'(Value, So, Sum) :- Sum is So + Value.
% By value if the term is arithmetic, and otherwise by the standard order.
'$best'(Order, Term-Witness, So, Best) :-
    catch(Value is Term, error(type_error(_, _), _), Value = Term),
    ( So = Known-_, \+ compare(Order, Value, Known) -> Best = So ; Best = Value-Witness ).

% Terms and numbers

One =@= Other :-
    \+ \+ ( copy_term(One, A), copy_term(Other, B), subsumes_term(A, B), subsumes_term(B, A) ).
One \=@= Other :- \+ One =@= Other.

succ(Number, Next) :-
    (   var(Number) -> '$natural'(Next), Next > 0, Number is Next - 1
    ;   '$natural'(Number), Next is Number + 1
    ).

plus(A, B, Sum) :- ( var(A) -> A is Sum - B ; var(B) -> B is Sum - A ; Sum is A + B ).

% Lists

append([], List, List).
append([Item|Front], Back, [Item|List]) :- append(Front, Back, List).

append([], []).
append([List|Lists], All) :- append(List, Rest, All), append(Lists, Rest).

% With the rest of the list first, the last item leaves no choice.
member(Item, [First|Rest]) :- '$member'(Rest, Item, First).
'$member'(_, Item, Item).
'$member'([Next|Rest], Item, _) :- '$member'(Rest, Item, Next).

memberchk(Item, [First|Rest]) :- ( Item = First -> true ; memberchk(Item, Rest) ).

reverse(List, Reversed) :- '$reverse'(List, [], Reversed, Reversed).
'$reverse'([], Reversed, Reversed, []).
'$reverse'([Item|Rest], So, Reversed, [_|Bound]) :- '$reverse'(Rest, [Item|So], Reversed, Bound).

nth0(Index, List, Item) :- '$nth'(Index, List, Item, 0).
nth1(Index, List, Item) :- '$nth'(Index, List, Item, 1).
'$nth'(Index, List, Item, Base) :-
    (   var(Index) -> List = [First|Rest], '$each_nth'(Rest, First, Item, Base, Index)
    ;   '$natural'(Index), Skip is Index - Base, '$skip'(Skip, List, Item)
    ).
'$skip'(Skip, [First|Rest], Item) :-
    ( Skip > 0 -> Next is Skip - 1, '$skip'(Next, Rest, Item) ; Skip =:= 0, Item = First ).
'$each_nth'(_, Item, Item, Index, Index).
'$each_nth'([Next|Rest], _, Item, At, Index) :-
    Later is At + 1, '$each_nth'(Rest, Next, Item, Later, Index).

nth0(Index, List, Item, Rest) :-
    (   var(Index) -> true ; length(Front, Index) ),
    append(Front, [Item|Back], List), append(Front, Back, Rest), length(Front, Index).
nth1(Index, List, Item, Rest) :-
    (   var(Index) -> true ; succ(Before, Index) ),
    nth0(Before, List, Item, Rest), Index is Before + 1.

last([First|Rest], Last) :- '$last'(Rest, First, Last).
'$last'([], Last, Last).
'$last'([Next|Rest], _, Last) :- '$last'(Rest, Next, Last).

select(Item, [First|Rest], Others) :- '$select'(Rest, First, Item, Others).
'$select'(Rest, Item, Item, Rest).
'$select'([Next|Rest], First, Item, [First|Others]) :- '$select'(Rest, Next, Item, Others).

selectchk(Item, List, Others) :- select(Item, List, Rest), !, Others = Rest.

select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [First|Olds], New, [First|News]) :- select(Old, Olds, New, News).

permutation(List, Permuted) :-
    ( is_list(List) -> same_length(List, Permuted) ; same_length(Permuted, List) ),
    '$permute'(Permuted, List).
'$permute'([], []).
'$permute'([Item|Rest], List) :- select(Item, List, Others), '$permute'(Rest, Others).

same_length([], []).
same_length([_|As], [_|Bs]) :- same_length(As, Bs).

nextto(A, B, [A, B|_]).
nextto(A, B, [_|Rest]) :- nextto(A, B, Rest).

numlist(Low, High, List) :- Low =< High + 1, findall(Next, '$between'(Low, High, Next), List).
'$between'(Low, High, Number) :- between(Low, High, Number).

sum_list(List, Sum) :- '$sum'(List, 0, Sum).
sumlist(List, Sum) :- '$sum'(List, 0, Sum).
'$sum'([], Sum, Sum).
'$sum'([Item|Rest], So, Sum) :- Next is So + Item, '$sum'(Rest, Next, Sum).

max_list([First|Rest], Max) :- foldl('$max', Rest, First, Max).
min_list([First|Rest], Min) :- foldl('$min', Rest, First, Min).
'$max'(A, B, Max) :- Max is max(A, B).
'$min'(A, B, Min) :- Min is min(A, B).

max_member(Max, List) :- msort(List, Sorted), last(Sorted, Max).
min_member(Min, List) :- msort(List, [Min|_]).

delete([], _, []).
delete([First|Rest], Item, Kept) :-
    ( First \= Item -> Kept = [First|More] ; Kept = More ), delete(Rest, Item, More).

'$in'(List, Item) :- memberchk(Item, List).
subtract(List, Unwanted, Kept) :- exclude('$in'(Unwanted), List, Kept).
intersection(List, Other, Both) :- include('$in'(Other), List, Both).
union(List, Other, All) :- subtract(List, Other, Own), append(Own, Other, All).
subset(List, Other) :- maplist('$in'(Other), List).

list_to_set(List, Set) :-
    foldl('$numbered', List, Numbered, 0, _), sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, Ordered), pairs_keys(Ordered, Set).
'$numbered'(Item, Item-Number, Number, Next) :- Next is Number + 1.

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

flatten(Nested, Flat) :- '$flatten'(Nested, Items, []), Flat = Items.
'$flatten'(Term, Items, Tail) :-
    (   Term == [] -> Items = Tail
    ;   nonvar(Term), Term = [First|Rest]
    ->  '$flatten'(First, Items, Middle), '$flatten'(Rest, Middle, Tail)
    ;   Items = [Term|Tail]
    ).

pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :-
    pairs_keys_values(Pairs, Keys, Values).
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$same_key'(Pairs, Key, Values, Rest), group_pairs_by_key(Rest, Groups).
'$same_key'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|More], Next == Key
    ->  Values = [Value|Others], '$same_key'(More, Key, Others, Rest)
    ;   Values = [], Rest = Pairs
    ).

list_to_ord_set(List, Set) :- sort(List, Set).
ord_union(One, Other, Set) :- append(One, Other, All), sort(All, Set).
ord_add_element(Set, Item, Larger) :- sort([Item|Set], Larger).
ord_memberchk(Item, [First|Rest]) :- ( Item @> First -> ord_memberchk(Item, Rest) ; Item == First ).
ord_subtract(Set, Unwanted, Kept) :- exclude('$in_set'(Unwanted), Set, Kept).
'$in_set'(Set, Item) :- ord_memberchk(Item, Set).

% Sorting

sort(Position, Order, List, Sorted) :-
    (   memberchk(Order-Direction-Repeats,
            [(@<)-up-drop, (@=<)-up-keep, (@>)-down-drop, (@>=)-down-keep])
    ->  true
    ;   '$error'(domain_error(order, Order))
    ),
    maplist('$keyed'(Position), List, Pairs), keysort(Pairs, Rising),
    group_pairs_by_key(Rising, Groups),
    ( Direction == up -> Ordered = Groups ; reverse(Groups, Ordered) ),
    foldl('$ungroup'(Repeats), Ordered, Sorted, []).
'$keyed'(Position, Item, Key-Item) :- ( Position == 0 -> Key = Item ; arg(Position, Item, Key) ).
'$ungroup'(drop, _-[First|_], [First|Rest], Rest).
'$ungroup'(keep, _-Items, All, Rest) :- append(Items, Rest, All).

predsort(Compare, List, Sorted) :-
    length(List, Length), '$sort_front'(Length, Compare, List, _, Result), !, Sorted = Result.
'$sort_front'(Length, Compare, List, Rest, Sorted) :-
    (   Length < 2 -> length(Sorted, Length), append(Sorted, Rest, List)
    ;   Half is Length // 2, Other is Length - Half,
        '$sort_front'(Half, Compare, List, Middle, Left),
        '$sort_front'(Other, Compare, Middle, Rest, Right),
        '$merge'(Left, Right, Compare, Sorted)
    ).
'$merge'(Left, Right, Compare, Merged) :-
    (   Left = [A|As], Right = [B|Bs]
    ->  once(call(Compare, Order, A, B)),
        (   Order == (<) -> Merged = [A|More], '$merge'(As, Right, Compare, More)
        ;   Order == (>) -> Merged = [B|More], '$merge'(Left, Bs, Compare, More)
        ;   Order == (=), '$merge'(Left, Bs, Compare, Merged)
        )
    ;   append(Left, Right, Merged)
    ).

% Goals over lists. Each has a helper with the list first, where it is indexed.

maplist(Goal, As) :- '$map'(As, Goal).
maplist(Goal, As, Bs) :- '$map'(As, Bs, Goal).
maplist(Goal, As, Bs, Cs) :- '$map'(As, Bs, Cs, Goal).
maplist(Goal, As, Bs, Cs, Ds) :- '$map'(As, Bs, Cs, Ds, Goal).
'$map'([], _).
'$map'([A|As], Goal) :- call(Goal, A), '$map'(As, Goal).
'$map'([], [], _).
'$map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$map'(As, Bs, Goal).
'$map'([], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$map'(As, Bs, Cs, Goal).
'$map'([], [], [], [], _).
'$map'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D), '$map'(As, Bs, Cs, Ds, Goal).

foldl(Goal, As, Start, End) :- '$fold'(As, Goal, Start, End).
foldl(Goal, As, Bs, Start, End) :- '$fold'(As, Bs, Goal, Start, End).
'$fold'([], _, End, End).
'$fold'([A|As], Goal, So, End) :- call(Goal, A, So, Next), '$fold'(As, Goal, Next, End).
'$fold'([], [], _, End, End).
'$fold'([A|As], [B|Bs], Goal, So, End) :-
    call(Goal, A, B, So, Next), '$fold'(As, Bs, Goal, Next, End).

include(Test, List, In) :- '$partition'(List, Test, In, _).
exclude(Test, List, Out) :- '$partition'(List, Test, _, Out).
partition(Test, List, In, Out) :- '$partition'(List, Test, In, Out).
'$partition'([], _, [], []).
'$partition'([Item|Rest], Test, In, Out) :-
    ( call(Test, Item) -> In = [Item|Ins], Out = Outs ; In = Ins, Out = [Item|Outs] ),
    '$partition'(Rest, Test, Ins, Outs).

% Atoms

name(Term, Codes) :-
    (   nonvar(Term) -> atom_codes(Term, Codes)
    ;   atom_codes(Atom, Codes), ( atom_number(Atom, Number) -> Term = Number ; Term = Atom )
    ).

atom_number(Atom, Number) :-
    (   var(Atom) -> '$join'([Number], Atom)
    ;   atom_codes(Atom, Codes), catch(number_codes(Read, Codes), error(syntax_error(_), _), fail),
        Number = Read
    ).

term_to_atom(Term, Atom) :-
    ( var(Atom) -> '$format'('~q', [Term], Atom) ; '$read'(Atom, Term) ).

atomic_list_concat(Parts, Atom) :- '$join'(Parts, Atom).
atomic_list_concat(Parts, Separator, Atom) :-
    (   ground(Parts)
    ->  foldl('$separated'(Separator), Parts, Spaced, []),
        ( Spaced = [_|Pieces] -> '$join'(Pieces, Atom) ; Atom = '' )
    ;   Separator == '' -> '$error'(instantiation_error)
    ;   '$occurrences'(Atom, Separator, Places), atom_length(Separator, Width),
        '$split'(Places, 0, Atom, Width, Parts)
    ).
'$separated'(Separator, Part, [Separator, Part|Rest], Rest).
'$split'([], Start, Atom, _, [Part]) :- sub_atom(Atom, Start, _, 0, Part).
'$split'([Place|Places], Start, Atom, Width, Parts) :-
    (   Place < Start -> Parts = More, Next = Start
    ;   Length is Place - Start, '$slice'(Atom, Start, Length, Part),
        Parts = [Part|More], Next is Place + Width
    ),
    '$split'(Places, Next, Atom, Width, More).

% These take any text, and give an atom, which is written as SWI-Prolog writes its strings.
atom_string(Atom, String) :- ( var(Atom) -> '$text'(String, Atom) ; '$is_text'(String, Atom) ).
string_to_atom(String, Atom) :- atom_string(Atom, String).
number_string(Number, String) :-
    ( var(String) -> '$text'(Number, String) ; '$text'(String, Atom), atom_number(Atom, Number) ).
string_chars(String, Chars) :- '$convert'(String, Chars, atom_chars).
string_codes(String, Codes) :- '$convert'(String, Codes, atom_codes).
string_length(String, Length) :- atom_length(String, Length).
string_concat(Front, Back, Whole) :-
    maplist('$as_atom', [Front, Back, Whole], [A, B, C]), atom_concat(A, B, C).
'$text'(Text, Atom) :- ( Text == [] -> Atom = '' ; '$join'([Text], Atom) ).
'$as_atom'(Text, Atom) :- ( var(Text) -> Atom = Text ; '$text'(Text, Atom) ).
'$is_text'(String, Text) :- '$as_atom'(String, Atom), '$text'(Text, Atom).
'$convert'(String, List, Convert) :-
    ( var(String) -> '$text'(List, String) ; '$text'(String, Atom), call(Convert, Atom, List) ).

char_type(Character, Type) :- '$classify'(Character, Type, char_code).
code_type(Character, Type) :- '$classify'(Character, Type, =).
'$classify'(Character, Type, Convert) :-
    (   clause('$class'(Type, _, _), _) -> true ; '$type_error'(char_type, Type) ),
    (   var(Character) -> between(0, 127, Code), call(Convert, Character, Code)
    ;   integer(Character) -> Code = Character
    ;   char_code(Character, Code)
    ),
    char_code(Atom, Code), upcase_atom(Atom, Upper), downcase_atom(Atom, Lower),
    '$class'(Type, Code, case(Atom, Upper, Lower, Convert)).
'$class'(alpha, Code, _) :- '$letter'(Code).
'$class'(alnum, Code, _) :- ( '$letter'(Code) -> true ; between(0'0, 0'9, Code) ).
'$class'(csymf, Code, _) :- ( Code =:= 0'_ -> true ; '$letter'(Code) ).
'$class'(csym, Code, _) :- ( Code =:= 0'_ -> true ; '$class'(alnum, Code, _) ).
'$class'(digit, Code, _) :- between(0'0, 0'9, Code).
'$class'(digit(Weight), Code, _) :- between(0'0, 0'9, Code), Weight is Code - 0'0.
'$class'(xdigit(Weight), _, case(_, _, Lower, _)) :- sub_atom('0123456789abcdef', Weight, _, _, Lower).
'$class'(space, Code, _) :- ( Code =:= 32 -> true ; between(9, 13, Code) ).
'$class'(white, Code, _) :- memberchk(Code, [9, 32]).
'$class'(end_of_line, Code, _) :- between(10, 13, Code).
'$class'(newline, 10, _).
'$class'(period, Code, _) :- memberchk(Code, [0'., 0'!, 0'?]).
'$class'(quote, Code, _) :- memberchk(Code, [34, 39, 96]).
'$class'(ascii, Code, _) :- Code < 128.
'$class'(cntrl, Code, _) :- ( Code < 32 -> true ; between(127, 159, Code) ).
'$class'(print, Code, _) :- \+ '$class'(cntrl, Code, _).
'$class'(graph, Code, _) :- Code =\= 32, '$class'(print, Code, _).
'$class'(punct, Code, _) :- '$class'(graph, Code, _), \+ '$class'(alnum, Code, _).
'$class'(upper, _, case(Atom, _, Lower, _)) :- Atom \== Lower.
'$class'(lower, _, case(Atom, Upper, _, _)) :- Atom \== Upper.
'$class'(upper(Other), _, case(Atom, _, Lower, Convert)) :- Atom \== Lower, '$as'(Convert, Lower, Other).
'$class'(lower(Other), _, case(Atom, Upper, _, Convert)) :- Atom \== Upper, '$as'(Convert, Upper, Other).
'$class'(to_lower(Other), _, case(Atom, Upper, Lower, Convert)) :-
    '$case'(Convert, Atom, Lower, Upper, Other).
'$class'(to_upper(Other), _, case(Atom, Upper, Lower, Convert)) :-
    '$case'(Convert, Atom, Upper, Lower, Other).
'$as'(Convert, Atom, Other) :- char_code(Atom, Code), call(Convert, Other, Code).
'$case'(Convert, Atom, Wanted, Opposite, Other) :-
    (   var(Other) -> '$as'(Convert, Opposite, Other)
    ;   Atom == Wanted, ( '$as'(Convert, Wanted, Other) -> true ; '$as'(Convert, Opposite, Other) )
    ).

% Output

writeln(Term) :- write(Term), nl.
tab(Expression) :- Count is Expression, \+ ( between(1, Count, _), write(' '), fail ).
put(Code) :- format('~c', [Code]).

format(Template) :- '$format'(Template, []).
format(Template, Arguments) :- '$as_list'(Arguments, List), '$format'(Template, List).
format(Sink, Template, Arguments) :-
    '$as_list'(Arguments, List), '$format'(Template, List, Atom),
    (   Sink = atom(Text) -> Text = Atom
    ;   Sink = codes(Text) -> atom_codes(Atom, Text)
    ;   ( Sink = chars(Text) ; Sink = string(Text) ) -> atom_chars(Atom, Text)
    ;   ( Sink == user_output ; Sink == user_error ) -> write(Atom)
    ;   '$error'(existence_error(stream, Sink))
    ).
'$as_list'(Term, List) :- ( is_list(Term) -> List = Term ; List = [Term] ).

% The database

abolish(Name, Arity) :- abolish(Name/Arity).

predicate_property(Head, Property) :-
    '$definition'(Head, Kind),
    (   member(Property, [Kind, defined, visible])
    ;   Kind \== built_in, Property = number_of_clauses(Count),
        aggregate_all(count, clause(Head, _), Count)
    ).

nb_setval(Key, Value) :- retractall('$global'(Key, _)), assertz('$global'(Key, Value)).
nb_getval(Key, Value) :-
    ( clause('$global'(Key, Now), _) -> Value = Now ; '$error'(existence_error(variable, Key)) ).

flag(Key, Old, Expression) :-
    ( clause('$global'(flag(Key), Now), _) -> Old = Now ; Old = 0 ),
    New is Expression, nb_setval(flag(Key), New).

gensym(Base, Atom) :- flag(gensym(Base), Old, Old + 1), New is Old + 1, '$join'([Base, New], Atom).
