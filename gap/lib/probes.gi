# What can be learnt about a group for far less than the cost of sending it.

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

# Whether <point> has at most <limit> images under the group of <generators>. The cost is bounded
# by the limit.
SCHREIER.HasShortOrbit := function(generators, point, limit)
  local orbit, generator;
  orbit := [point];
  for point in orbit do
    for generator in generators do
      if not point ^ generator in orbit then
        Add(orbit, point ^ generator);
      fi;
    od;
    if Length(orbit) > limit then
      return false;
    fi;
  od;
  return true;
end;

# Whether <generators> give at most <limit> elements, which are listed to find out.
SCHREIER.HasFewElements := function(generators, limit)
  local elements, needed, generator, element, product;
  elements := [()];
  needed := [];
  for generator in generators do
    if not generator in elements then
      Add(needed, generator);
      for element in elements do
        for product in element * needed do
          if not product in elements then
            Add(elements, product);
          fi;
        od;
        if Length(elements) > limit then
          return false;
        fi;
      od;
    fi;
  od;
  return true;
end;
