gap> START_TEST("search.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> ReadPackage("Schreier", "tst/search.g");;
gap> T := SchreierTest;;
gap> groups := T.SearchGroups();;

# Each verdict stands for three problems: a stabiliser, an element that exists, and a near miss.
gap> verdicts := T.SearchVerdicts(groups, 2);;
gap> [Length(verdicts) >= 400, fail in verdicts, 2 * Number(verdicts, v -> v = false) > Length(verdicts)];
[ true, false, true ]
gap> Filtered(groups, G -> not T.AgreesOnSubgroups(G, 2));
[  ]

# Results have a parent and a size, and GAP goes on with them.
gap> W := T.Bare(WreathProduct(SymmetricGroup(5), SymmetricGroup(40)));;
gap> x := Product([1 .. 20], i -> (5 * i - 4, 5 * i - 3));;
gap> C := T.Counted({} -> Centralizer(W, x));;
gap> [C[2], IsIdenticalObj(Parent(C[1]), W), HasSize(W), Length(GeneratorsOfGroup(C[1])) < 20];
[ 1, true, true, true ]
gap> Size(C[1]) = (12 * 120) ^ 20 * Factorial(20) ^ 2 and x in C[1] and not (1,3) in C[1];
true
gap> [IsConjugate(W, x, x ^ T.RandomWord(W)), IsConjugate(W, x, x ^ (2,101))];
[ true, false ]
gap> Size(Centralizer(W, C[1])) = 2 and Size(Centre(C[1])) = 2 and IsTrivial(Centre(W));
true
gap> blocks := List([0 .. 39], i -> 5 * i + [1 .. 5]);;
gap> T.Counted({} -> IsIdenticalObj(Stabilizer(W, blocks, OnSetsSets), W));
[ true, 0 ]
gap> Size(Stabilizer(W, blocks, OnTuplesSets)) = 120 ^ 40;
true
gap> Size(Stabilizer(W, blocks{[1 .. 10]}, OnSetsDisjointSets))
>      = 120 ^ 40 * Factorial(10) * Factorial(30);
true
gap> Size(Intersection(W, W ^ (1,6))) = 2 * 24 ^ 2 * 120 ^ 38 * Factorial(38);
true

# GAP would list the whole orbit of a graph, so that is forwarded at any degree.
gap> cycle := Set([1 .. 20], i -> Set([i, i mod 20 + 1]));;
gap> T.Counted({} -> Size(Stabilizer(SymmetricGroup(20), cycle, OnSetsSets)));
[ 40, 1 ]

# What GAP does well stays with it.
gap> S := SymmetricGroup(200);;
gap> M := MathieuGroup(24);;
gap> T.Counted({} -> [Centralizer(S, x), Stabilizer(S, [1 .. 70], OnSets), IsConjugate(S, x, x ^ (2,101)),
>      Centralizer(M, M.1), Stabilizer(M, [1 .. 8], OnSets), Centre(M), Intersection(M, M ^ (1,2)),
>      IsConjugate(W, x, (1,2))])[2];
0

# Permutations with memory stay with GAP too.
gap> G := Group(GeneratorsWithMemory(GeneratorsOfGroup(MathieuGroup(11))));;
gap> T.Under(0, {} -> T.Counted({} -> Size(Centre(G))));
[ 1, 0 ]
gap> STOP_TEST("search.tst");
