gap> START_TEST("mix.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> LoadPackage("SmallGrp", false);;

# GAP's own algorithms, running on forwarded answers and handed-back chains.
gap> Invariants := function(G, x, y)
>      local P, H, quotient, action;
>      P := SylowSubgroup(G, 2);
>      H := Subgroup(G, [x, y ^ 2]);
>      quotient := NaturalHomomorphismByNormalSubgroup(G, NormalClosure(G, H));
>      action := ActionHomomorphism(G, Combinations(MovedPoints(G), 2), OnSets, "surjective");
>      return [Size(P), Size(Normalizer(G, P)), Size(Normalizer(G, H)), Size(Centre(G)),
>        List(DerivedSeriesOfGroup(G), Size), Size(Centralizer(G, x)), Size(Core(G, H)),
>        Size(Image(quotient)), Size(Kernel(action)), Size(Image(action, H)),
>        Size(Intersection(H, H ^ y)), Size(Stabilizer(G, [1, 3], OnSets)),
>        IsConjugate(G, x, x ^ -1), AbelianInvariants(G), Length(RightTransversal(G, P)),
>        SortedList(List(ConjugacyClasses(G), Size)), IsSolvableGroup(G),
>        Length(CompositionSeries(G)), Random(G) in G,
>        GroupHomomorphismByImages(G, G, GeneratorsOfGroup(G),
>                                  OnTuples(GeneratorsOfGroup(G), x)) <> fail];
>    end;;
gap> Agrees := function(G)
>      local x, y, ours;
>      x := T.RandomWord(G);
>      y := T.RandomWord(G);
>      ours := T.Under(0, {} -> T.Counted({} -> Invariants(T.Bare(G), x, y)));
>      return ours[2] > 0 and ours[1] = T.Alone({} -> Invariants(T.Bare(G), x, y));
>    end;;
gap> groups := Filtered(T.Transitive(30), G -> Size(G) < 10 ^ 5);;
gap> Append(groups, [MathieuGroup(12), PSL(3, 3), DirectProduct(PSL(2, 7), SymmetricGroup(4))]);
gap> Filtered(groups, G -> not Agrees(G));
[  ]
gap> T.SetMinDegree("auto");
gap> STOP_TEST("mix.tst");
