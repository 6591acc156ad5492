SetPackageInfo(rec(
  PackageName := "Schreier",
  Subtitle := "Proven orders, membership and blocks for large permutation groups",
  Version := "0.1.0",
  Date := "18/12/2026",
  License := "MIT",
  Status := "dev",
  Persons := [],

  PackageWWWHome := "https://schreier.invalid/",
  README_URL := "https://schreier.invalid/README.md",
  PackageInfoURL := "https://schreier.invalid/gap/PackageInfo.g",
  ArchiveURL := "https://schreier.invalid/schreier-0.1.0",
  ArchiveFormats := ".tar.gz",

  AbstractHTML := "Forwards Size, IsPrimitive, membership, blocks and stabiliser \
chains of large permutation groups to the schreier daemon.",
  Keywords := ["permutation group", "Schreier-Sims", "stabiliser chain", "blocks"],

  PackageDoc := rec(
    BookName := "Schreier",
    LongTitle := "Proven answers for large permutation groups",
    ArchiveURLSubset := ["doc"],
    HTMLStart := "doc/chap0.html",
    PDFFile := "doc/manual.pdf",
    SixFile := "doc/manual.six",
  ),

  Dependencies := rec(
    GAP := ">= 4.12",
    NeededOtherPackages := [["IO", ">= 4.8.0"]],
    SuggestedOtherPackages := [],
    ExternalConditions := ["the schreier binary, or a running schreier daemon"],
  ),

  # Without the binary the package still loads, and GAP computes by itself.
  AvailabilityTest := ReturnTrue,
  TestFile := "tst/testall.g",
));
