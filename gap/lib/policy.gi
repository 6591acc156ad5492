# Which calls are forwarded. docs/gap.md has the timings behind the rule.

# The user's threshold, or fail for the rule by expected work. UserPreference would take longer
# than all the rest that a small group costs us.
SCHREIER.MinDegree := function()
  local value;
  if IsBound(GAPInfo.UserPreferences.schreier) then
    value := GAPInfo.UserPreferences.schreier;
    if IsBound(value.MinDegree) and IsCyclotomic(value.MinDegree) then
      return value.MinDegree;
    fi;
  fi;
  return fail;
end;

# Below this degree the rule by expected work forwards nothing.
SCHREIER.SmallDegree := 32;

# The test with which every method starts. It stores nothing in the group.
SCHREIER.IsLeftAlone := function(group)
  local generator;
  if not HasGeneratorsOfGroup(group) then
    return true;
  fi;
  for generator in GeneratorsOfGroup(group) do
    if not IsInternalRep(generator) then
      return true;
    elif LARGEST_MOVED_POINT_PERM(generator) >= SCHREIER.SmallDegree then
      return false;
    fi;
  od;
  return SCHREIER.MinDegree() = fail;
end;

# Generators with memory, and other permutations that are not the kernel's, stay with GAP.
SCHREIER.HasPlainGenerators := group ->
  ForAll(GeneratorsOfGroup(group), IsInternalRep) and IsInternalRep(One(group));

# The length of the longest base that GAP makes use of, when it knows one.
SCHREIER.UsefulBaseLength := degree -> 3 + LogInt(degree + 1, 10);

# The group whose base GAP would take as known for <group>.
SCHREIER.BaseDonor := function(group)
  while not HasBaseOfGroup(group) and not IsIdenticalObj(Parent(group), group) do
    group := Parent(group);
  od;
  return group;
end;

# The base of <group> by whose images GAP would verify a chain, or fail.
SCHREIER.KnownBase := function(group, options)
  local donor, base;
  SCHREIER.LendBase(group);
  donor := SCHREIER.BaseDonor(group);
  if IsBound(options.knownBase) then
    base := options.knownBase;
  elif HasStabChainMutable(donor) then
    base := BaseStabChain(StabChainMutable(donor));
  elif HasBaseOfGroup(donor) then
    base := BaseOfGroup(donor);
  else
    return fail;
  fi;
  if Length(base) > SCHREIER.UsefulBaseLength(LargestMovedPoint(group)) then
    return fail;
  fi;
  return base;
end;

# The order at which GAP would stop building a chain of <group>, or fail.
SCHREIER.KnownOrder := function(group, options)
  if HasSize(group) then
    return Size(group);
  elif IsBound(options.size) and IsPosInt(options.size) then
    return options.size;
  fi;
  return fail;
end;

# Up to this order or orbit length GAP has a chain in the time of the round trips for one.
SCHREIER.Tiny := 128;
SCHREIER.TinyIfCyclic := 4096;

# Whether <group> is soon seen to be so small that GAP is quicker, whatever the degree.
SCHREIER.IsTiny := function(group, order, base)
  local generators;
  generators := GeneratorsOfGroup(group);
  if Length(generators) = 1 then
    return Order(generators[1]) <= SCHREIER.TinyIfCyclic;
  elif order <> fail then
    return order <= SCHREIER.Tiny;
  elif base <> fail then
    return ForAll(base, point -> SCHREIER.HasShortOrbit(generators, point, SCHREIER.Tiny));
  fi;
  return SCHREIER.HasShortOrbit(generators, LargestMovedPoint(group), 24)
    and SCHREIER.HasFewElements(generators, 24);
end;

# From so many levels on, GAP is slow to build a chain even if it knows the order.
SCHREIER.ManyLevels := 7;

# Whether GAP would spend several round trips' time on a stabiliser chain of <group>.
SCHREIER.IsChainCostly := function(group, options)
  local degree, generators, order, base;
  generators := GeneratorsOfGroup(group);
  degree := LargestMovedPoint(group);
  order := SCHREIER.KnownOrder(group, options);
  if degree < SCHREIER.SmallDegree or not SCHREIER.HasPlainGenerators(group) then
    return false;
  elif SCHREIER.IsSolved(group) then
    return order = fail or order > SCHREIER.Tiny;
  fi;
  base := SCHREIER.KnownBase(group, options);
  return (SCHREIER.MovesAtLeast(group, 1000)
      or order = fail and base = fail and Length(generators) > 1
         and SCHREIER.MovesAtLeast(group, 101)
      or (order <> fail and SCHREIER.FewestLevels(order, degree) >= SCHREIER.ManyLevels
          or SCHREIER.ShowsLongBase(generators, degree))
         and SCHREIER.MovesAtLeast(group, SCHREIER.SmallDegree))
    and not SCHREIER.IsTiny(group, order, base);
end;

# For Size, `in` and StabChain, which GAP answers from a chain.
SCHREIER.ForwardsChainWork := function(group, options)
  local threshold, notes;
  threshold := SCHREIER.MinDegree();
  # A pcgs of a permutation group carries a chain.
  if HasPcgs(group) then
    return false;
  elif threshold <> fail then
    return SCHREIER.MovesAtLeast(group, threshold) and SCHREIER.HasPlainGenerators(group);
  fi;
  # One call of the user's passes through several methods. Only an order changes the verdict.
  notes := SCHREIER.Notes(group);
  if not IsBound(notes.costly) or notes.judgedOrder <> SCHREIER.KnownOrder(group, options) then
    notes.judgedOrder := SCHREIER.KnownOrder(group, options);
    notes.costly := SCHREIER.IsChainCostly(group, options);
  fi;
  return notes.costly;
end;

# Whether to forward a call about the list <groups>, for which GAP would need a chain of the
# first, and then <gapCost>() nanoseconds. That function may ask for the first group's Size.
SCHREIER.Pays := function(groups, gapCost)
  local threshold, group, trips;
  if ForAll(groups, SCHREIER.IsLeftAlone) or not ForAll(groups, HasGeneratorsOfGroup)
      or not ForAll(groups, SCHREIER.HasPlainGenerators) then
    return false;
  fi;
  threshold := SCHREIER.MinDegree();
  if threshold <> fail then
    return ForAny(groups, group -> SCHREIER.MovesAtLeast(group, threshold));
  fi;
  group := groups[1];
  trips := 4 * SCHREIER.TripCost(MaximumList(List(groups, LargestMovedPoint)), 2);
  if HasStabChainMutable(group) or not SCHREIER.ForwardsChainWork(group, rec()) then
    return gapCost() > trips;
  elif HasSize(group) and gapCost() <= trips then
    SCHREIER.Charge(group, trips);
    return not HasStabChainMutable(group);
  fi;
  return true;
end;
