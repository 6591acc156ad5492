# Runs of membership tests in a group of short base, answered in GAP from the proven base.
#
# Getting a permutation out of GAP costs more than GAP's own sift through a short chain, so no
# round trip can keep up there. A sifter is a partial chain for the daemon's base and orbit
# lengths, made of a few random elements. It answers only when it is certain:
#   yes  the permutation times elements of the group is the identity;
#   no   that product fixes the base and is not the identity, or takes a base point outside a
#        tree that has the proven orbit length.
# The daemon decides anything else, and the sifter learns from each member that it missed.

# Labels for each level: half as many random elements, and their inverses.
SCHREIER.SifterLabels := 16;

# As SiftedPermutation, but the kernel multiplies in place, which is several times faster.
if IsBoundGlobal("SCRSift") then
  SCHREIER.Residue := ValueGlobal("SCRSift");
else
  SCHREIER.Residue := SiftedPermutation;
fi;

# Gives <level> a new tree, of the whole orbit or of just so much that nearly every other
# point is two steps from it.
SCHREIER.Plant := function(sifter, level, whole)
  local enough, tree;
  enough := level.length;
  if not whole and enough > 256 then
    enough := QuoInt(enough, SCHREIER.SifterLabels);
  fi;
  tree := SCHREIER.ShallowTree(level.orbit[1], level.labels, enough, sifter.degree,
                               sifter.source);
  level.complete := false;
  level.transversal := SCHREIER.Edges(tree, level.labels, ());
  level.complete := tree.size = level.length;
  level.closed := level.complete or tree.size < enough;
  level.nearby := level.labels{[Maximum(1, Length(level.labels) - SCHREIER.SifterLabels + 1)
                                .. Length(level.labels)]};
end;

# Joins <point> to the tree of <level>, if its labels can, and says whether they could.
SCHREIER.Reach := function(sifter, level, point)
  local edges, first, second, between;
  edges := level.transversal;
  if level.closed or IsBound(edges[point]) then
    return IsBound(edges[point]);
  fi;
  for first in level.nearby do
    if IsBound(edges[point ^ first]) then
      edges[point] := first;
      return true;
    fi;
  od;
  for first in level.nearby do
    between := point ^ first;
    for second in level.nearby do
      if IsBound(edges[between ^ second]) then
        edges[between] := second;
        edges[point] := first;
        return true;
      fi;
    od;
  od;
  SCHREIER.Plant(sifter, level, true);
  return IsBound(level.transversal[point]);
end;

# Some elements that fix the base point of <level>, which must be the last level so far.
SCHREIER.StabiliserElements := function(sifter, level)
  local elements, element, i;
  elements := [];
  if not IsEmpty(level.labels) then
    # A word no longer than the tree is deep would only be undone letter by letter.
    element := Product([1 .. 3], i -> Random(sifter.source, level.labels));
    for i in [1 .. SCHREIER.SifterLabels / 2] do
      element := Random(sifter.source, level.labels) * element;
      SCHREIER.Reach(sifter, level, level.orbit[1] ^ element);
      Add(elements, SCHREIER.Residue(level, element));
    od;
  fi;
  return elements;
end;

# The levels are linked as those of a GAP stabiliser chain are, starting at `top`.
SCHREIER.NewSifter := function(generators, base, lengths)
  local places, sifter, last, level, place, generator;
  places := PositionsProperty(lengths, length -> length > 1);
  sifter := rec(base := base{places}, levels := [], source := SCHREIER.NewSource(),
                degree := LargestMovedPoint(generators));
  # SCRSift reads the degree from `generators`.
  last := rec(identity := (),
              generators := [First(generators, g -> LargestMovedPoint(g) = sifter.degree)]);
  sifter.top := ShallowCopy(last);
  level := sifter.top;
  for place in places do
    if not IsEmpty(sifter.levels) then
      generators := SCHREIER.StabiliserElements(sifter, level);
      level := level.stabilizer;
    fi;
    level.orbit := [base[place]];
    level.length := lengths[place];
    level.labels := [];
    level.stabilizer := ShallowCopy(last);
    for generator in generators do
      SCHREIER.AddLabel(level.labels, generator);
    od;
    if not IsEmpty(level.labels) and level.length > SCHREIER.SifterLabels then
      SCHREIER.AddProducts(level.labels, SCHREIER.SifterLabels - Length(level.labels),
                           sifter.source);
    fi;
    SCHREIER.Plant(sifter, level, false);
    Add(sifter.levels, level);
  od;
  return sifter;
end;

# Whether <perm> lies in the group, or fail if the sifter cannot tell.
SCHREIER.Sifts := function(sifter, perm)
  local images, place, level, root, edges, residue;
  images := OnTuples(sifter.base, perm);
  place := 0;
  for level in sifter.levels do
    place := place + 1;
    if not SCHREIER.Reach(sifter, level, images[place]) then
      if level.complete then
        return false;
      fi;
      return fail;
    fi;
    root := level.orbit[1];
    edges := level.transversal;
    while images[place] <> root do
      images := OnTuples(images, edges[images[place]]);
    od;
  od;
  residue := SCHREIER.Residue(sifter.top, perm);
  if OnTuples(sifter.base, residue) <> sifter.base then
    return fail;
  fi;
  return residue = ();
end;

# Extends the level at which <member> was stuck.
SCHREIER.Learn := function(sifter, member)
  local residue, level;
  residue := SCHREIER.Residue(sifter.top, member);
  level := First(sifter.levels, level -> level.orbit[1] ^ residue <> level.orbit[1]);
  if level <> fail then
    SCHREIER.AddLabel(level.labels, residue);
    SCHREIER.Plant(sifter, level, false);
  fi;
end;
