gap> START_TEST("sifter.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;

# Members, their near misses, and strangers, against GAP's own chain.
gap> Agrees := function(G)
>      local sifter, degree, members, perms;
>      sifter := SCHREIER.NewSifter(SchreierBaseChange(G));
>      degree := Maximum(3, LargestMovedPoint(G));
>      members := T.Alone({} -> List([1 .. 60], i -> Random(T.source, G)));
>      perms := Concatenation(members, members * (1,2), (2, degree) * members, [()],
>        members * (degree + 1, degree + 2), List([1 .. 10], i -> T.RandomPerm(degree + 1)));
>      return ForAll(perms, perm -> SCHREIER.Sifts(sifter, perm) = T.Alone({} -> perm in G));
>    end;;
gap> ForAll(T.Transitive(30), Agrees);
true
gap> List([Group(()), T.Dihedral(3001), PSL(3, 23), PSL(9, 2), CyclicGroup(IsPermGroup, 2048),
>          DirectProduct(PSL(2, 503), PSL(2, 401), Group((1,2)))], Agrees);
[ true, true, true, true, true, true ]

# Under the default rule a run of tests moves to the sifter, but starts at the daemon.
gap> for G in [T.PSL2(503), T.PSL2(5003)] do
>      Size(G);
>      sifted := SchreierStatus().sifted;
>      counted := T.Counted({} -> Number([1 .. 60], i -> T.RandomWord(G) * (1,2) ^ i in G));
>      Print(counted[1], " ", counted[2] in [2 .. 30], " ",
>            counted[2] + SchreierStatus().sifted - sifted, "\n");
>    od;
30 true 60
30 true 60

# A threshold forwards every test, sifter or not.
gap> T.SetMinDegree(0);
gap> T.Counted({} -> Number([1 .. 30], i -> T.RandomWord(G) in G));
[ 30, 30 ]
gap> T.SetMinDegree("auto");
gap> STOP_TEST("sifter.tst");
