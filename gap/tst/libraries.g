# Compares the package with GAP on every transitive group to degree 12 and every primitive
# group to degree 100, and exits with a failure if they disagree. libraries.tst takes a sample.

LoadPackage("Schreier", false);
ReadPackage("Schreier", "tst/helpers.g");
entries := SchreierTest.Library();
if not ["TransitiveGroup", 12, 1] in entries then
  ErrorNoReturn("this GAP lacks the data of the transitive groups library");
fi;
wrong := SchreierTest.Disagreements(entries);
Print(Length(entries), " groups, ", SchreierStatus().forwarded, " forwarded calls, ",
      "disagreements: ", wrong, "\n");
QuitGap(IsEmpty(wrong));
