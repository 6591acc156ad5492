# IsPrimitive, Blocks, MaximalBlocks and RepresentativesMinimalBlocks, for a permutation group
# that acts on points through its own generators.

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

# Whether GAP is done with <domain> before <group> could be sent: if it is a small part of the
# points, or a short orbit shows the action intransitive.
SCHREIER.IsQuickDomain := {group, domain} -> Length(domain) < SCHREIER.BlockThreshold
  or 16 * Length(domain) < LargestMovedPoint(group) and not IsBound(SCHREIER.Notes(group).link)
  or IsPosInt(domain[1]) and SCHREIER.HasShortOrbit(GeneratorsOfGroup(group), domain[1], 24);

# On a prime number of points GAP finds no blocks without looking, and tests only transitivity.
SCHREIER.IsPrimeDomain := length ->
  length >= SCHREIER.BlockThreshold and SCHREIER.MinDegree() = fail and IsPrimeInt(length);

# Below this degree GAP finds an orbit in the time of a round trip.
SCHREIER.OrbitThreshold := 4000;

# The parameters that say on which points <group> acts, or fail to step aside.
SCHREIER.ActionParams := function(group, domain, generators, acting, action)
  if SCHREIER.IsLeftAlone(group) or not IsIdenticalObj(action, OnPoints) or Length(domain) < 2
      or not SCHREIER.ForwardsBlockWork(group) or generators <> acting then
    return fail;
  # GAP fills in a pcgs, when it has one, for the generators.
  elif generators <> GeneratorsOfGroup(group)
      and not (HasPcgs(group) and IsIdenticalObj(generators, Pcgs(group))) then
    return fail;
  elif SCHREIER.MinDegree() = fail and SCHREIER.IsQuickDomain(group, domain) then
    return fail;
  elif HasMovedPoints(group) and domain = MovedPoints(group) then
    return rec();
  elif IsRange(domain) and domain = [1 .. LargestMovedPoint(group)]
      and SCHREIER.MovesAtLeast(group, Length(domain)) then
    return rec();
  elif ForAll(domain, IsPosInt) then
    return rec(points := domain);
  fi;
  return fail;
end;

SCHREIER.IsKnownGiant := group ->
  HasIsNaturalSymmetricGroup(group) and IsNaturalSymmetricGroup(group)
  or HasIsNaturalAlternatingGroup(group) and IsNaturalAlternatingGroup(group);

# From this degree on, sending a group takes far longer than following one cycle.
SCHREIER.DearToSend := 2 ^ 18;

# Whether the degree is prime and a cycle through all points is at hand, so that no block but the
# trivial ones can divide it.
SCHREIER.ShowsPrimeCycle := function(generators)
  local degree, isFull;
  degree := LargestMovedPoint(generators);
  isFull := perm -> CycleLength(perm, degree) = degree;
  return degree >= SCHREIER.DearToSend and IsPrimeInt(degree)
    and (isFull(generators[1]) or isFull(generators[1] * Last(generators)));
end;

InstallOtherMethod(IsPrimitive, "for a permutation group, by the schreier daemon",
[IsPermGroup],
function(group)
  local reply, degree;
  if SCHREIER.IsLeftAlone(group) or not SCHREIER.ForwardsBlockWork(group) then
    TryNextMethod();
  elif SCHREIER.IsKnownGiant(group) then
    return true;
  elif HasIsTransitive(group) and not IsTransitive(group) then
    return false;
  elif HasIsTransitive(group) and SCHREIER.IsPrimeDomain(NrMovedPoints(group)) then
    return true;
  elif SCHREIER.MinDegree() = fail then
    degree := LargestMovedPoint(group);
    if SCHREIER.ShowsPrimeCycle(GeneratorsOfGroup(group)) then
      return true;
    # Many more points than this are moved.
    elif SCHREIER.HasShortOrbit(GeneratorsOfGroup(group), degree, 24) then
      return false;
    elif degree < SCHREIER.OrbitThreshold and SCHREIER.IsPrimeDomain(degree)
        and SCHREIER.MovesAtLeast(group, degree) then
      return Length(OrbitPerms(GeneratorsOfGroup(group), degree)) = degree;
    fi;
  fi;
  reply := SCHREIER.Forward(group, "IsPrimitive", "group.is_primitive", rec());
  if reply = fail then
    TryNextMethod();
  fi;
  return reply.primitive;
end);

InstallMethod(IsPrimitive, "for a permutation group on points, by the schreier daemon",
[IsPermGroup, IsList, IsList, IsList, IsFunction],
function(group, domain, generators, acting, action)
  local params, reply;
  if Length(domain) < SCHREIER.OrbitThreshold and SCHREIER.IsPrimeDomain(Length(domain)) then
    TryNextMethod();
  fi;
  params := SCHREIER.ActionParams(group, domain, generators, acting, action);
  if params = fail then
    TryNextMethod();
  fi;
  reply := SCHREIER.Forward(group, "IsPrimitive", "group.is_primitive", params);
  if reply = fail then
    TryNextMethod();
  fi;
  return reply.primitive;
end);

# GAP's convention is an immutable set of sets, and the domain as given if that is the only
# block. Returns fail to step aside.
SCHREIER.ForwardBlocks := function(group, caller, method, params, domain)
  local reply;
  reply := SCHREIER.Forward(group, caller, method, params);
  if reply = fail then
    return fail;
  elif Length(reply.blocks[1]) = Length(domain) then
    return Immutable([domain]);
  fi;
  return MakeImmutable(Set(reply.blocks));
end;

SCHREIER.BlockSystemMethod := {caller, kind} ->
function(group, domain, seed, generators, acting, action)
  local params, blocks;
  if IsEmpty(seed) and SCHREIER.IsPrimeDomain(Length(domain)) then
    TryNextMethod();
  fi;
  params := SCHREIER.ActionParams(group, domain, generators, acting, action);
  # What GAP makes of a seed with one point, or a repeated one, is left to GAP.
  if params = fail or Length(seed) = 1 or not ForAll(seed, IsPosInt)
      or not IsDuplicateFreeList(seed) then
    TryNextMethod();
  fi;
  if not IsEmpty(seed) then
    params.seed := seed;
  fi;
  if kind = "maximal" then
    params.kind := kind;
  fi;
  blocks := SCHREIER.ForwardBlocks(group, caller, "group.blocks", params, domain);
  if blocks = fail then
    TryNextMethod();
  fi;
  return blocks;
end;

# GAP has one method for each kind of seed, and ours must outrank both.
Perform([IsEmpty, IsCyclotomicCollection], function(seed)
  InstallMethod(BlocksOp, "for a permutation group on points, by the schreier daemon",
    [IsPermGroup, IsList and IsCyclotomicCollection, IsList and seed, IsList,
     IsList and IsPermCollection, IsFunction],
    SCHREIER.BlockSystemMethod("Blocks", "minimal"));
end);

InstallMethod(MaximalBlocksOp, "for a permutation group on points, by the schreier daemon",
  [IsPermGroup, IsList and IsCyclotomicCollection, IsList, IsList, IsList and IsPermCollection,
   IsFunction],
  SCHREIER.BlockSystemMethod("MaximalBlocks", "maximal"));

InstallOtherMethod(RepresentativesMinimalBlocksOp,
"for a permutation group on points, by the schreier daemon",
[IsPermGroup, IsList and IsCyclotomicCollection, IsList, IsList and IsPermCollection, IsFunction],
function(group, domain, generators, acting, action)
  local params, blocks;
  if SCHREIER.IsPrimeDomain(Length(domain)) then
    TryNextMethod();
  fi;
  params := SCHREIER.ActionParams(group, domain, generators, acting, action);
  if params = fail then
    TryNextMethod();
  fi;
  params.point := domain[1];
  blocks := SCHREIER.ForwardBlocks(group, "RepresentativesMinimalBlocks",
                                   "group.minimal_blocks", params, domain);
  if blocks = fail then
    TryNextMethod();
  fi;
  return blocks;
end);
