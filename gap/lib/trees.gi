# Shallow Schreier trees in GAP for the daemon's base, strong generators and orbit lengths.
#
# Nothing is verified here, since the daemon has proven the chain. Random choices only add
# labels, which changes the depth of a tree and never an answer.

# A breadth-first tree from <root>, in which point ^ labels[translabels[point]] is one step
# nearer the root. It stops with the layer that reaches <enough> of the orbit's <length>
# points, and gives up, with fail, rather than pass <maxDepth>.
SCHREIER.GrowTree := function(root, labels, length, enough, maxDepth, degree)
  local all, seen, before, layers, steps, index, images, translabels, step;
  all := [1 .. degree];
  seen := BlistList(all, [root]);
  layers := [[root]];
  steps := [];
  while SizeBlist(seen) < enough do
    if Length(layers) > maxDepth then
      return fail;
    fi;
    before := ShallowCopy(seen);
    index := Length(labels);
    while index > 0 and SizeBlist(seen) < length do
      images := OnTuples(Last(layers), Inverse(labels[index]));
      UniteBlistList(all, seen, images);
      Add(steps, [index, images]);
      index := index - 1;
    od;
    if seen = before then
      ErrorNoReturn("Schreier: the daemon's generators do not reach the orbit it stated");
    fi;
    Add(layers, ListBlist(all, DifferenceBlist(seen, before)));
  od;
  # Backwards, so that the first visit to a point is the one that stays.
  translabels := EmptyPlist(degree);
  for step in Reversed(steps) do
    translabels{step[2]} := ListWithIdenticalEntries(Length(step[2]), step[1]);
  od;
  translabels[root] := 0;
  return rec(orbit := Concatenation(layers), translabels := translabels);
end;

SCHREIER.AddLabel := function(labels, perm)
  if not IsOne(perm) and not perm in labels then
    Add(labels, perm);
    if Inverse(perm) <> perm then
      Add(labels, Inverse(perm));
    fi;
  fi;
end;

# Adds about <count> labels, at one product or inverse each.
SCHREIER.AddProducts := function(labels, count, source)
  local product, i;
  product := Last(labels);
  for i in [1 .. QuoInt(count + 1, 2)] do
    product := product * Random(source, labels);
    SCHREIER.AddLabel(labels, product);
  od;
end;

# Products spread slowly along a long cycle; a high power crosses it in one step.
SCHREIER.AddPower := function(labels, source)
  local product;
  product := Last(labels) * Random(source, labels);
  SCHREIER.AddLabel(labels, product ^ Random(source, 2, 2 ^ 27));
end;

# The strong generators, sorted by the level of the first base point that each moves.
SCHREIER.GeneratorsByLevel := function(chain)
  local byLevel, generator;
  byLevel := List(chain.base, point -> []);
  for generator in chain.strongGenerators do
    if not IsOne(generator) then
      Add(byLevel[PositionProperty(chain.base, point -> point ^ generator <> point)],
          generator);
    fi;
  od;
  return byLevel;
end;

# Returns rec(labels, trees). The tree of a level uses the first `labelCount` labels, which
# lie in that level's group and generate it. <shape> has three functions of an orbit length
# and a number of labels: `newLabels` to add at a level, `enough` points, and `maxDepth`.
SCHREIER.ShallowTrees := function(chain, shape)
  local degree, source, byLevel, labels, trees, level, length, inherited, generator, slack;
  degree := MaximumList(Concatenation(chain.base,
                                      [LargestMovedPoint(chain.strongGenerators)]));
  # A source of our own leaves the user's random numbers as they would have been.
  source := RandomSource(IsMersenneTwister, 1);
  byLevel := SCHREIER.GeneratorsByLevel(chain);
  labels := [];
  trees := [];
  for level in Reversed([1 .. Length(chain.base)]) do
    length := chain.orbitLengths[level];
    inherited := Length(labels);
    for generator in byLevel[level] do
      SCHREIER.AddLabel(labels, generator);
    od;
    if length > 1 then
      SCHREIER.AddProducts(labels,
        shape.newLabels(length, inherited) - (Length(labels) - inherited), source);
    fi;
    slack := 0;
    repeat
      if slack > 0 then
        SCHREIER.AddPower(labels, source);
        SCHREIER.AddPower(labels, source);
      fi;
      trees[level] := SCHREIER.GrowTree(chain.base[level], labels, length,
        shape.enough(length, Length(labels)),
        shape.maxDepth(length, Length(labels)) + slack, degree);
      slack := 2 * slack + 1;
    until trees[level] <> fail;
    trees[level].labelCount := Length(labels);
    trees[level].generators := byLevel[level];
  od;
  return rec(labels := labels, trees := trees, degree := degree);
end;
