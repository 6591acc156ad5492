# Hands the daemon's proven chain back as a GAP stabiliser chain.

# Converts the reply of group.sgs or group.change_base.
SCHREIER.ChainOfReply := function(reply)
  return rec(base := reply.base, orbitLengths := reply.orbit_lengths,
             strongGenerators := List(reply.strong_generators, SCHREIER.Unpack));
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

# The tree of one level, given the <labels> of the levels below, to which it adds. GAP pays for
# every generator of a stabiliser, so the tree's `generators` are only as many of <candidates>
# as the orbit needs.
SCHREIER.LevelTree := function(root, length, candidates, labels, degree, source)
  local chosen, tree, orbit, next;
  chosen := [];
  tree := SCHREIER.Search(root, [], 1, 0, degree);
  while tree.size < length do
    orbit := Concatenation(tree.layers);
    next := First(candidates, perm -> false in tree.seen{OnTuples(orbit, perm)});
    if next = fail then
      ErrorNoReturn("Schreier: the daemon's generators do not reach the orbit it stated");
    fi;
    Add(chosen, next);
    SCHREIER.AddLabel(labels, next);
    SCHREIER.AddProducts(labels, Minimum(LogInt(length, 2), 10) - Length(labels), source);
    tree := SCHREIER.ShallowTree(root, labels, length, degree, source);
  od;
  tree.generators := chosen;
  return tree;
end;

SCHREIER.StabChainRecord := function(chain)
  local degree, source, byLevel, labels, shared, record, level, tree, genlabels;
  degree := MaximumList(Concatenation(chain.base, [LargestMovedPoint(chain.strongGenerators)]));
  source := SCHREIER.NewSource();
  byLevel := SCHREIER.GeneratorsByLevel(chain);
  labels := [];
  shared := [()];
  record := EmptyStabChain(shared, ());
  for level in Reversed([1 .. Length(chain.base)]) do
    tree := SCHREIER.LevelTree(chain.base[level], chain.orbitLengths[level], byLevel[level],
                               labels, degree, source);
    Append(shared, labels{[Length(shared) .. Length(labels)]});
    genlabels := Concatenation(record.genlabels,
                               List(tree.generators, perm -> Position(shared, perm)));
    record := rec(labels := shared, identity := (), stabilizer := record,
                  genlabels := genlabels, generators := shared{genlabels},
                  orbit := Concatenation(tree.layers),
                  translabels := SCHREIER.Edges(tree, [2 .. Length(shared)], 1),
                  transversal := SCHREIER.Edges(tree, labels, ()));
  od;
  return record;
end;

# `random` only allows less certainty than we give, `tryPcgs` chooses among GAP's own
# algorithms, and `limit` and `knownBase` are hints that a proof can do without.
SCHREIER.ChainOptions := Set(["base", "reduced", "size", "limit", "knownBase", "random",
                              "tryPcgs"]);

# GAP asks for bases as long as the degree. The daemon gets this many points, and GAP's own
# base change sees to the rest.
SCHREIER.LongestPrefix := 32;

# The chain that StabChainOp(<group>, <options>) should return, or fail to step aside.
SCHREIER.ForwardStabChain := function(group, options)
  local params, base, option, chain, reply;
  if not IsSubset(SCHREIER.ChainOptions, RecNames(options)) then
    return fail;
  fi;
  base := [];
  if IsBound(options.base) then
    base := options.base;
  fi;
  if not IsDenseList(base) or not ForAll(base, IsPosInt) then
    return fail;
  fi;
  option := name -> First([options, StabChainOptions(group), DefaultStabChainOptions],
                          source -> IsBound(source.(name))).(name);
  params := rec(with_generators := true, format := "packed");
  if not IsEmpty(base) then
    params.base := Filtered(
      DuplicateFreeList(base{[1 .. Minimum(Length(base), SCHREIER.LongestPrefix)]}),
      point -> point <= LargestMovedPoint(group));
  fi;
  SCHREIER.StateOrder(group, params);
  if IsBound(options.size) and not HasSize(group) then
    params.order := String(options.size);
  fi;
  reply := SCHREIER.ForwardStating(group, "StabChain", "group.sgs", params);
  if reply = fail then
    return fail;
  fi;
  chain := SCHREIER.StabChainRecord(SCHREIER.ChainOfReply(reply));
  ChangeStabChain(chain, base, option("reduced"));
  # As in GAP, later chains of subgroups inherit this.
  StabChainOptions(group).random := option("random");
  return chain;
end;
