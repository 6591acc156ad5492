LoadPackage("Schreier");
TestDirectory(DirectoriesPackageLibrary("Schreier", "tst"),
  rec(exitGAP := true, testOptions := rec(compareFunction := "uptowhitespace")));
ForceQuitGap(1);
