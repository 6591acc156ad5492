# Shallow Schreier trees, built by operations on whole lists.
#
# Nothing is verified here: the daemon has proven the orbit lengths. Random choices only add
# labels, which changes the depth of a tree and never an answer.

# A source of our own leaves the user's random numbers as they would have been.
SCHREIER.NewSource := {} -> RandomSource(IsMersenneTwister, 1);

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

# A breadth-first search from <root>, until it has <enough> points or finds no more. It gives
# up, with fail, rather than pass <maxDepth>. In each of the result's `steps`, the label with
# that `index` takes the `points` one layer nearer the root.
SCHREIER.Search := function(root, labels, enough, maxDepth, degree)
  local all, seen, count, before, layers, steps, index, points;
  all := [1 .. degree];
  seen := BlistList(all, [root]);
  count := 1;
  layers := [[root]];
  steps := [];
  while count < enough and not IsEmpty(Last(layers)) do
    if Length(layers) > maxDepth then
      return fail;
    fi;
    before := ShallowCopy(seen);
    index := Length(labels);
    while index > 0 and count < enough do
      points := OnTuples(Last(layers), Inverse(labels[index]));
      UniteBlistList(all, seen, points);
      if SizeBlist(seen) > count then
        count := SizeBlist(seen);
        Add(steps, rec(index := index, points := points));
      fi;
      index := index - 1;
    od;
    Add(layers, ListBlist(all, DifferenceBlist(seen, before)));
  od;
  return rec(root := root, size := count, seen := seen, layers := layers, steps := steps);
end;

# A shallow tree from <root> with <enough> points, or with its whole orbit under <labels> if
# that is shorter. Where the tree would be deep, this adds to <labels>.
SCHREIER.ShallowTree := function(root, labels, enough, degree, source)
  local slack, tree;
  slack := 0;
  repeat
    if slack > 0 then
      SCHREIER.AddPower(labels, source);
      SCHREIER.AddPower(labels, source);
    fi;
    tree := SCHREIER.Search(root, labels, enough, LogInt(enough, 2) + 2 + slack, degree);
    slack := 2 * slack + 1;
  until tree <> fail;
  return tree;
end;

# The list that holds <atRoot> at the root of <tree>, and at each other point the entry of
# <values> for the label that leads from there towards the root.
SCHREIER.Edges := function(tree, values, atRoot)
  local edges, step;
  edges := EmptyPlist(Length(tree.seen));
  # Backwards, so that the first visit to a point is the one that stays.
  for step in Reversed(tree.steps) do
    edges{step.points} := ListWithIdenticalEntries(Length(step.points), values[step.index]);
  od;
  edges[tree.root] := atRoot;
  return edges;
end;
