gap> START_TEST("maps.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> ReadPackage("Schreier", "tst/checks.g");;
gap> T := SchreierTest;;
gap> T.SetMinDegree("auto");
gap> T.FailedChecks(T.Sample(T.WideLibrary(), 30), ["images", "actions", "cosets"]);
[  ]

# By images, on other generators than the group's own.
gap> G := T.PSL2(2003);; r := T.RandomPerm(2010);; g := T.RandomWord(G);;
gap> gens := [G.1 * G.2, G.2, ()];; H := Group(OnTuples(GeneratorsOfGroup(G), r));;
gap> map := GroupHomomorphismByImages(G, H, gens, OnTuples(gens, r));;
gap> [g ^ map = g ^ r, PreImagesRepresentative(map, g ^ r) = g, Size(Kernel(map)), IsBijective(map)];
[ true, true, 1, true ]
gap> [HasStabChainMutable(map), PreImagesRepresentative(map, (1,2))];
[ false, fail ]
gap> T.Counted({} -> IsMapping(GroupGeneralMappingByImagesNC(G, H, [G.1, G.2], [H.2, H.1])));
[ false, 1 ]
gap> GroupHomomorphismByImages(G, H, [G.1, G.2], [H.1 ^ 2, H.2]);
fail

# Generators of a subgroup give no mapping.
gap> GroupHomomorphismByImages(G, H, [G.1], [H.1]);
fail

# A long run of images ends up in GAP.
gap> run := T.Counted({} -> ForAll([1 .. 600], i -> ImagesRepresentative(map, g ^ i) = (g ^ r) ^ i));;
gap> [run[1], run[2] < 500, HasStabChainMutable(map)];
[ true, true, true ]

# Bad input gets GAP's own errors.
gap> GroupHomomorphismByImages(G, H, [G.1, G.2], [H.1]);
Error, <gens> and <imgs> must be lists of same length
gap> GroupHomomorphismByImages(G, H, [G.1, G.2], [H.1, (1,2)]);
Error, images must lie in range group
gap> Image(map, (1,2));
Error, <elm> must be an element of Source(<map>)
gap> ActionHomomorphism(G, [1, 2]);; T.Counted({} -> SCHREIER.ForwardKernel(last, "Kernel"));
[ fail, 0 ]

# Blocks and orbits, with a long base.
gap> W := T.Bare(WreathProduct(SymmetricGroup(3), SymmetricGroup(30)));;
gap> map := ActionHomomorphism(W, List([0 .. 29], b -> 3 * b + [1 .. 3]), OnSets);;
gap> K := Kernel(map);;
gap> [HasSize(K), Size(K) = 6 ^ 30, IsIdenticalObj(Parent(K), W), HasSize(Image(map))];
[ true, true, true, true ]
gap> [Size(Image(map)) = Factorial(30), PreImagesRepresentative(map, (1,7,30)) ^ map];
[ true, (1,7,30) ]
gap> P := PreImage(map, Group((1,2,3), (1,2)));;
gap> [Size(P) = 6 ^ 31, Size(T.Bare(P)) = 6 ^ 31];
[ true, true ]
gap> map := ActionHomomorphism(P, [9, 8 .. 1], "surjective");;
gap> [Size(Kernel(map)) = 6 ^ 27, Size(Range(map)), PreImagesRepresentative(map, (1,2)) ^ map];
[ true, 1296, (1,2) ]
gap> PreImagesRepresentative(map, (1,4));
fail

# Cosets.
gap> G := T.PSL2(127);; U := Stabilizer(G, [1, 2], OnTuples);;
gap> map := FactorCosetAction(G, U);;
gap> [NrMovedPoints(Image(map)), HasSize(Image(map)), Size(Kernel(map)), 1 ^ (U.1 ^ map)];
[ 16256, true, 1, 1 ]
gap> D := DerivedSubgroup(W);; map := FactorCosetAction(W, D, D);;
gap> [Size(Image(map)), IsIdenticalObj(Kernel(map), D), Order((1,2) ^ map)];
[ 4, true, 2 ]

# Small groups stay with GAP, however often they come.
gap> calls := [G -> Kernel(GroupHomomorphismByImages(G, G, [G.1, G.2], [G.1 ^ G.2, G.2])),
>              G -> G.1 ^ GroupHomomorphismByImagesNC(G, G, [G.1, G.2], [G.1 ^ G.2, G.2]),
>              G -> Kernel(ActionHomomorphism(G, MovedPoints(G))),
>              G -> PreImage(ActionHomomorphism(G, [MovedPoints(G)], OnSets), Group(())),
>              G -> FactorCosetAction(G, DerivedSubgroup(G))];;
gap> small := [MathieuGroup(11), T.Dihedral(50), T.PSL2(37), Group((1,2,3,5000), (1,2))];;
gap> T.Counted({} -> ListX(calls, small, [1 .. 3], {call, G, round} -> call(T.Bare(G))))[2];
0
gap> STOP_TEST("maps.tst");
