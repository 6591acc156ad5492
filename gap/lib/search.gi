# Stabilizers of sets, centralizers, conjugacy and intersections, by the daemon's backtrack search.
# Each method has the rank of GAP's own backtrack, so those for symmetric and alternating groups,
# abelian groups and groups with a known radical still come first.

# GAP's backtrack at its luckiest: one refinement of all points for each level of the chain.
# A tiny group is not worth sending, whatever its degree.
SCHREIER.BacktrackCost := function(group)
  local degree;
  if Size(group) <= SCHREIER.Tiny then
    return 0;
  fi;
  degree := LargestMovedPoint(group);
  return (100000 + 2000 * degree) * SCHREIER.FewestLevels(Size(group), degree);
end;

SCHREIER.SearchPays := groups -> SCHREIER.Pays(groups, {} -> SCHREIER.BacktrackCost(groups[1]));

# For a set of sets GAP lists an orbit, which in a group of this order can be long at any degree.
SCHREIER.LongOrbits := 10 ^ 6;

SCHREIER.OrbitSearchPays := function(group, sets)
  if SCHREIER.IsLeftAlone(group) then
    return SCHREIER.MinDegree() = fail and HasGeneratorsOfGroup(group)
      and SCHREIER.HasPlainGenerators(group) and Size(group) > SCHREIER.LongOrbits;
  fi;
  return SCHREIER.Pays([group], {} -> Size(group) * (2000 + 20 * Sum(sets, Length)));
end;

SCHREIER.IsPointSet := object ->
  IsList(object) and IsDenseList(object) and ForAll(object, IsPosInt) and IsSSortedList(object);

SCHREIER.IsPermList := object ->
  IsList(object) and IsDenseList(object) and not IsEmpty(object)
  and ForAll(object, perm -> IsPerm(perm) and IsInternalRep(perm));

# The parameters that describe <object> under <action>: `sets` and `unordered`, or `elements`.
# Anything else, bad input included, gives fail and stays with GAP.
SCHREIER.SearchObject := function(object, action)
  local isSetList;
  isSetList := {} -> IsList(object) and IsDenseList(object) and ForAll(object, SCHREIER.IsPointSet);
  if IsIdenticalObj(action, OnPoints) then
    if SCHREIER.IsPermList([object]) then
      return rec(elements := [object]);
    fi;
  elif IsIdenticalObj(action, OnTuples) or IsIdenticalObj(action, OnPairs) then
    if SCHREIER.IsPermList(object) then
      return rec(elements := object);
    fi;
  elif IsIdenticalObj(action, OnSets) then
    if SCHREIER.IsPointSet(object) and Length(object) > 1 then
      return rec(sets := [object], unordered := false);
    fi;
  elif IsIdenticalObj(action, OnTuplesSets) then
    if isSetList() and ForAny(object, set -> Length(set) > 1) then
      return rec(sets := object, unordered := false);
    fi;
  elif IsIdenticalObj(action, OnSetsSets) or IsIdenticalObj(action, OnSetsDisjointSets) then
    if isSetList() and IsSSortedList(object) then
      return rec(sets := object, unordered := true);
    fi;
  fi;
  return fail;
end;

# Whether to look at a call at all. This is all that a small group costs.
SCHREIER.MaySearch := {group, action} ->
  IsIdenticalObj(action, OnSetsSets) and HasGeneratorsOfGroup(group)
  or not SCHREIER.IsLeftAlone(group);

SCHREIER.ActionSearchPays := function(group, params, action)
  if IsIdenticalObj(action, OnSetsSets) then
    return SCHREIER.OrbitSearchPays(group, params.sets);
  fi;
  return SCHREIER.SearchPays([group]);
end;

SCHREIER.IsFixedByAll := {group, object, action} ->
  ForAll(GeneratorsOfGroup(group), perm -> action(object, perm) = object);

# The reply to a search in <group>, whose order comes with it; or fail.
SCHREIER.ForwardSearch := function(group, caller, method, params)
  local reply;
  params.format := "packed";
  reply := SCHREIER.Forward(group, caller, method, params);
  if reply <> fail then
    SCHREIER.SetProvenOrder(group, reply.group_order);
  fi;
  return reply;
end;

# The subgroup that a search finds, or fail.
SCHREIER.SearchSubgroup := function(group, caller, method, params)
  local reply, subgroup;
  params.transient := true;
  params.with_generators := true;
  reply := SCHREIER.ForwardSearch(group, caller, method, params);
  if reply = fail then
    return fail;
  fi;
  subgroup := SCHREIER.GroupOfReply(group, reply);
  if subgroup <> fail and reply.order = reply.group_order then
    return group;
  fi;
  return subgroup;
end;

# The stabiliser of <object>, or fail to step aside.
SCHREIER.SearchStabiliser := function(group, caller, object, action)
  local params;
  params := SCHREIER.SearchObject(object, action);
  if params = fail then
    return fail;
  elif SCHREIER.MinDegree() = fail and SCHREIER.IsFixedByAll(group, object, action) then
    return group;
  elif not SCHREIER.ActionSearchPays(group, params, action) then
    return fail;
  elif IsBound(params.sets) then
    return SCHREIER.SearchSubgroup(group, caller, "group.set_stabiliser", params);
  fi;
  return SCHREIER.SearchSubgroup(group, caller, "group.centraliser", params);
end;

# With and without a domain.
Perform([[], [IsObject]], function(domain)
  InstallOtherMethod(StabilizerOp, "for a permutation group, by the schreier daemon's search",
  Concatenation([IsPermGroup], domain, [IsObject, IsList, IsList, IsFunction]),
  {} -> RankFilter(IsMultiplicativeElementWithInverse) + RankFilter(IsSolvableGroup),
  function(group, rest...)
    local at, stabiliser;
    at := Length(domain);
    if IsInt(rest[at + 1]) or not SCHREIER.MaySearch(group, rest[at + 4])
        or rest[at + 2] <> rest[at + 3] then
      TryNextMethod();
    fi;
    stabiliser := SCHREIER.SearchStabiliser(group, "Stabilizer", rest[at + 1], rest[at + 4]);
    if stabiliser = fail then
      TryNextMethod();
    fi;
    return stabiliser;
  end);
end);

# Whether lengths or cycle types already show that nothing carries <from> to <to>.
SCHREIER.DifferPlainly := function(from, to)
  if IsBound(from.elements) then
    return List(from.elements, CycleStructurePerm) <> List(to.elements, CycleStructurePerm);
  elif from.unordered then
    return Collected(List(from.sets, Length)) <> Collected(List(to.sets, Length));
  fi;
  return List(from.sets, Length) <> List(to.sets, Length);
end;

# IsConjugate comes here too.
InstallOtherMethod(RepresentativeActionOp,
"for a permutation group, by the schreier daemon's search",
[IsPermGroup, IsObject, IsObject, IsFunction],
{} -> 2 * RankFilter(IsMultiplicativeElementWithInverse),
function(group, from, to, action)
  local params, target, reply;
  if IsInt(from) or not SCHREIER.MaySearch(group, action) then
    TryNextMethod();
  fi;
  params := SCHREIER.SearchObject(from, action);
  target := SCHREIER.SearchObject(to, action);
  if params = fail or target = fail then
    TryNextMethod();
  elif SCHREIER.MinDegree() = fail and SCHREIER.DifferPlainly(params, target) then
    return fail;
  elif not SCHREIER.ActionSearchPays(group, params, action) then
    TryNextMethod();
  elif IsBound(params.sets) then
    params.images := target.sets;
    reply := SCHREIER.ForwardSearch(group, "RepresentativeAction",
                                    "group.element_mapping_sets", params);
  else
    params.images := target.elements;
    reply := SCHREIER.ForwardSearch(group, "RepresentativeAction",
                                    "group.conjugating_element", params);
  fi;
  if reply = fail then
    TryNextMethod();
  elif not reply.exists then
    return fail;
  fi;
  return SCHREIER.Unpack(reply.element);
end);

InstallMethod(CentralizerOp, "for a permutation group and a permutation, by the schreier daemon",
IsCollsElms, [IsPermGroup, IsPerm],
function(group, perm)
  local centraliser;
  if SCHREIER.IsLeftAlone(group) then
    TryNextMethod();
  fi;
  centraliser := SCHREIER.SearchStabiliser(group, "Centralizer", perm, OnPoints);
  if centraliser = fail then
    TryNextMethod();
  fi;
  return centraliser;
end);

InstallMethod(CentralizerOp, "for permutation groups, by the schreier daemon",
IsIdenticalObj, [IsPermGroup, IsPermGroup],
function(group, other)
  local centraliser;
  if SCHREIER.IsLeftAlone(group) then
    TryNextMethod();
  fi;
  centraliser := SCHREIER.SearchStabiliser(group, "Centralizer", GeneratorsOfGroup(other), OnTuples);
  if centraliser = fail then
    TryNextMethod();
  fi;
  return centraliser;
end);

# Given a chain, GAP finds the centre of a transitive group from the fixed points of a stabiliser.
SCHREIER.CentreCost := function(group)
  if IsTransitive(group) then
    return SCHREIER.SiftCost(Size(group), LargestMovedPoint(group));
  fi;
  return SCHREIER.BacktrackCost(group);
end;

InstallMethod(Centre, "for a permutation group, by the schreier daemon", [IsPermGroup],
function(group)
  local centre;
  if not SCHREIER.Pays([group], {} -> SCHREIER.CentreCost(group)) then
    TryNextMethod();
  fi;
  centre := SCHREIER.SearchSubgroup(group, "Centre", "group.centre", rec());
  if centre = fail then
    TryNextMethod();
  fi;
  SetIsAbelian(centre, true);
  return centre;
end);

# The stabiliser in <group> of the points that <other> fixes, if that lies in <other>; or fail.
# With both chains at hand this is quicker than sending two groups.
SCHREIER.PlainIntersection := function(group, other)
  local points;
  points := Difference(MovedPoints(group), MovedPoints(other));
  if not IsEmpty(points) then
    group := Stabilizer(group, points, OnTuples);
  fi;
  if IsSubset(other, group) then
    return group;
  fi;
  return fail;
end;

InstallMethod(Intersection2, "for permutation groups, by the schreier daemon",
IsIdenticalObj, [IsPermGroup, IsPermGroup],
function(left, right)
  local common;
  if IsIdenticalObj(left, right) or SCHREIER.IsLeftAlone(left) and SCHREIER.IsLeftAlone(right)
      or Length(Intersection2(MovedPoints(left), MovedPoints(right))) <= 1
      or not (SCHREIER.SearchPays([left, right]) or SCHREIER.SearchPays([right, left])) then
    TryNextMethod();
  elif SCHREIER.MinDegree() = fail and ForAll([left, right], HasStabChainMutable) then
    common := SCHREIER.PlainIntersection(right, left);
    if common = fail then
      common := SCHREIER.PlainIntersection(left, right);
    fi;
    if common <> fail then
      return common;
    fi;
  fi;
  common := SCHREIER.SearchSubgroup(left, "Intersection", "group.intersection",
                                    rec(other := right));
  if common = fail then
    TryNextMethod();
  elif HasSize(right) and Size(common) = Size(right) then
    return right;
  fi;
  UseSubsetRelation(right, common);
  return common;
end);
