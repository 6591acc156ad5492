gap> START_TEST("blocks.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> groups := Filtered(T.Transitive(80), G -> NrMovedPoints(G) > 3);;
gap> T.SetMinDegree(0);

# Where the answer is unique it is GAP's, on a shuffled orbit of a larger group too.
gap> Unique1 := {G, D} -> [IsPrimitive(G, D), RepresentativesMinimalBlocks(G, D),
>                          Blocks(G, D, D{[1, 2]}), Blocks(G, D, D{[3, 1, 4]})];;
gap> Same := {G, D} -> T.Counted({} -> Unique1(T.Bare(G), D))
>                      = [T.Alone({} -> Unique1(T.Bare(G), D)), 4];;
gap> Filtered(groups, G -> not Same(G, MovedPoints(G)));
[  ]
gap> Filtered(groups, G -> not Same(Group(GeneratorsOfGroup(G) * (20,21)),
>                                   T.Shuffled([1 .. NrMovedPoints(G)])));
[  ]

# Where it is not, it is one that GAP might have given.
gap> IsRight := function(G)
>      local D, minimal, maximal;
>      D := MovedPoints(G);
>      minimal := T.Counted({} -> Blocks(T.Bare(G), D));
>      maximal := T.Counted({} -> MaximalBlocks(T.Bare(G), D));
>      return minimal[2] = 1 and maximal[2] = 1 and not IsMutable(minimal[1]) and T.Alone({} ->
>        minimal[1][1] in RepresentativesMinimalBlocks(G, D)
>        and minimal[1] = Set(Orbit(G, minimal[1][1], OnSets))
>        and maximal[1] = Set(Orbit(G, maximal[1][1], OnSets))
>        and IsPrimitive(G, maximal[1], OnSets) and Length(maximal[1][1]) > 1
>        and (Length(maximal[1]) = 1) = IsPrimitive(G));
>    end;;
gap> Filtered(groups, G -> not IsRight(G));
[  ]
gap> T.Counted({} -> MaximalBlocks(Group((1,2,3,4,5,6,7,8,9,10,11,12)), [1 .. 12], [1, 4]));
[ [ [ 1, 4, 7, 10 ], [ 2, 5, 8, 11 ], [ 3, 6, 9, 12 ] ], 1 ]

# Intransitive actions, and actions that are not on points.
gap> G := Group((1,2,3,4), (5,6));;
gap> [IsPrimitive(G), IsPrimitive(G, [5, 6]), IsPrimitive(G, [5, 6, 7]), IsPrimitive(G, [7])];
[ false, true, false, true ]
gap> Blocks(G, [1 .. 6]);
Error, <G> must operate transitively on <D>
gap> IsPrimitive(Group((1,2,3,4,5), (1,2)), Combinations([1 .. 5], 2), OnSets);
true
gap> Blocks(G, [1 .. 4], [G.1, G.2], [(1,3,2,4), ()]);
[ [ 1, 2 ], [ 3, 4 ] ]
gap> T.SetMinDegree("auto");

# What GAP sees at once is not sent: a prime number of points, a short orbit, a small domain.
gap> G := T.Bare(PSL(3, 41));;
gap> D := [1 .. 1723];;
gap> T.Trips({} -> [Blocks(G, D) = [D], MaximalBlocks(G, D) = [D], IsPrimitive(G, D),
>                   RepresentativesMinimalBlocks(G, D) = [D], IsPrimitive(T.Bare(G))]);
[ [ true, true, true, true, true ], 0 ]
gap> G := Group(T.Cycle([1 .. 600]), T.Cycle([601 .. 20000]), (20001,20002));;
gap> T.Trips({} -> [Length(Blocks(G, [1 .. 600], [1, 301])), IsPrimitive(G, [20002, 20001 .. 1]),
>                   IsPrimitive(G), IsPrimitive(Group(T.Cycle([1 .. 5]), T.Cycle([6 .. 1723])))]);
[ [ 300, false, false, false ], 0 ]

# Many blocks are read without a call for each.
gap> read := SCHREIER.ReadValue;; calls := 0;;
gap> SCHREIER.ReadValue := function(cursor) calls := calls + 1; return read(cursor); end;;
gap> blocks := Blocks(Group(T.Cycle([1 .. 10000])), [1 .. 10000], [1, 5001]);;
gap> SCHREIER.ReadValue := read;;
gap> [blocks = List([1 .. 5000], i -> [i, i + 5000]), calls in [1 .. 100]];
[ true, true ]

# A full cycle settles a large prime degree inside GAP; nothing less does.
gap> turn := n -> PermList(Concatenation([2 .. n], [1]));;
gap> before := SchreierStatus().forwarded;;
gap> [IsPrimitive(Group(turn(262147))), SchreierStatus().forwarded - before];
[ true, 0 ]
gap> IsPrimitive(Group(turn(262149)));
false
gap> IsPrimitive(Group(turn(262145), (262146,262147)));
false
gap> STOP_TEST("blocks.tst");
