# Builds the manual in doc/, and tst/schreier0*.tst from its examples. Run it in this folder:
#   gap -A -q --quitonbreak makedoc.g
# It needs the AutoDoc package and pdflatex. The results are committed, so that an installed
# package has its help without either. `?Schreier` reads the text files and manual.six;
# ValidatePackageInfo insists on the HTML and the PDF.

if LoadPackage("AutoDoc") <> true then
  ErrorNoReturn("the manual needs the AutoDoc package");
fi;

AutoDoc(rec(
  scaffold := rec(TitlePage := rec(Copyright := "The schreier contributors. MIT licence.")),
  autodoc := rec(files := ["doc/guide.autodoc", "lib/schreier.gd"], scan_dirs := []),
  extract_examples := true,
));

# Only our own text stays: not LaTeX's leavings, nor GAPDoc's style sheets and scripts.
for name in DirectoryContents("doc") do
  if not (name in [".", "..", "guide.autodoc", "manual.pdf", "manual.six"]
          or StartsWith(name, "chap") and not EndsWith(name, "_mj.html")) then
    RemoveFile(Concatenation("doc/", name));
  fi;
od;
QuitGap(true);
