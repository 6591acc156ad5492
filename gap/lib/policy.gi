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

# Whether <group> moves at least <count> points. Counting them is a loop in GAP, which the
# bounds on either side nearly always avoid.
SCHREIER.MovesAtLeast := function(group, count)
  local product, perm;
  if count <= 0 or LargestMovedPoint(group) < count then
    return count <= 0;
  fi;
  product := ();
  for perm in Filtered(GeneratorsOfGroup(group), IsInternalRep) do
    if SCHREIER.SupportSize(perm) >= count then
      return true;
    fi;
    product := product * perm;
  od;
  return SCHREIER.SupportSize(product) >= count or NrMovedPoints(group) >= count;
end;

# Whether <perm> moves few points of a long orbit. A base must then meet many of its conjugates.
SCHREIER.IsLocal := function(perm, generators, degree)
  local support;
  support := SCHREIER.SupportSize(perm);
  return support > 0 and 8 * support <= degree
    and 8 * support <= Length(OrbitPerms(generators, SmallestMovedPoint(perm)));
end;

# Cheap signs of a long base. Nearly every element of a group with a short one has an order
# below the degree, and nearly every element of a large symmetric group one far above it.
SCHREIER.ShowsLongBase := function(generators, degree)
  local product;
  if Length(generators) = 1 then
    return false;
  fi;
  product := generators[1] * Last(generators);
  return Length(generators) >= 16 or Order(product) > 4 * degree
    or Order(product * Last(generators)) > 4 * degree
    or ForAny(generators, perm -> SCHREIER.IsLocal(perm, generators, degree));
end;

# GAP verifies nothing, or base images only, when it knows the order or a base.
SCHREIER.HasShortCut := function(group, options)
  local parent;
  parent := Parent(group);
  return HasSize(group) or IsBound(options.size) or IsBound(options.knownBase)
    or HasBaseOfGroup(parent) or HasStabChainMutable(parent);
end;

# Whether GAP would spend several round trips' time on a stabiliser chain of <group>.
SCHREIER.IsChainCostly := function(group, options)
  local degree, generators;
  generators := GeneratorsOfGroup(group);
  degree := LargestMovedPoint(generators);
  if not SCHREIER.HasPlainGenerators(group) then
    return false;
  elif SCHREIER.MovesAtLeast(group, 1000) then
    return true;
  elif SCHREIER.MovesAtLeast(group, 101) and Length(generators) > 1
      and not SCHREIER.HasShortCut(group, options) then
    return true;
  fi;
  return SCHREIER.ShowsLongBase(generators, degree)
    and SCHREIER.MovesAtLeast(group, SCHREIER.SmallDegree);
end;

# For Size, `in` and StabChain, which GAP answers from a chain.
SCHREIER.ForwardsChainWork := function(group, options)
  local threshold;
  threshold := SCHREIER.MinDegree();
  # A pcgs of a permutation group carries a chain.
  if HasPcgs(group) then
    return false;
  elif threshold = fail then
    return SCHREIER.IsChainCostly(group, options);
  fi;
  return SCHREIER.MovesAtLeast(group, threshold) and SCHREIER.HasPlainGenerators(group);
end;

# GAP spends a microsecond a point, at best, on primitivity and blocks.
SCHREIER.BlockThreshold := 500;

SCHREIER.ForwardsBlockWork := function(group)
  local threshold;
  threshold := SCHREIER.MinDegree();
  if threshold = fail then
    threshold := SCHREIER.BlockThreshold;
  fi;
  return SCHREIER.MovesAtLeast(group, threshold) and SCHREIER.HasPlainGenerators(group);
end;

# Whether to forward a call about the list <groups>, for which GAP would need a chain of the
# first, and then <gapCost>() nanoseconds. That function may ask for the first group's Size.
SCHREIER.Pays := function(groups, gapCost)
  local threshold;
  if ForAll(groups, SCHREIER.IsLeftAlone) or not ForAll(groups, HasGeneratorsOfGroup)
      or not ForAll(groups, SCHREIER.HasPlainGenerators) then
    return false;
  fi;
  threshold := SCHREIER.MinDegree();
  if threshold <> fail then
    return ForAny(groups, group -> SCHREIER.MovesAtLeast(group, threshold));
  elif not HasStabChainMutable(groups[1]) and SCHREIER.ForwardsChainWork(groups[1], rec()) then
    return true;
  fi;
  return gapCost() > 4 * SCHREIER.TripCost(MaximumList(List(groups, LargestMovedPoint)), 2);
end;
