# Builds the manual in doc/, and tst/schreier0*.tst from its examples. `make manual` runs it.
# It needs the AutoDoc package and pdflatex. The results are committed, so that an installed
# package has its help without either. `?Schreier` reads the text files and manual.six;
# ValidatePackageInfo insists on the HTML and the PDF.

if LoadPackage("AutoDoc") <> true then
  ErrorNoReturn("the manual needs the AutoDoc package");
fi;

# GAPDoc would put its own style sheet in the place of ours.
style := StringFile("doc/manual.css");
declarations := Filtered(Set(DirectoryContents("lib")),
                         name -> EndsWith(name, ".gd") and name <> "schreier.gd");
sources := Concatenation(["doc/guide.autodoc", "lib/schreier.gd"],
                         List(declarations, name -> Concatenation("lib/", name)));
AutoDoc(rec(
  scaffold := rec(TitlePage := rec(Copyright := "The schreier contributors. MIT licence.")),
  autodoc := rec(files := sources, scan_dirs := []),
  extract_examples := true,
));
FileString("doc/manual.css", style);

# Only our own text stays: not LaTeX's leavings, nor GAPDoc's style sheets and scripts, nor the
# links to them.
for name in DirectoryContents("doc") do
  if not (name in [".", "..", "guide.autodoc", "manual.css", "manual.pdf", "manual.six"]
          or StartsWith(name, "chap") and not EndsWith(name, "_mj.html")) then
    RemoveFile(Concatenation("doc/", name));
  elif EndsWith(name, ".html") then
    path := Concatenation("doc/", name);
    lines := Filtered(SplitString(StringFile(path), "\n"),
      line -> not StartsWith(line, "<script") and not StartsWith(line, "<p id=\"mathjaxlink\""));
    FileString(path, Concatenation(List(lines, line -> Concatenation(line, "\n"))));
  fi;
od;
QuitGap(true);
