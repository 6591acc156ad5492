# Hands the daemon's proven chain back as a GAP stabiliser chain.

# Converts the reply of group.sgs or group.change_base.
SCHREIER.ChainOfReply := function(reply)
  return rec(base := reply.base, orbitLengths := reply.orbit_lengths,
             strongGenerators := List(reply.strong_generators, SCHREIER.Unpack));
end;

# The place in the nonempty list <points> of the first that <perm> moves, or one past the end.
SCHREIER.FirstMoved := {points, perm} -> PositionNonZero(OnTuples(points, perm) - points);

# The levels of <chain> that have more than one point. Each has its `root`, the `length` of its
# orbit, and as `candidates` the strong generators that move no earlier root.
SCHREIER.Levels := function(chain)
  local levels, roots, generator;
  levels := List(PositionsProperty(chain.orbitLengths, length -> length > 1),
    i -> rec(root := chain.base[i], length := chain.orbitLengths[i], candidates := []));
  roots := List(levels, level -> level.root);
  for generator in chain.strongGenerators do
    if not IsOne(generator) then
      Add(levels[SCHREIER.FirstMoved(roots, generator)].candidates, generator);
    fi;
  od;
  return levels;
end;

# How many labels of the levels below a tree starts with.
SCHREIER.InheritedLabels := 20;

# The tree of <level>, given the places <below> of the generators of the next stabiliser. It adds
# to <labels>. GAP pays for every generator, so the tree's `genlabels` take only as many of the
# candidates as the orbit needs.
SCHREIER.LevelTree := function(level, labels, below, degree)
  local genlabels, window, mixer, next, tree, orbit, leaves, place;
  genlabels := ShallowCopy(below);
  window := [Maximum(2, Length(labels) - SCHREIER.InheritedLabels + 1) .. Length(labels)];
  # GAP's base change builds trees from generators alone, and sparse ones would give deep trees.
  mixer := Last(labels);
  next := level.candidates[1];
  leaves := perm -> false in tree.seen{OnTuples(orbit, perm)};
  while next <> fail do
    Add(genlabels, Length(labels) + 1);
    SCHREIER.AddLabel(labels, window, next * mixer);
    repeat
      tree := SCHREIER.ShallowTree(level.root, labels, window, level.length, degree);
      if tree.size = level.length then
        tree.genlabels := genlabels;
        return tree;
      fi;
      orbit := Concatenation(tree.layers);
      place := Last(below, place -> leaves(labels[place]));
      if place <> fail then
        Add(window, place);
      fi;
    until place = fail;
    next := First(level.candidates, leaves);
  od;
  ErrorNoReturn("Schreier: the daemon's generators do not reach the orbit it stated");
end;

SCHREIER.StabChainRecord := function(levels, degree)
  local labels, record, level, tree;
  labels := [()];
  record := EmptyStabChain(labels, ());
  for level in Reversed(levels) do
    tree := SCHREIER.LevelTree(level, labels, record.genlabels, degree);
    record := rec(labels := labels, identity := (), stabilizer := record,
                  genlabels := tree.genlabels, generators := labels{tree.genlabels},
                  orbit := Concatenation(tree.layers), translabels := SCHREIER.Edges(tree));
    record.transversal := EmptyPlist(Length(record.translabels));
    record.transversal{record.orbit} := labels{record.translabels{record.orbit}};
  od;
  return record;
end;

# As much of <chain> as SCRSift reads, which learns the degree from `generators`. `in` sifts through
# this, so it keeps the shallow trees whatever base GAP changes to later.
SCHREIER.TreesOf := function(chain, degree)
  local trees, level;
  trees := rec(identity := (), generators := [(1, Maximum(2, degree))]);
  level := trees;
  while IsBound(chain.stabilizer) do
    level.orbit := [chain.orbit[1]];
    level.transversal := chain.transversal;
    level.stabilizer := rec(identity := ());
    level := level.stabilizer;
    chain := chain.stabilizer;
  od;
  return trees;
end;

# Much of GAP takes a chain's first `generators` for the group's, and pays for each. Its own chains
# start with the generators that were given, and so does <chain> if that saves many.
SCHREIER.UseOwnGenerators := function(chain, generators)
  generators := Difference(generators, [()]);
  if Length(chain.generators) > Length(generators) + 2 then
    chain.genlabels := List(generators, function(perm)
      if not perm in chain.labels then
        Add(chain.labels, perm);
      fi;
      return Position(chain.labels, perm);
    end);
    chain.generators := generators;
  fi;
end;

# The fewest points of a long base that the daemon is given at a time.
SCHREIER.Stretch := 32;

# GAP gives each level the first point of <base> that its group moves, if there is one. Where
# <levels> depart from that, this is a prefix that takes them further; else it is fail.
SCHREIER.BetterPrefix := function(levels, base)
  local wanted, place, i, generator;
  wanted := [];
  place := Length(base) + 1;
  for i in Reversed([1 .. Length(levels)]) do
    for generator in levels[i].candidates do
      place := Minimum(place, SCHREIER.FirstMoved(base, generator));
    od;
    wanted[i] := place;
  od;
  i := First([1 .. Length(levels)],
             i -> IsBound(base[wanted[i]]) and base[wanted[i]] <> levels[i].root);
  if i = fail then
    return fail;
  fi;
  return DuplicateFreeList(Concatenation(List(levels{[1 .. i - 1]}, level -> level.root),
    base{[wanted[i] .. Minimum(Length(base), wanted[i] + 4 * Length(levels) + SCHREIER.Stretch)]}));
end;

# The levels of a reduced chain for <base>, or fail. GAP asks for bases as long as the degree, and
# the daemon would make a level for every point, so it is given a stretch of them at a time. GAP's
# own base change is no help: it leaves trees as deep as their orbits are long.
SCHREIER.ForwardLevels := function(group, base, params)
  local reply, levels;
  base := Filtered(base, point -> point <= SCHREIER.Notes(group).degree);
  params.base := DuplicateFreeList(base{[1 .. Minimum(Length(base), SCHREIER.Stretch)]});
  reply := SCHREIER.ForwardStating(group, "StabChain", "group.sgs", params);
  while reply <> fail do
    levels := SCHREIER.Levels(SCHREIER.ChainOfReply(reply));
    if Length(base) <= SCHREIER.Stretch then
      return levels;
    fi;
    params.base := SCHREIER.BetterPrefix(levels, base);
    if params.base = fail then
      return levels;
    fi;
    reply := SCHREIER.Uncounted({} -> SCHREIER.Forward(group, "StabChain", "group.sgs", params));
  od;
  return fail;
end;

# `random` only allows less certainty than we give, `tryPcgs` chooses among GAP's own
# algorithms, and `limit` and `knownBase` are hints that a proof can do without.
SCHREIER.ChainOptions := Set(["base", "reduced", "size", "limit", "knownBase", "random",
                              "tryPcgs"]);

# Stores and returns the chain that StabChainOp(<group>, <options>) should, or fail to step aside.
SCHREIER.ForwardStabChain := function(group, options)
  local params, base, option, levels, chain;
  base := [];
  if IsBound(options.base) then
    base := options.base;
  fi;
  if not IsSubset(SCHREIER.ChainOptions, RecNames(options))
      or not IsDenseList(base) or not ForAll(base, IsPosInt) then
    return fail;
  fi;
  option := name -> First([options, StabChainOptions(group), DefaultStabChainOptions],
                          source -> IsBound(source.(name))).(name);
  params := SCHREIER.StateOrder(group, rec(with_generators := true, format := "packed"));
  if IsBound(options.size) and not HasSize(group) then
    params.order := String(options.size);
  fi;
  if IsEmpty(base) and HasBaseOfGroup(group) and option("reduced") = true then
    base := BaseOfGroup(group);
  fi;
  levels := SCHREIER.ForwardLevels(group, base, params);
  if levels = fail then
    return fail;
  fi;
  chain := SCHREIER.StabChainRecord(levels, SCHREIER.Notes(group).degree);
  SCHREIER.Notes(group).trees := SCHREIER.TreesOf(chain, SCHREIER.Notes(group).degree);
  SCHREIER.UseOwnGenerators(chain, GeneratorsOfGroup(group));
  if option("reduced") = false then
    ExtendStabChain(chain, base);
  fi;
  # As in GAP, later chains of subgroups inherit this.
  StabChainOptions(group).random := option("random");
  SetStabChainMutable(group, chain);
  return chain;
end;
