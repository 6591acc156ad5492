gap> START_TEST("closures.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> ReadPackage("Schreier", "tst/checks.g");;
gap> T := SchreierTest;;
gap> T.SetMinDegree("auto");
gap> T.FailedChecks(T.Sample(T.WideLibrary(), 40), ["series", "closures"]);
[  ]

# A perfect group is its own derived subgroup, and learns its size on the way.
gap> G := T.PSL2(2003);;
gap> T.Counted({} -> [IsPerfectGroup(G), IsIdenticalObj(DerivedSubgroup(G), G), HasSize(G)]);
[ [ true, true, true ], 1 ]

# A long base: few generators, a size and a parent.
gap> W := T.Bare(WreathProduct(SymmetricGroup(5), SymmetricGroup(60)));;
gap> D := DerivedSubgroup(W);;
gap> [HasSize(D), Size(W) / Size(D), IsIdenticalObj(Parent(D), W), IsNormal(W, D)];
[ true, 4, true, true ]
gap> N := NormalClosure(W, SubgroupNC(W, [(1,2,3)]));;
gap> [HasSize(N), Size(N) = 60 ^ 60, Length(GeneratorsOfGroup(N)) < 20];
[ true, true, true ]
gap> C := CommutatorSubgroup(N, W);;
gap> [C = N, IsIdenticalObj(Parent(C), W)];
[ true, true ]
gap> List([DerivedSeriesOfGroup, LowerCentralSeriesOfGroup], f -> List(f(W), U -> Size(W) / Size(U)));
[ [ 1, 4 ], [ 1, 4 ] ]
gap> ForAny([W, D, N, C], HasStabChainMutable);
false

# Seeds may lie outside the group that conjugates them.
gap> T.Counted({} -> Size(NormalClosure(N, Group((1,2)))));
[ 120, 1 ]

# A closure keeps its generators, and the nearest ancestor that holds it.
gap> K := ClosureGroup(N, (1,2));;
gap> [HasSize(K), Size(K) / Size(N), Last(GeneratorsOfGroup(K)), IsIdenticalObj(Parent(K), W)];
[ true, 2, (1,2), true ]
gap> K := ClosureGroup(N, [(1,2,3), (301,302)]);;
gap> [Size(K) / Size(N), HasParent(K), IsIdenticalObj(ClosureGroup(N, (3,4,5)), N)];
[ 2, false, true ]

# GAP's library goes on from a yes.
gap> S := T.Bare(WreathProduct(SymmetricGroup(4), CyclicGroup(IsPermGroup, 10)));;
gap> T.Counted({} -> [IsSolvableGroup(S), IsNilpotentGroup(S)]);
[ [ true, false ], 1 ]
gap> Length(Pcgs(S));
42
gap> T.Counted({} -> IsNilpotentGroup(T.Dihedral(4096)));
[ true, 1 ]

# What GAP finds in a few products stays with it.
gap> T.Counted({} -> [IsSolvableGroup(T.PSL2(2003)), IsNilpotentGroup(T.PSL2(2003)),
>                     Size(DerivedSubgroup(Group(T.PSL2(2003).1, (3000,3001))))]);
[ [ false, false, 1 ], 0 ]

# So do small groups, however often they come.
gap> calls := [DerivedSubgroup, LowerCentralSeriesOfGroup, IsSolvableGroup, IsNilpotentGroup,
>              G -> NormalClosure(G, Group(G.1)), G -> CommutatorSubgroup(G, Group(G.1)),
>              G -> ClosureGroup(Group(G.1), G.2)];;
gap> small := [MathieuGroup(11), T.Dihedral(50), T.PSL2(37), Group((1,2,3,5000), (1,2))];;
gap> T.Counted({} -> ListX(calls, small, [1 .. 3], {call, G, round} -> call(T.Bare(G))))[2];
0
gap> STOP_TEST("closures.tst");
