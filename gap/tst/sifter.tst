gap> START_TEST("sifter.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;

# Members, their near misses, and strangers, against GAP's own chain. A sifter may decline, but
# seldom once it has learnt.
gap> Agrees := function(G)
>      local chain, sifter, degree, members, declined, perm, answer, truth;
>      chain := SchreierBaseChange(G);
>      sifter := SCHREIER.NewSifter(GeneratorsOfGroup(G), chain.base, chain.orbitLengths);
>      degree := Maximum(3, LargestMovedPoint(G));
>      members := T.Alone({} -> List([1 .. 50], i -> Random(T.source, G)));
>      declined := 0;
>      for perm in Concatenation(members * (1,2), members, (2, degree) * members, [()],
>          members * (degree + 1, degree + 2), List([1 .. 10], i -> T.RandomPerm(degree + 1))) do
>        answer := SCHREIER.Sifts(sifter, perm);
>        truth := T.Alone({} -> perm in G);
>        if answer = (not truth) then
>          return false;
>        elif answer = fail and truth then
>          declined := declined + 1;
>          SCHREIER.Learn(sifter, perm);
>        fi;
>      od;
>      return declined <= Log2Int(Size(G))
>        and ForAll(members, perm -> SCHREIER.Sifts(sifter, perm) = true);
>    end;;
gap> ForAll(T.Transitive(40), Agrees);
true
gap> List([T.Dihedral(401), PSL(3, 17), PSL(9, 2), CyclicGroup(IsPermGroup, 512),
>          ElementaryAbelianGroup(IsPermGroup, 2 ^ 20), SylowSubgroup(SymmetricGroup(32), 2),
>          DirectProduct(PSL(2, 13), PSL(2, 257), Group((1,2)))], Agrees);
[ true, true, true, true, true, true, true ]

# Under the default rule a run of tests starts at the daemon and moves to the sifter.
gap> G := T.PSL2(5003);;
gap> sifted := SchreierStatus().sifted;;
gap> T.Counted({} -> [G.1 * G.2 in G, (1,2) in G]);
[ [ true, false ], 2 ]
gap> counted := T.Counted({} -> Number([1 .. 60], i -> T.RandomWord(G) * (1,2) ^ i in G));;
gap> [counted[1], counted[2] < 10, counted[2] + SchreierStatus().sifted - sifted];
[ 30, true, 60 ]

# A threshold forwards every test, sifter or not, and so does a long base.
gap> T.Under(0, {} -> T.Counted({} -> Number([1 .. 30], i -> T.RandomWord(G) in G)));
[ 30, 30 ]
gap> G := T.Bare(AlternatingGroup(500));;
gap> T.Counted({} -> Number([1 .. 30], i -> T.RandomWord(G) * (1,2) ^ i in G));
[ 15, 30 ]
gap> STOP_TEST("sifter.tst");
