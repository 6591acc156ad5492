gap> START_TEST("composition.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> ReadPackage("Schreier", "tst/checks.g");;
gap> T := SchreierTest;;
gap> names := G -> List(SchreierCompositionFactors(G), factor -> [factor.name, factor.count]);;

# GAP alone agrees on a sample of its libraries.
gap> T.FailedChecks(T.Sample(T.Library(), 40), ["composition"]);
[  ]

# Simple groups of equal order, in each of their primitive actions to degree 400.
gap> twins := AllPrimitiveGroups(NrMovedPoints, [8, 15, 21, 28, 35, 56, 120, 280], Size, 20160);;
gap> List(twins, G -> names(G)[1][1]);
[ "A8", "A8", "PSL(3,4)", "A8", "A8", "PSL(3,4)", "A8", "PSL(3,4)", 
  "PSL(3,4)" ]
gap> twins := AllPrimitiveGroups(NrMovedPoints, [351, 364, 378], Size, 4585351680);;
gap> SortedList(List(twins, G -> names(G)[1][1]));
[ "O(7,3)", "O(7,3)", "O(7,3)", "PSp(6,3)" ]

# A series comes with what GAP's own method leaves, and nothing in it needs a chain of ours.
gap> G := T.Bare(WreathProduct(SymmetricGroup(5), PSL(2, 7)));;
gap> counted := T.Counted({} -> CompositionSeries(G));;
gap> series := counted[1];;
gap> [counted[2] > 0, IsIdenticalObj(series[1], G), HasIsSolvableGroup(G), Length(series)];
[ true, true, true, 18 ]
gap> ForAll([2 .. 18], i -> HasSize(series[i]) and IsIdenticalObj(Parent(series[i]), series[i - 1]));
true
gap> map := NaturalHomomorphismByNormalSubgroup(G, series[2]);;
gap> [Size(Image(map)), IsPrimitive(Image(map)), IsIdenticalObj(Kernel(map), series[2])];
[ 168, true, true ]
gap> x := T.RandomWord(G);;
gap> PreImagesRepresentative(map, Image(map, x)) / x in series[2];
true
gap> DisplayCompositionSeries(T.Under(0, {} -> CompositionSeries(Group((1,2,3,4,5), (1,2)))));
G (2 gens, size 120)
 | C2
S (2 gens, size 60)
 | A5
1 (0 gens, size 1)

# Simple, or only of a simple group's order.
gap> G := T.PSL2(1009);;
gap> T.Counted({} -> IsSimpleGroup(G));
[ true, 1 ]
gap> [HasSize(G), HasIsPerfectGroup(G) and IsPerfectGroup(G)];
[ true, true ]
gap> List(AllPrimitiveGroups(NrMovedPoints, 8, Size, 168), G -> T.Forwarded(G, IsSimpleGroup));
[ false, true ]
gap> [names(Group(())), T.Under(0, {} -> [IsSimpleGroup(Group(())), CompositionSeries(Group(()))])];
[ [  ], [ false, [ Group(()) ] ] ]

# As after GAP's own test, a giant is known to be one.
gap> G := T.Bare(AlternatingGroup(200));;
gap> [T.Under(0, {} -> IsSimpleGroup(G)), HasIsNaturalAlternatingGroup(G), IsNaturalAlternatingGroup(G)];
[ true, true, true ]

# Small groups stay with GAP, and all do if the preference says so.
gap> T.Counted({} -> Length(CompositionSeries(T.Bare(MathieuGroup(12)))));
[ 2, 0 ]
gap> T.Counted({} -> Length(CompositionSeries(T.Dihedral(1000))));
[ 8, 0 ]
gap> T.Alone({} -> T.Counted({} -> IsSimpleGroup(T.PSL2(127))));
[ true, 0 ]
gap> SchreierCompositionFactors(SL(2, 3));
Error, SchreierCompositionFactors: <G> must be a permutation group
gap> STOP_TEST("composition.tst");
