# Shallow Schreier trees, built by operations on whole lists.
#
# Nothing is verified here: the daemon has proven the orbit lengths. Extra labels change the depth
# of a tree and never an answer. A tree is built from a `window`, a list of places in the `labels`
# that all levels share.

# The depth that a tree of <length> points may have. GAP's own is about log2(length) / 2 + 2.
SCHREIER.DepthAllowed := length -> LogInt(3 * length - 1, 12) + 1;

SCHREIER.AddLabel := function(labels, window, perm)
  Add(labels, perm);
  Add(window, Length(labels));
  if Inverse(perm) <> perm then
    Add(labels, Inverse(perm));
    Add(window, Length(labels));
  fi;
end;

# A breadth-first search from <root>, until it has <length> points, finds no more (`closed`) or
# reaches <maxDepth>. In each of the result's `steps`, the label at that `place` takes the `points`
# one layer nearer the root, except for those that an earlier step had.
SCHREIER.Search := function(root, labels, window, length, maxDepth, degree)
  local all, seen, count, before, layers, steps, index, points;
  all := [1 .. degree];
  seen := BlistList(all, [root]);
  count := 1;
  layers := [[root]];
  steps := [];
  while count < length and Length(layers) <= maxDepth and not IsEmpty(Last(layers)) do
    before := ShallowCopy(seen);
    index := Length(window);
    while index > 0 and count < length do
      # The last few points are sooner found from their own side.
      if degree - count < Length(Last(layers)) then
        points := ListBlist(all, DifferenceBlist(BlistList(all, all), seen));
        points := ListBlist(points, before{OnTuples(points, labels[window[index]])});
      else
        points := OnTuples(Last(layers), Inverse(labels[window[index]]));
      fi;
      UniteBlistList(all, seen, points);
      if SizeBlist(seen) > count then
        count := SizeBlist(seen);
        Add(steps, rec(place := window[index], points := points, depth := Length(layers)));
      fi;
      index := index - 1;
    od;
    Add(layers, ListBlist(all, DifferenceBlist(seen, before)));
  od;
  return rec(root := root, size := count, seen := seen, layers := layers, steps := steps,
             closed := IsEmpty(Last(layers)));
end;

# The list that holds, at each point of <tree>, the place of the label that leads from there towards
# the root. At the root that is 1, for the identity.
SCHREIER.Edges := function(tree)
  local edges, step;
  edges := [];
  # Backwards, so that the first visit to a point is the one that stays.
  for step in Reversed(tree.steps) do
    edges{step.points} := ListWithIdenticalEntries(Length(step.points), step.place);
  od;
  edges[tree.root] := 1;
  return edges;
end;

# The product of the labels from <point>, in the last layer of <tree>, to the root.
SCHREIER.PathProduct := function(tree, labels, point)
  local product, depth, step;
  product := ();
  for depth in Reversed([1 .. Length(tree.layers) - 1]) do
    step := First(tree.steps, step -> step.depth = depth and point ^ product in step.points);
    product := product * labels[step.place];
  od;
  return product;
end;

# Adds labels that join <count> of the deepest points of <tree> to the root.
SCHREIER.AddShortCuts := function(tree, labels, window, count)
  local deepest, i;
  deepest := Last(tree.layers);
  # Evenly spaced points of a cycle would have short cuts that are powers of each other.
  for i in Set([1 .. count], i -> (7919 * (Length(labels) + i) ^ 2) mod Length(deepest) + 1) do
    SCHREIER.AddLabel(labels, window, SCHREIER.PathProduct(tree, labels, deepest[i]));
  od;
end;

# A tree within the depth allowed, of <length> points or else `closed` under <window>. This adds
# to <labels> and <window>. Each round puts a further point next to the root, so it ends.
SCHREIER.ShallowTree := function(root, labels, window, length, degree)
  local allowed, tree, excess;
  allowed := SCHREIER.DepthAllowed(length);
  while true do
    tree := SCHREIER.Search(root, labels, window, length, 2 * allowed + 4, degree);
    excess := Length(tree.layers) - 1 - allowed;
    if tree.closed or tree.size = length and excess <= 0 then
      return tree;
    fi;
    # The larger the tree, the more labels are worth sparing a search.
    SCHREIER.AddShortCuts(tree, labels, window,
                          1 + Minimum(excess, 3) * QuoInt(Log2Int(tree.size), 8));
  od;
end;
