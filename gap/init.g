ReadPackage("Schreier", "lib/schreier.gd");
ReadPackage("Schreier", "lib/composition.gd");
