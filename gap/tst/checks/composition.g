# Composition series, the factors by name, and the test for simple.

# Our name for a simple group, from GAP's.
SchreierTest.NameOfSimple := function(group)
  local type, p, named;
  type := IsomorphismTypeInfoFiniteSimpleGroup(group);
  p := fail;
  if IsBound(type.parameter) then
    p := type.parameter;
  fi;
  named := {family, n, q} -> Concatenation(family, "(", String(n), ",", String(q), ")");
  if type.series = "Z" then
    return Concatenation("C", String(p));
  elif type.series = "A" then
    return Concatenation("A", String(p));
  elif type.series = "L" then
    return named("PSL", p[1], p[2]);
  elif type.series = "2A" then
    return named("PSU", p[1] + 1, p[2]);
  elif type.series = "C" or type.series = "B" and (p[1] = 2 or IsEvenInt(p[2])) then
    return named("PSp", 2 * p[1], p[2]);
  elif type.series = "B" then
    return named("O", 2 * p[1] + 1, p[2]);
  elif type.series = "D" then
    return named("O+", 2 * p[1], p[2]);
  elif type.series = "2D" then
    return named("O-", 2 * p[1], p[2]);
  fi;
  return type.shortname;
end;

# The factors of <series> as a sorted list of [name, order].
SchreierTest.NamedFactors := series -> SortedList(List([2 .. Length(series)], function(i)
  local factor;
  factor := Image(NaturalHomomorphismByNormalSubgroup(series[i - 1], series[i]));
  return [SchreierTest.NameOfSimple(factor), Size(factor)];
end));

SchreierTest.Expanded := factors -> SortedList(Concatenation(List(factors,
  factor -> ListWithIdenticalEntries(factor.count, [factor.name, factor.order]))));

# Whether the terms, known by their generators alone, are a subnormal series with the stored sizes.
SchreierTest.IsSubnormalSeries := function(group, series)
  local bare;
  bare := List(series, SchreierTest.Bare);
  return bare[1] = group and List(bare, Size) = List(series, Size) and IsTrivial(Last(bare))
    and ForAll([2 .. Length(bare)], i -> IsSubset(bare[i - 1], bare[i]) and IsNormal(bare[i - 1], bare[i]));
end;

SchreierTest.Checks.composition := function(group)
  local T, ours, theirs, degree;
  T := SchreierTest;
  ours := T.Forwarded(group, G -> rec(series := CompositionSeries(G),
    simple := IsSimpleGroup(T.Bare(G)), factors := T.Expanded(SchreierCompositionFactors(T.Bare(G)))));
  if T.IsLargeGiant(group) then
    degree := NrMovedPoints(group);
    theirs := [[Concatenation("A", String(degree)), Factorial(degree) / 2]];
    if IsNaturalSymmetricGroup(group) then
      Add(theirs, ["C2", 2]);
    fi;
    return ours.factors = theirs and ours.simple = (Length(theirs) = 1)
      and Length(ours.series) = Length(theirs) + 1
      and IsNaturalAlternatingGroup(T.Bare(ours.series[Length(theirs)]));
  fi;
  theirs := T.NamedFactors(CompositionSeries(group));
  return ours.factors = theirs and ours.simple = IsSimpleGroup(group)
    and T.IsSubnormalSeries(group, ours.series) and T.NamedFactors(ours.series) = theirs
    and IsSolvableGroup(ours.series[1]) = IsSolvableGroup(group);
end;
