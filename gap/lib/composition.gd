#! @Chapter Functions
#! @Section Composition factors

#! @Arguments G
#! @Returns a list of records
#! @Description
#! The composition factors of the permutation group <A>G</A>, with one record for each
#! isomorphism type, the largest first. Its components are <C>name</C>, <C>order</C> and
#! <C>count</C>. No subgroups are made, so this is much faster than <C>CompositionSeries</C>
#! where there are many factors. It always asks the daemon, and it is an error if there is none.
#! @BeginExampleSession
#! gap> G := WreathProduct(SymmetricGroup(5), SymmetricGroup(40));;
#! gap> List(SchreierCompositionFactors(G), factor -> [factor.name, factor.count]);
#! [ [ "A40", 1 ], [ "A5", 40 ], [ "C2", 41 ] ]
#! @EndExampleSession
DeclareGlobalFunction("SchreierCompositionFactors");
