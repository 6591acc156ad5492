gap> START_TEST("chain.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> groups := T.Transitive(25);;
gap> Append(groups, [MathieuGroup(24), PSL(3, 5), SylowSubgroup(SymmetricGroup(32), 2),
>      SymmetricGroup(20), DirectProduct(MathieuGroup(11), DihedralGroup(IsPermGroup, 30))]);
gap> Perform(groups, Size);
gap> T.SetMinDegree(0);
gap> ForAll(groups, function(G)
>      local counted;
>      counted := T.Counted({} -> StabChainMutable(T.Bare(G)));
>      return counted[2] = 1 and T.IsValidChain(counted[1], Size(G));
>    end);
true

# Options give the bases that they give in GAP alone.
gap> G := Group((2,3,4,5,6), (2,3), (8,9), (40,41,42));;
gap> BaseFor := options -> BaseStabChain(StabChain(T.Bare(G), ShallowCopy(options)));;
gap> for options in [rec(base := [1 .. 50]), rec(base := [50, 49 .. 1]),
>                    rec(base := [1 .. 50], reduced := false),
>                    rec(base := [7, 41, 9, 1, 6, 5, 4, 3, 99], reduced := false),
>                    rec(base := [7, 41, 9, 1, 6, 5, 4, 3, 2], size := 720, random := 900)] do
>      Print(T.Counted({} -> BaseFor(options)) = [T.Alone({} -> BaseFor(options)), 1], " ");
>    od; Print("\n");
true true true true true
gap> T.Counted({} -> SizeStabChain(StabChain(T.Bare(G), rec(unheardOf := true))));
[ 720, 0 ]
gap> BaseStabChain(MinimalStabChain(T.Bare(G)));
[ 2, 3, 4, 5, 8, 40 ]
gap> List([2, 7, 100], point -> T.Counted({} -> Size(Stabilizer(T.Bare(G), point))));
[ [ 144, 1 ], [ 720, 1 ], [ 720, 1 ] ]

# Trees are shallow even where the generators give deep ones.
gap> chain := StabChainMutable(T.Dihedral(5003));;
gap> SizeStabChain(chain);
10006
gap> Maximum(List(chain.orbit, x -> Length(InverseRepresentativeWord(chain, x)))) < 30;
true

# The user's random numbers are left alone.
gap> state := State(GlobalMersenneTwister);;
gap> StabChain(T.PSL2(211));;
gap> State(GlobalMersenneTwister) = state;
true
gap> T.SetMinDegree("auto");
gap> STOP_TEST("chain.tst");
