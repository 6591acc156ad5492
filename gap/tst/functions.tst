gap> START_TEST("functions.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> G := T.Bare(MathieuGroup(11));;

# A prefix may hold fixed points.
gap> chain := SchreierBaseChange(G, [3, 20, 7]);;
gap> [chain.base{[1 .. 3]}, chain.orbitLengths];
[ [ 3, 20, 7 ], [ 11, 1, 10, 9, 8 ] ]
gap> SizeStabChain(StabChainBaseStrongGenerators(chain.base, chain.strongGenerators));
7920
gap> sifted := SchreierSift(G, G.1 * (1,2));;
gap> [sifted.member, sifted.level, T.Alone({} -> sifted.residue in MathieuGroup(11))];
[ false, 4, false ]

# Words evaluate to the element.
gap> Evaluates := function(G)
>      local g;
>      g := T.RandomWord(G);
>      return ResultOfStraightLineProgram(SchreierWord(G, g), GeneratorsOfGroup(G)) = g;
>    end;;
gap> ForAll(Concatenation(T.Transitive(30), [T.PSL2(10007), Group((), (1,2), ())]), Evaluates);
true
gap> List([(), G.2], g -> ResultOfStraightLineProgram(SchreierWord(G, g), [G.1, G.2]) = g);
[ true, true ]
gap> ResultOfStraightLineProgram(SchreierWord(Group([], ()), ()), [()]);
()
gap> SchreierWord(G, (1,2));
fail

# Coset enumeration gives the order, and the relators hold.
gap> Presents := function(G)
>      local F, images;
>      F := SchreierPresentation(G);
>      images := SchreierPresentationImages(F);
>      return Size(F) = Size(G) and Group(images, ()) = G and ForAll(RelatorsOfFpGroup(F),
>        word -> IsOne(MappedWord(word, FreeGeneratorsOfFpGroup(F), images)));
>    end;;
gap> groups := Filtered(T.Transitive(60), G -> Size(G) <= 2000){[1 .. 20]};;
gap> Filtered(Concatenation(groups, [G, Group(())]), G -> not Presents(G));
[  ]

# A probable order is never stored.
gap> G := T.PSL2(1009);;
gap> [SchreierProbableSize(G), SchreierProbableSize(G, 1.e-20), HasSize(G)];
[ 513621360, 513621360, false ]

# Bad arguments
gap> SchreierSift(CyclicGroup(2), ());
Error, SchreierSift: <G> must be a permutation group
gap> SchreierWord(G, 3);
Error, SchreierWord: <g> must be a permutation
gap> SchreierBaseChange(G, [0]);
Error, SchreierBaseChange: <prefix> must be a list of positive integers
gap> SchreierProbableSize(G, 2);
Error, SchreierProbableSize: <errorBound> must be a number between 0 and 1
gap> SchreierConnect("127.0.0.1", 70000);
Error, SchreierConnect: <port> must be an integer from 1 to 65535
gap> T.SetMinDegree("auto");
gap> STOP_TEST("functions.tst");
