# CompositionSeries, IsSimpleGroup, and the factors by name.

# What GAP spends, given a chain, on the images and kernels on its way down.
SCHREIER.DescentCost := function(group)
  local order;
  order := Size(group);
  return 3000 * Log2Int(order) ^ 2 + 100 * SCHREIER.SiftCost(order, LargestMovedPoint(group));
end;

# GAP reads the series of a solvable group off a pcgs, and would not have asked for the size.
SCHREIER.SeriesCost := function(group)
  if HasPcgs(group) or not (HasSize(group) or HasStabChainMutable(group)) then
    return 0;
  fi;
  return SCHREIER.DescentCost(group);
end;

# Up to this degree GAP finds a pcgs of a cyclic, dihedral or Frobenius group sooner than we reply.
SCHREIER.QuickPcgsDegree := 4096;

# Whether the commutators of a few generators seem to lie in an abelian regular normal subgroup.
SCHREIER.SeemsQuickForPcgs := function(group)
  local generators, degree, isTranslation;
  generators := GeneratorsOfGroup(group);
  degree := LargestMovedPoint(generators);
  isTranslation := c -> IsOne(c) or SCHREIER.SupportSize(c) = degree
    and ForAll(generators, perm -> IsOne(Comm(c, c ^ perm)));
  return degree <= SCHREIER.QuickPcgsDegree and Length(generators) <= 3
    and SCHREIER.HasPlainGenerators(group)
    and ForAll(Combinations(Set(generators), 2), pair -> isTranslation(Comm(pair[1], pair[2])));
end;

SCHREIER.SeriesPays := group -> not SCHREIER.IsLeftAlone(group)
  and (SCHREIER.MinDegree() <> fail or not SCHREIER.SeemsQuickForPcgs(group))
  and SCHREIER.Pays([group], {} -> SCHREIER.SeriesCost(group));

# The factor that <step> of a reply describes, as a primitive group.
SCHREIER.FactorOfStep := function(step, order)
  local factor;
  if IsEmpty(step.images) then
    return CyclicGroup(IsPermGroup, order);
  fi;
  factor := GroupWithGenerators(List(step.images, SCHREIER.Unpack));
  SetSize(factor, order);
  SetIsSimpleGroup(factor, true);
  SetIsNonabelianSimpleGroup(factor, true);
  return factor;
end;

# Stores the map from <term> onto <factor> where NaturalHomomorphismByNormalSubgroup looks for it.
# The first of <generators> go to those of <factor>, and the others generate <next>.
SCHREIER.LeaveNaturalMap := function(term, next, factor, generators)
  local images, map;
  images := Concatenation(GeneratorsOfGroup(factor), List(GeneratorsOfGroup(next), perm -> ()));
  map := GroupHomomorphismByImagesNC(term, factor, generators, images);
  SetImagesSource(map, factor);
  SetIsSurjective(map, true);
  SetKernelOfMultiplicativeGeneralMapping(map, next);
  SetIsNormalInParent(next, true);
  Setter(NaturalHomomorphismByNormalSubgroupInParent)(next, map);
  # A pool is sorted, and to compare two subgroups GAP builds both their chains.
  if IsEmpty(NaturalHomomorphismsPool(term).ker) then
    AddNaturalHomomorphismsPool(term, next, map, LargestMovedPoint(factor));
  fi;
end;

SCHREIER.SeriesOfSteps := function(group, steps)
  local orders, generators, series, i, term, next;
  orders := List(steps, step -> SCHREIER.IntFromDecimal(step.order));
  SCHREIER.SetProvenOrder(group, String(Product(orders)));
  generators := Concatenation(List(steps, step -> List(step.generators, SCHREIER.Unpack)));
  series := [group];
  for i in [1 .. Length(steps)] do
    term := series[i];
    next := SubgroupNC(term, generators{[Length(steps[i].generators) + 1 .. Length(generators)]});
    SetSize(next, Size(term) / orders[i]);
    SCHREIER.LeaveNaturalMap(term, next, SCHREIER.FactorOfStep(steps[i], orders[i]), generators);
    generators := GeneratorsOfGroup(next);
    Add(series, next);
  od;
  return series;
end;

InstallMethod(CompositionSeries, "for a permutation group, by the schreier daemon", [IsPermGroup],
function(group)
  local reply, series;
  if not SCHREIER.SeriesPays(group) then
    TryNextMethod();
  fi;
  reply := SCHREIER.Forward(group, "CompositionSeries", "group.composition_series",
                            rec(format := "packed"));
  if reply = fail then
    TryNextMethod();
  fi;
  series := SCHREIER.SeriesOfSteps(group, reply.steps);
  SetIsSolvableGroup(group, ForAll(reply.steps, step -> IsEmpty(step.images)));
  return series;
end);

# GAP's own test finds out on its way whether the group is a giant, and has quick methods for those.
SCHREIER.NoteIfGiant := function(group)
  local degree, index;
  degree := NrMovedPoints(group);
  if degree < 5 or Log2Int(Size(group)) < degree then
    return;
  fi;
  index := Factorial(degree) / Size(group);
  SetIsNaturalAlternatingGroup(group, index = 2);
  SetIsNaturalSymmetricGroup(group, index = 1);
end;

InstallMethod(IsSimpleGroup, "for a permutation group, by the schreier daemon", [IsPermGroup],
function(group)
  local reply;
  if not SCHREIER.Pays([group], {} -> SCHREIER.DescentCost(group)) then
    TryNextMethod();
  fi;
  reply := SCHREIER.Forward(group, "IsSimpleGroup", "group.is_simple", rec());
  if reply = fail then
    TryNextMethod();
  fi;
  SCHREIER.SetProvenOrder(group, reply.order);
  SCHREIER.NoteIfGiant(group);
  if reply.simple and IsEvenInt(Size(group)) and Size(group) > 2 then
    SetIsPerfectGroup(group, true);
    SetIsNonabelianSimpleGroup(group, true);
  fi;
  return reply.simple;
end);

InstallGlobalFunction(SchreierCompositionFactors, function(group)
  local reply;
  reply := SCHREIER.Demand("SchreierCompositionFactors", group, "group.composition_factors", rec());
  return List(reply.composition_factors, factor ->
    rec(name := factor.name, order := SCHREIER.IntFromDecimal(factor.order), count := factor.count));
end);
