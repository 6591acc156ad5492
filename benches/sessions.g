# Whole sessions, in GAP's own calls. `generators` is not timed, and runs before the package is
# loaded. `run` gets their group, of which GAP knows nothing, and returns a verdict for each step.

Sessions := rec();

# PGL(3,67) on 4,557 points: a point's stabiliser, its derived series, and some members.
Sessions.plane := rec(
  generators := {} -> GeneratorsOfGroup(PGL(3, 67)),
  run := function(G)
    local q, stabiliser, series;
    q := 67;
    stabiliser := Stabilizer(G, 1);
    series := DerivedSeriesOfGroup(stabiliser);
    return [
      Size(G) = q^3 * (q^3 - 1) * (q^2 - 1),
      IsPrimitive(G),
      Transitivity(G) = 2,
      Index(G, DerivedSubgroup(G)) = 3,
      List(series, Size) = [Size(G) / (q^2 + q + 1), q^3 * (q^2 - 1)],
      ForAll([1 .. 20], i -> Random(stabiliser) in G),
      not (1, 2) in G];
  end);

# AGL(7,3) on 2,187 points: the translations as a normal closure, and the composition factors.
Sessions.affine := rec(
  generators := function()
    local vectors, linear;
    vectors := AsSSortedList(GF(3)^7);
    linear := List(GeneratorsOfGroup(GL(7, 3)), m -> Permutation(m, vectors, OnRight));
    return Concatenation([Permutation(vectors[2], vectors, \+)], linear);
  end,
  run := function(G)
    local translations, series;
    translations := NormalClosure(G, Subgroup(G, [G.1]));
    series := CompositionSeries(G);
    return [
      Size(G) = 3^7 * Product([0 .. 6], i -> 3^7 - 3^i),
      Size(translations) = 3^7,
      IsNormal(G, translations),
      not IsPerfectGroup(G),
      not IsSolvableGroup(G),
      Length(series) = 10];
  end);

# Sym(6) wr Sym(60) on 360 points, as a solver uses it: stabilisers, and elements with given images.
Sessions.wreath := rec(
  generators := {} -> GeneratorsOfGroup(WreathProduct(SymmetricGroup(6), SymmetricGroup(60))),
  run := function(G)
    local tuple, images;
    tuple := [1, 2, 7, 13];
    images := OnTuples(tuple, Random(G));
    return [
      Size(G) = 720^60 * Factorial(60),
      Size(G) = Size(Stabilizer(G, tuple, OnTuples)) * 360 * 5 * 354 * 348,
      OnTuples(tuple, RepresentativeAction(G, tuple, images, OnTuples)) = images,
      RepresentativeAction(G, [1, 2], [1, 7], OnTuples) = fail,
      Index(G, DerivedSubgroup(G)) = 4];
  end);

# Sym(3) wr PSL(2,131) on 396 points: the action on blocks, with its image, kernel and a preimage.
Sessions.blocks := rec(
  generators := {} -> GeneratorsOfGroup(WreathProduct(SymmetricGroup(3), PSL(2, 131))),
  run := function(G)
    local blocks, map, top;
    blocks := Blocks(G, MovedPoints(G));
    map := ActionHomomorphism(G, blocks, OnSets, "surjective");
    top := Image(map);
    return [
      Length(blocks) = 132,
      Size(top) = 131 * (131^2 - 1) / 2,
      IsSimpleGroup(top),
      Size(Kernel(map)) = 6^132,
      Image(map, PreImagesRepresentative(map, top.1)) = top.1];
  end);

# Sym(40) on 780 pairs: the automorphisms of a polygon and of a matching, and a centraliser.
Sessions.graphs := rec(
  generators := function()
    local pairs, turns;
    pairs := Combinations([1 .. 40], 2);
    turns := [PermList(Concatenation([2 .. 40], [1])), (1, 2)];
    return List(turns, turn -> Permutation(turn, pairs, OnSets));
  end,
  run := function(G)
    local polygon, matching;
    polygon := Set(Cycle(G.1, 1));
    matching := Set(Cycle(G.1^2, 1));
    return [
      Size(G) = Factorial(40),
      Size(Stabilizer(G, polygon, OnSets)) = 80,
      Size(Stabilizer(G, matching, OnSets)) = 2^20 * Factorial(20),
      Size(Centralizer(G, G.1^8)) = 5^8 * Factorial(8)];
  end);
