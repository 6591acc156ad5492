gap> START_TEST("libraries.tst");
gap> ReadPackage("Schreier", "tst/helpers.g");;
gap> T := SchreierTest;;
gap> T.Disagreements(T.Sample(T.Library(), 150));
[  ]

# The trivial group, a single transposition, and intransitive groups.
gap> List([Group(()), Group([], ()), Group((1,2)), Group((5,9)), Group((1,2), (3,4,5)),
>          Group((1,2)(3,4), (1,3)(5,6))], T.AgreesOn);
[ true, true, true, true, true, true ]
gap> T.SetMinDegree("auto");
gap> STOP_TEST("libraries.tst");
