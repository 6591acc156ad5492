ReadPackage("Schreier", "lib/schreier.gd");
