gap> START_TEST("handover.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> T.SetMinDegree("auto");
gap> Run := {G, count} -> Number([1 .. count], i -> T.RandomWord(G) * (1,2) ^ i in G);;

# A run of tests starts at the daemon and ends in GAP, whatever the order.
gap> for G in [T.PSL2(5003), T.Bare(PSL(8, 2)), T.Bare(AlternatingGroup(60)),
>              T.Bare(WreathProduct(AlternatingGroup(5), CyclicGroup(IsPermGroup, 30)))] do
>      sifted := SchreierStatus().sifted;
>      first := T.Counted({} -> Run(G, 2));
>      chained := HasStabChainMutable(G);
>      run := T.Counted({} -> Run(G, 200));
>      Print(first, " ", chained, " ", run[1], " ", run[2] + SchreierStatus().sifted - sifted, " ",
>            T.Trips({} -> Run(G, 50)), "\n");
>    od;
[ 1, 2 ] false 100 200 [ 25, 0 ]
[ 1, 2 ] false 100 200 [ 25, 0 ]
[ 1, 2 ] false 100 200 [ 25, 0 ]
[ 1, 2 ] false 100 200 [ 25, 0 ]

# Those tests agree with GAP on members, near misses and strangers, after a base change too.
gap> Agrees := function(original)
>      local G, degree, members, perms;
>      G := T.Bare(original);
>      T.Under(0, {} -> StabChain(G));
>      degree := Maximum(3, LargestMovedPoint(G));
>      Stabilizer(G, degree - 1);
>      members := T.Alone({} -> List([1 .. 10], i -> Random(T.source, original)));
>      perms := Concatenation(members, members * (1,2), (2, degree) * members, [()],
>        members * (degree + 1, 80000), members * (1, 80000) ^ 2, members * (1, degree + 1),
>        List([1 .. 10], i -> T.RandomPerm(degree + 1)));
>      return List(perms, perm -> perm in G) = T.Alone({} -> List(perms, perm -> perm in original));
>    end;;
gap> ForAll(Concatenation(T.Transitive(30), [Group(()), T.Dihedral(401), PSL(3, 17),
>      Group((69998,69999,70001), (69998,69999)), SylowSubgroup(SymmetricGroup(32), 2)]), Agrees);
true

# A threshold forwards every test, and so does a chain that is slower than the daemon or too large.
gap> G := T.PSL2(1009);;
gap> T.Under(0, {} -> T.Counted({} -> Run(G, 60)));
[ 30, 60 ]
gap> G := T.Solved(AlternatingGroup(1500));;
gap> SCHREIER.Charge(G, 10 ^ 15);
gap> T.Counted({} -> Run(G, 30));
[ 15, 30 ]
gap> [SCHREIER.ChainFits(10 ^ 15, 10 ^ 5), SCHREIER.ChainFits(10 ^ 21, 10 ^ 7)];
[ true, false ]

# With a given size the daemon keeps no chain, so the second test brings it.
gap> G := T.PSL2(5009);;
gap> SetSize(G, 5009 * (5009 ^ 2 - 1) / 2);
gap> T.Counted({} -> Run(G, 10));
[ 5, 1 ]

# A small chain comes with the size, and a large one does not.
gap> List([T.PSL2(211), T.PSL2(1009), T.PSL2(5003), SymmetricGroup(200)],
>         G -> HasStabChainMutable(T.Solved(G)));
[ true, true, false, false ]

# It comes when GAP's library has missed it for long enough: to map elements by a base, ...
gap> M := MathieuGroup(24);;
gap> sets := Combinations([1 .. 24], 3);;
gap> acted := 0;;
gap> Counting := function(set, g) acted := acted + 1; return OnSets(set, g); end;;
gap> map := ActionHomomorphism(T.Bare(M), sets, Counting, "surjective");;
gap> [Size(Image(map)), HasStabChainMutable(Image(map))];
[ 244823040, false ]
gap> acted := 0;;
gap> ForAll(List([1 .. 100], i -> T.RandomWord(M)),
>           g -> sets[1 ^ ImagesRepresentative(map, g)] = OnSets(sets[1], g));
true
gap> acted < 8 * Length(sets);
true

# ... for orbits, conjugates, copies and preimages.
gap> GetsChain := function(call, count)
>      local G, early;
>      G := T.Solved(T.PSL2(5003));
>      call(G);
>      early := HasStabChainMutable(G);
>      Perform([1 .. count], function(i) call(G); end);
>      return [early, HasStabChainMutable(G)];
>    end;;
gap> GetsChain(G -> Orbit(G, 7), 12);
[ false, true ]
gap> GetsChain(G -> G ^ (1,2), 3);
[ false, true ]
gap> GetsChain(G -> AsSubgroup(SymmetricGroup(5004), G), 3);
[ false, true ]

# Subgroups are verified on the base of a parent that has no chain.
gap> G := T.Solved(T.PSL2(5003));;
gap> scale := PermList(Concatenation([0 .. 5002] * PowerMod(2, 122, 5003) mod 5003 + 1, [5004]));;
gap> Size(ClosureGroup(SubgroupNC(G, [G.2]), scale));
82
gap> [HasBaseOfGroup(G), HasStabChainMutable(G)];
[ true, false ]
gap> BaseOfGroup(G) = BaseStabChain(StabChain(G));
true

# Tiny groups of large degree are not sent, with a parent or without.
gap> G := T.PSL2(1009);;
gap> StabChain(G);;
gap> scale := PermList(Concatenation([0 .. 1008] * 374 mod 1009 + 1, [1010]));;
gap> T.Trips({} -> List([[G.2], [G.1], [G.2, scale], AsList(Group(G.2, scale))], gens ->
>      [G.1 * G.2 in SubgroupNC(G, gens), G.1 * G.2 in Group(gens), Size(Group(gens))]));
[ [ [ false, false, 2 ], [ false, false, 1009 ], [ false, false, 6 ], [ false, false, 6 ] ], 0 ]

# A known size that proves the base long is a reason to forward, on few points too.
gap> W := WreathProduct(SymmetricGroup(4), CyclicGroup(IsPermGroup, 31));;
gap> gens := List([1 .. 3], i -> T.RandomWord(W));;
gap> G := T.Solved(Group(gens));;
gap> T.Counted({} -> SizeStabChain(StabChain(G)) = Size(G));
[ true, 1 ]
gap> H := Group(gens);; SetSize(H, Size(G));
gap> T.Counted({} -> SizeStabChain(StabChain(H)) = Size(G));
[ true, 1 ]
gap> T.Counted({} -> SizeStabChain(StabChain(Group(gens), rec(size := Size(G)))) = Size(G));
[ true, 1 ]

# So is a parent's base, if it is too long for GAP to use.
gap> T.Counted({} -> Size(SubgroupNC(G, gens)) = Size(G));
[ true, 1 ]
gap> STOP_TEST("handover.tst");
