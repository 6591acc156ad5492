gap> START_TEST("forwarding.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;

# An answer is forwarded once and then stored, and a group has one handle.
gap> T.SetMinDegree(0);
gap> SchreierDisconnect();
gap> G := T.Bare(MathieuGroup(12));;
gap> T.Counted({} -> [Size(G), Order(G), IsPrimitive(G), IsPrimitive(G, [1 .. 12])]);
[ [ 95040, 95040, true, true ], 2 ]
gap> [HasSize(G), HasIsPrimitive(G), HasStabChainMutable(G)];
[ true, true, false ]
gap> T.Counted({} -> Number([1 .. 50], i -> G.1 ^ i * G.2 in G));
[ 50, 50 ]
gap> SchreierStatus().handles;
1

# GAP keeps what it does better.
gap> S := SymmetricGroup(10 ^ 5);;
gap> T.Counted({} -> [Size(S) = Factorial(10 ^ 5), (1,2,3) in S, IsPrimitive(S)]);
[ [ true, true, true ], 0 ]
gap> G := T.Bare(MathieuGroup(11));;
gap> T.Alone({} -> StabChain(G));;
gap> T.Counted({} -> [Size(G), (1,2) in G]);
[ [ 7920, false ], 0 ]

# MinDegree is a plain threshold on the number of moved points.
gap> SizeUnder := {limit, G} -> T.Under(limit, {} -> T.Counted({} -> Size(T.Bare(G))));;
gap> List([6, 7, infinity], limit -> SizeUnder(limit, Group((1,2,3), (70,80,90))));
[ [ 9, 1 ], [ 9, 0 ], [ 9, 0 ] ]

# The default rule leaves small and easy groups to GAP ...
gap> List([MathieuGroup(24), T.PSL2(97), T.Dihedral(100), CyclicGroup(IsPermGroup, 509),
>          Group((1,2,3), (3,100000))], G -> SizeUnder("auto", G)[2]);
[ 0, 0, 0, 0, 0 ]
gap> T.SetMinDegree("auto");
gap> G := T.PSL2(1009);;
gap> T.Counted({} -> [G.1 in G, () in G]);
[ [ true, true ], 0 ]

# ... and forwards those on which GAP is slow, some of small degree among them.
gap> SizeUnder("auto", G);
[ 513621360, 1 ]
gap> SizeUnder("auto", SymmetricGroup(1000)) = [Factorial(1000), 1];
true
gap> SizeUnder("auto", SymmetricGroup(90)) = [Factorial(90), 1];
true
gap> SizeUnder("auto", Group(List([1 .. 200], i -> (2 * i, 2 * i + 1)))) = [2 ^ 200, 1];
true

# A size that GAP was given spares the proof, and a wrong one is reported and not used.
gap> G := T.PSL2(1009);;
gap> SetSize(G, 513621360);
gap> T.Counted({} -> [G.1 * G.2 in G, SizeStabChain(StabChain(G))]);
[ [ true, 513621360 ], 2 ]
gap> T.Counted({} -> Size(T.PSL2(1009)));
[ 513621360, 1 ]
gap> level := InfoLevel(InfoWarning);; SetInfoLevel(InfoWarning, 0);
gap> for wrong in [1019 * 1020, 2 * 529044420] do
>      G := T.Bare(T.PSL2(1019) ^ (1, 2 + wrong mod 1000));
>      SetSize(G, wrong);
>      Print(Number([1 .. 20], i -> T.RandomWord(G) * (1,2) ^ i in G), " ",
>            SizeStabChain(StabChain(G)), " ", Size(T.Bare(G)), "\n");
>    od;
10 529044420 529044420
10 529044420 529044420
gap> SetInfoLevel(InfoWarning, level);

# Permutations that are not the kernel's stay with GAP.
gap> T.SetMinDegree(0);
gap> G := GroupWithMemory(MathieuGroup(11));;
gap> T.Counted({} -> [Size(G), IsObjWithMemory(Random(G))]);
[ [ 7920, true ], 0 ]

# GAP's own child processes are undisturbed.
gap> Process(DirectoryCurrent(), "/bin/sh", InputTextNone(), OutputTextNone(), ["-c", "exit 3"]);
3

# Collected groups are released, and live ones are not.
gap> T.SetMinDegree(0);
gap> kept := Group((1,2,3,4), (1,2));;
gap> Size(kept);
24
gap> handle := kept!.schreier.handle;;
gap> ForAll([1 .. 1500], i -> Size(Group((1,2,i + 2), (1,2))) = 6);
true
gap> [SchreierStatus().handles < 300, SCHREIER.Request("server.info", rec()).result.groups < 300];
[ true, true ]
gap> [(1,3) in kept, kept!.schreier.handle = handle];
[ true, true ]

# A handle that the daemon has lost is replaced.
gap> SCHREIER.Request("group.release", rec(handle := handle));;
gap> T.Counted({} -> (1,4) in kept);
[ true, 1 ]
gap> T.SetMinDegree("auto");
gap> STOP_TEST("forwarding.tst");
