# Runs every check in checks/ on the transitive groups to degree 15 and the primitive groups to
# degree 250, and exits with a failure if one fails. The .tst files take samples.

LoadPackage("Schreier", false);
ReadPackage("Schreier", "tst/helpers.g");
ReadPackage("Schreier", "tst/checks.g");
entries := SchreierTest.WideLibrary();
if not ["TransitiveGroup", 15, 1] in entries then
  ErrorNoReturn("this GAP lacks the data of the transitive groups library");
fi;
names := Set(RecNames(SchreierTest.Checks));
wrong := SchreierTest.FailedChecks(entries, names);
Print(Length(entries), " groups, checks ", names, ", ", SchreierStatus().forwarded,
      " forwarded calls, disagreements: ", wrong, "\n");
QuitGap(IsEmpty(wrong));
