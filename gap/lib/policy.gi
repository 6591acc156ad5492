# Which calls are forwarded. These tests run for every permutation group in the session, so
# a small group must leave at the first of them. docs/gap.md has the timings behind the rule.

# The user's threshold, or fail for the rule by expected work.
SCHREIER.MinDegree := function()
  local value;
  value := UserPreference("Schreier", "MinDegree");
  if IsInt(value) or value = infinity then
    return value;
  fi;
  return fail;
end;

# Generators with memory, and other permutations that are not the kernel's, stay with GAP.
SCHREIER.HasPlainGenerators := group ->
  ForAll(GeneratorsOfGroup(group), IsInternalRep) and IsInternalRep(One(group));

# Whether <group> moves at least <count> points. Counting them is a loop in GAP, which the
# bounds on either side nearly always avoid.
SCHREIER.MovesAtLeast := function(group, count)
  return count <= 0 or (LargestMovedPoint(group) >= count
    and (ForAny(GeneratorsOfGroup(group),
                perm -> IsInternalRep(perm) and SCHREIER.SupportSize(perm) >= count)
         or NrMovedPoints(group) >= count));
end;

# Nearly every element of a group with a short base has an order below the degree, and
# nearly every element of a large symmetric group has one far above it.
SCHREIER.ShowsLongBase := function(generators, degree)
  local first, second, product;
  first := generators[1];
  second := Last(generators);
  product := first * second;
  return ForAny([product, product * second, product * product * second],
                perm -> Order(perm) > 4 * degree);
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
  if degree < 48 then
    return false;
  elif Length(generators) = 1 then
    return SCHREIER.MovesAtLeast(group, 4000);
  elif SCHREIER.HasShortCut(group, options) then
    return SCHREIER.MovesAtLeast(group, Maximum(128, QuoInt(8000, Length(generators))));
  fi;
  return SCHREIER.MovesAtLeast(group, 128)
    or (SCHREIER.ShowsLongBase(generators, degree) and SCHREIER.MovesAtLeast(group, 48));
end;

# For Size, `in` and StabChain, which GAP answers from a chain.
SCHREIER.ForwardsChainWork := function(group, options)
  local threshold;
  threshold := SCHREIER.MinDegree();
  if not HasGeneratorsOfGroup(group) then
    return false;
  elif threshold = fail then
    if not SCHREIER.IsChainCostly(group, options) then
      return false;
    fi;
  elif not SCHREIER.MovesAtLeast(group, threshold) then
    return false;
  fi;
  # A pcgs of a permutation group carries a chain.
  return not HasPcgs(group) and SCHREIER.HasPlainGenerators(group);
end;

# GAP spends a microsecond a point, at best, on primitivity and blocks.
SCHREIER.BlockThreshold := 1000;

SCHREIER.ForwardsBlockWork := function(group)
  local threshold;
  threshold := SCHREIER.MinDegree();
  if threshold = fail then
    threshold := SCHREIER.BlockThreshold;
  fi;
  return HasGeneratorsOfGroup(group) and SCHREIER.MovesAtLeast(group, threshold)
    and SCHREIER.HasPlainGenerators(group);
end;
