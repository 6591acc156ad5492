# Membership in a group of short base, answered in GAP from the daemon's proven chain.
#
# Getting a permutation out of GAP costs as much as 12 to 25 products, and GAP with a chain
# of its own sifts in about one product for every three bits of the order. So for a short
# base no round trip can keep up. A sifter does: it has several times as many labels as
# GAP's chain, and it stays cheap to build because each tree stops one layer early.

SCHREIER.SifterLabels := 40;

SCHREIER.SifterShape := rec(
  newLabels := {length, inherited} ->
    Minimum(length, Maximum(12, SCHREIER.SifterLabels - inherited)),
  # With this many points in the tree, nearly every other one is a step away from it.
  enough := function(length, labels)
    if length <= 256 then
      return length;
    fi;
    return Minimum(length, QuoInt(3 * length, labels) + 1);
  end,
  maxDepth := {length, labels} -> LogInt(length, Maximum(2, QuoInt(labels, 2))) + 2);

SCHREIER.NewSifter := function(chain)
  local built, levels, level, tree;
  levels := [];
  if not IsEmpty(chain.base) then
    built := SCHREIER.ShallowTrees(chain, SCHREIER.SifterShape);
    for level in [1 .. Length(chain.base)] do
      tree := built.trees[level];
      Add(levels, rec(root := chain.base[level], length := chain.orbitLengths[level],
                      labels := built.labels{[1 .. tree.labelCount]}, degree := built.degree,
                      steps := tree.translabels,
                      complete := Length(tree.orbit) = chain.orbitLengths[level]));
    od;
  fi;
  return levels;
end;

# Appends to <word> labels that take <point> into the tree of <level>, and returns the point
# reached, or fail if <point> is not in the level's orbit.
SCHREIER.EnterTree := function(level, point, word)
  local steps, attempt, label;
  steps := level.steps;
  if not level.complete then
    for attempt in [0 .. 3] do
      for label in level.labels do
        if IsBound(steps[point ^ label]) then
          Add(word, label);
          return point ^ label;
        fi;
      od;
      label := level.labels[Length(level.labels) - 3 * attempt mod Length(level.labels)];
      Add(word, label);
      point := point ^ label;
    od;
    # Only the whole tree can say no.
    level.steps := SCHREIER.GrowTree(level.root, level.labels, level.length, level.length,
                                     infinity, level.degree).translabels;
    level.complete := true;
  fi;
  if IsBound(level.steps[point]) then
    return point;
  fi;
  return fail;
end;

# Traces base points first, so that most non-members cost no product at all.
SCHREIER.Sifts := function(sifter, perm)
  local word, level, point, label, last;
  word := [];
  for level in sifter do
    point := level.root ^ perm;
    for label in word do
      point := point ^ label;
    od;
    if not IsBound(level.steps[point]) then
      point := SCHREIER.EnterTree(level, point, word);
      if point = fail then
        return false;
      fi;
    fi;
    while point <> level.root do
      label := level.labels[level.steps[point]];
      Add(word, label);
      point := point ^ label;
    od;
  od;
  if IsEmpty(word) then
    return IsOne(perm);
  fi;
  # GAP stores each label's inverse, which saves the last product.
  last := Remove(word);
  for label in word do
    perm := perm * label;
  od;
  return perm = Inverse(last);
end;

# The estimated nanoseconds to build a sifter, or infinity if a round trip is the better way
# or the labels would take over 128 MiB.
SCHREIER.SifterCost := function(order, degree)
  local bits, levels;
  bits := Log2Int(order);
  levels := QuoInt(bits, Log2Int(degree + 2)) + 1;
  if bits > 320 or (SCHREIER.SifterLabels + 12 * levels) * degree > 2 ^ 25 then
    return infinity;
  fi;
  return (60 + 40 * levels) * degree;
end;

SCHREIER.BuildSifter := function(group)
  local notes, outcome;
  notes := SCHREIER.Notes(group);
  notes.wantsSifter := false;
  outcome := SCHREIER.Ask(group, "group.sgs", SCHREIER.StateOrder(group,
                          rec(with_generators := true, format := "packed")));
  if IsBound(outcome.result) then
    notes.sifter := SCHREIER.NewSifter(SCHREIER.ChainOfReply(outcome.result));
    Info(InfoSchreier, 2, "membership tests can now use a copy of the proven chain");
  fi;
end;

# GAP's own Size leaves a chain behind, and code that goes on to test elements counts on it.
# Ours does too, where that takes 10 ms at most or adds less than half to the <elapsed> time.
SCHREIER.PrepareSifter := function(group, order, elapsed)
  local degree;
  degree := LargestMovedPoint(group);
  if degree >= 2000
      and SCHREIER.SifterCost(order, degree) <= Maximum(10 ^ 7, QuoInt(elapsed, 2)) then
    SCHREIER.BuildSifter(group);
  fi;
end;

# Builds the sifter once the round trips have cost about as much as it will.
SCHREIER.ConsiderSifter := function(group)
  local notes, outcome;
  notes := SCHREIER.Notes(group);
  if notes.wantsSifter and notes.tests >= 24 then
    notes.wantsSifter := false;
    outcome := SCHREIER.Ask(group, "group.order", SCHREIER.StateOrder(group, rec()));
    if IsBound(outcome.result) and SCHREIER.SifterCost(
        SCHREIER.IntFromDecimal(outcome.result.order), LargestMovedPoint(group)) < infinity then
      SCHREIER.BuildSifter(group);
    fi;
  fi;
end;
