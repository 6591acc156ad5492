gap> START_TEST("points.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> groups := [SymmetricGroup(40), AlternatingGroup(33), SylowSubgroup(SymmetricGroup(128), 2),
>      WreathProduct(SymmetricGroup(3), SymmetricGroup(20)),
>      DirectProduct(SymmetricGroup(24), AlternatingGroup(20), MathieuGroup(11))];;
gap> groups := List(groups, G -> T.Bare(G ^ T.RandomPerm(LargestMovedPoint(G) + 2)));;
gap> T.Alone({} -> List(groups, StabChainMutable));;

# A long chain stays with the daemon, and the answers are GAP's. The tuples have repeated and fixed
# points, and half of the targets are near misses.
gap> Agrees := function(original)
>      local G, degree, i, from, to, S, g;
>      G := T.Bare(original);
>      degree := LargestMovedPoint(G);
>      for i in [1 .. 12] do
>        from := List([1 .. i], j -> Random(T.source, 1, degree + 2));
>        to := OnTuples(from, T.RandomWord(G) * (from[1], degree + 3) ^ (i * (i mod 4 - 1))
>                             * (1,2) ^ i);
>        S := Stabilizer(G, from, OnTuples);
>        g := RepresentativeAction(G, from, to, OnTuples);
>        if not (HasSize(S) and (IsIdenticalObj(S, G) or IsIdenticalObj(Parent(S), G)))
>            or S <> Stabilizer(original, from, OnTuples)
>            or (g = fail) <> (RepresentativeAction(original, from, to, OnTuples) = fail)
>            or g <> fail and not (g in original and OnTuples(from, g) = to) then
>          return [from, to];
>        fi;
>      od;
>      return ForAll(Orbits(G, MovedPoints(G)), orbit -> Transitivity(G, orbit)
>                    = T.Alone({} -> Transitivity(original, orbit)))
>        and ForAll([1 .. 5], i -> Random(G) in original) and not HasStabChainMutable(G);
>    end;;
gap> T.Under(0, {} -> List(groups, Agrees));
[ true, true, true, true, true ]

# A trivial group has nothing to send.
gap> T.Under(0, {} -> [Size(Stabilizer(Group(()), 1)), RepresentativeAction(Group(()), 1, 2),
>                      Random(Group(()))]);
[ 1, fail, () ]

# Each is one call, and a stabiliser keeps its handle.
gap> T.SetMinDegree("auto");
gap> G := T.Bare(SymmetricGroup(300));;
gap> T.Counted({} -> Size(Stabilizer(G, 7)) = Factorial(299));
[ true, 1 ]
gap> S := Stabilizer(Stabilizer(G, [1 .. 300], 7), [9, 8], OnPairs);;
gap> T.Trips({} -> [(1,2) in S, (1,7) in S]);
[ [ true, false ], 2 ]
gap> both := OrbitStabilizer(S, 5);;
gap> [both.orbit[1], Length(both.orbit), Size(both.stabilizer) * 297 = Size(S), HasStabChainMutable(S)];
[ 5, 297, true, false ]
gap> T.Counted({} -> 3 ^ RepresentativeAction(G, 3, 200));
[ 200, 1 ]
gap> T.Trips({} -> [IsIdenticalObj(Stabilizer(G, 301), G), RepresentativeAction(G, 1, 301),
>                   RepresentativeAction(G, [1, 1], [2, 3], OnTuples)]);
[ [ true, fail, fail ], 0 ]
gap> T.Counted({} -> List([SymmetricGroup(400), AlternatingGroup(400)],
>                         G -> Transitivity(T.Bare(G))));
[ [ 400, 398 ], 2 ]
gap> HasStabChainMutable(G);
false

# A short base gets its chain.
gap> G := T.PSL2(5003);;
gap> [Size(Stabilizer(G, 1)), HasStabChainMutable(G)];
[ 12512503, true ]

# A seed repeats random elements, also across the call at which a loop earns GAP the chain.
gap> Draw := {G, seed, count} -> CallFuncList(
>      source -> List([1 .. count], i -> Random(source, G)), [RandomSource(IsMersenneTwister, seed)]);;
gap> G := T.Bare(AlternatingGroup(45));;
gap> drawn := T.Counted({} -> Draw(G, 5, 300));;
gap> [drawn[2] in [10 .. 150], Length(Set(drawn[1])), Set(drawn[1], SignPerm)];
[ true, 300, [ 1 ] ]
gap> [Draw(G, 5, 300) = drawn[1], Draw(G, 6, 1) = drawn[1]{[1]}];
[ true, false ]
gap> G := T.Bare(SymmetricGroup(1000));;
gap> Reset(GlobalMersenneTwister, 3);; g := Random(G);;
gap> Reset(GlobalMersenneTwister, 3);; [Random(G) = g, Random(G) = g, HasStabChainMutable(G)];
[ true, false, false ]

# So does a loop of stabilisers.
gap> G := T.Bare(SymmetricGroup(40));;
gap> T.Counted({} -> List([1 .. 200], i -> Stabilizer(G, i mod 40 + 1)))[2] in [10 .. 100];
true
gap> STOP_TEST("points.tst");
