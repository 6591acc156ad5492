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

# So do long lists in any order, with repeated and fixed points.
gap> G := DirectProduct(PSL(2, 49), CyclicGroup(IsPermGroup, 101), SymmetricGroup(4), PSL(3, 7));;
gap> for base in [[220, 219 .. 1], T.Shuffled([1 .. 220]), Concatenation([60 .. 160], [70 .. 220]),
>                 Concatenation([151, 150 .. 51], [1 .. 220])] do
>      chain := T.Counted({} -> StabChainOp(T.Bare(G), base));
>      Print(chain[2] = 1 and T.IsValidChain(chain[1], Size(G)) and
>            BaseStabChain(chain[1]){[1 .. 6]} = T.Alone({} -> BaseFor(rec(base := base))){[1 .. 6]},
>            " ");
>    od; Print("\n");
true true true true

# No tree is deeper than GAP's own, whatever the generators and the base asked for.
gap> cycles := Group(List([0 .. 3], i -> T.Cycle(500 * i + [1 .. 500])));;
gap> for case in [[T.Dihedral(503), []], [Group(T.Cycle([2 .. 2001])), [1, 2]],
>                 [cycles, [1 .. 2000]], [cycles, [2000, 1999 .. 1]], [T.PSL2(211), [300, 5, 5]],
>                 [SymmetricGroup(12), []], [PSL(5, 3), []], [MathieuGroup(24), [24, 23 .. 1]]] do
>      for reduced in [true, false] do
>        Depth := {} -> T.Depth(StabChainOp(T.Bare(case[1]),
>                                           rec(base := case[2], reduced := reduced)));
>        Print(Depth() <= Minimum(4, T.Alone(Depth)), " ");
>      od;
>    od; Print("\n");
true true true true true true true true true true true true true true true true

# The user's random numbers are left alone.
gap> state := State(GlobalMersenneTwister);;
gap> StabChain(T.PSL2(211));;
gap> State(GlobalMersenneTwister) = state;
true
gap> T.SetMinDegree("auto");
gap> STOP_TEST("chain.tst");
