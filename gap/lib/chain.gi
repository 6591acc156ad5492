# Hands the daemon's proven chain back as a GAP stabiliser chain.

# Converts the reply of group.sgs or group.change_base.
SCHREIER.ChainOfReply := function(reply)
  return rec(base := reply.base, orbitLengths := reply.orbit_lengths,
             strongGenerators := List(reply.strong_generators, SCHREIER.Unpack));
end;

# GAP's base change and backtracking pay for every label, so a chain gets few.
SCHREIER.ChainShape := rec(
  newLabels := {length, inherited} -> Minimum(LogInt(length, 2), 10) - inherited,
  enough := {length, labels} -> length,
  maxDepth := {length, labels} -> LogInt(length, 2) + 2);

SCHREIER.StabChainRecord := function(chain)
  local built, labels, record, tree, translabels, transversal, indices;
  if IsEmpty(chain.base) then
    return EmptyStabChain([], ());
  fi;
  built := SCHREIER.ShallowTrees(chain, SCHREIER.ChainShape);
  labels := Concatenation([()], built.labels);
  record := rec(labels := labels, genlabels := [], generators := [], identity := ());
  for tree in Reversed(built.trees) do
    indices := tree.translabels{tree.orbit} + 1;
    translabels := [];
    translabels{tree.orbit} := indices;
    transversal := [];
    transversal{tree.orbit} := labels{indices};
    record := rec(labels := labels, identity := (), stabilizer := record,
                  genlabels := PlainListCopy([2 .. tree.labelCount + 1]),
                  generators := Concatenation(tree.generators, record.generators),
                  orbit := tree.orbit, translabels := translabels, transversal := transversal);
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
  local params, base, reduced, chain, reply;
  if not IsSubset(SCHREIER.ChainOptions, RecNames(options)) then
    return fail;
  fi;
  base := [];
  if IsBound(options.base) then
    base := options.base;
  fi;
  if not ForAll(base, IsPosInt) then
    return fail;
  fi;
  reduced := First([options, StabChainOptions(group), DefaultStabChainOptions],
                   source -> IsBound(source.reduced)).reduced;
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
  reply := SCHREIER.Forward(group, "StabChain", "group.sgs", params);
  if reply = fail then
    return fail;
  fi;
  chain := SCHREIER.StabChainRecord(SCHREIER.ChainOfReply(reply));
  ChangeStabChain(chain, base, reduced);
  return chain;
end;
