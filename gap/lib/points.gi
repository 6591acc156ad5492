# Stabilizer and RepresentativeAction on points and tuples, Transitivity and Random, for groups whose
# chain would be long. For a short base GAP's own methods ask for the chain, and that is quicker.

SCHREIER.LacksLongChain := group -> not HasStabChainMutable(group)
  and SCHREIER.ForwardsChainWork(group, rec())
  and SCHREIER.LearnsOrder(group) and SCHREIER.HasLongChain(group);

# Whether the daemon is to answer, with so many <perms>, what a chain of <group> would. This books
# the round trip.
SCHREIER.AnswersWithoutChain := function(group, perms)
  if not SCHREIER.LacksLongChain(group) then
    return false;
  fi;
  SCHREIER.Charge(group, SCHREIER.TripCost(LargestMovedPoint(group), perms));
  return not HasStabChainMutable(group);
end;

# The list of points that <object> is under <action>, or fail if it is something else.
SCHREIER.AsPoints := function(object, action)
  if IsIdenticalObj(action, OnPoints) and IsPosInt(object) then
    return [object];
  elif (IsIdenticalObj(action, OnTuples) or IsIdenticalObj(action, OnPairs))
      and IsDenseList(object) and ForAll(object, IsPosInt) then
    return object;
  fi;
  return fail;
end;

# The result, or fail to step aside.
SCHREIER.ForwardStabiliser := function(group, object, generators, acting, action)
  local points;
  points := SCHREIER.AsPoints(object, action);
  if points = fail or generators <> acting or not SCHREIER.AnswersWithoutChain(group, 4) then
    return fail;
  fi;
  points := Filtered(DuplicateFreeList(points),
                     point -> ForAny(GeneratorsOfGroup(group), perm -> point ^ perm <> point));
  if IsEmpty(points) then
    return group;
  fi;
  return SCHREIER.ForwardSubgroup(group, group, "Stabilizer", "group.stabiliser",
                                  rec(points := points));
end;

# With and without a domain, at the rank of GAP's methods for permutation groups.
Perform([[], [IsObject]], function(domain)
  InstallOtherMethod(StabilizerOp, "for a permutation group on points, by the schreier daemon",
  Concatenation([IsPermGroup], domain, [IsObject, IsList, IsList, IsFunction]),
  {} -> RankFilter(IsMultiplicativeElementWithInverse) + RankFilter(IsSolvableGroup),
  function(group, rest...)
    local stabiliser;
    if HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group) then
      TryNextMethod();
    fi;
    stabiliser := CallFuncList(SCHREIER.ForwardStabiliser,
                               Concatenation([group], rest{Length(domain) + [1 .. 4]}));
    if stabiliser = fail then
      TryNextMethod();
    fi;
    return stabiliser;
  end);
end);

InstallOtherMethod(OrbitStabilizerOp, "for a permutation group on points, by the schreier daemon",
[IsPermGroup, IsInt, IsList, IsList, IsFunction],
function(group, point, generators, acting, action)
  local stabiliser;
  if HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group) then
    TryNextMethod();
  fi;
  stabiliser := SCHREIER.ForwardStabiliser(group, point, generators, acting, action);
  if stabiliser = fail then
    TryNextMethod();
  fi;
  return Immutable(rec(orbit := OrbitPerms(GeneratorsOfGroup(group), point),
                       stabilizer := stabiliser));
end);

InstallOtherMethod(RepresentativeActionOp,
"for a permutation group on points, by the schreier daemon",
[IsPermGroup, IsObject, IsObject, IsFunction],
{} -> 2 * RankFilter(IsMultiplicativeElementWithInverse),
function(group, from, to, action)
  local pairs, degree, reply;
  if HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group) then
    TryNextMethod();
  fi;
  from := SCHREIER.AsPoints(from, action);
  to := SCHREIER.AsPoints(to, action);
  if from = fail or to = fail or from = to or Length(from) <> Length(to)
      or not SCHREIER.AnswersWithoutChain(group, 1) then
    TryNextMethod();
  fi;
  degree := LargestMovedPoint(group);
  pairs := Set([1 .. Length(from)], i -> [from[i], to[i]]);
  pairs := Filtered(pairs, pair -> pair[1] <= degree or pair[1] <> pair[2]);
  from := List(pairs, pair -> pair[1]);
  to := List(pairs, pair -> pair[2]);
  if not IsDuplicateFreeList(from) or not IsDuplicateFreeList(to)
      or MaximumList(Concatenation(from, to)) > degree then
    return fail;
  fi;
  reply := SCHREIER.Forward(group, "RepresentativeAction", "group.element",
                            rec(base := from, images := to, format := "packed"));
  if reply = fail then
    TryNextMethod();
  elif not reply.exists then
    return fail;
  fi;
  return SCHREIER.Unpack(reply.element);
end);

# GAP takes one stabiliser after another. That is short work unless the group acts as a giant.
InstallMethod(Transitivity, "for a permutation group on points, by the schreier daemon",
[IsPermGroup, IsList and IsCyclotomicCollection, IsList, IsList, IsFunction],
function(group, domain, generators, acting, action)
  local count, image;
  count := Length(domain);
  if HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group) or count <= SCHREIER.FewLevels
      or not IsIdenticalObj(action, OnPoints) or generators <> acting or not IsPosInt(domain[1])
      or not SCHREIER.ForwardsChainWork(group, rec())
      or SortedList(domain) <> Set(OrbitPerms(GeneratorsOfGroup(group), domain[1])) then
    TryNextMethod();
  fi;
  image := group;
  if SCHREIER.MovesAtLeast(group, count + 1) then
    image := Group(List(GeneratorsOfGroup(group), perm -> RestrictedPerm(perm, domain)));
  fi;
  if Log2Int(Size(image)) >= count and Size(image) >= Factorial(count) / 2 then
    return count - 2 * (Factorial(count) / Size(image) - 1);
  fi;
  TryNextMethod();
end);

# The daemon's element depends on the seed alone, which is drawn from GAP's source. If GAP earns the
# chain in the middle of a run, the seeds before that go to the daemon again after a Reset.
InstallMethodWithRandomSource(Random,
"for a random source and a permutation group, by the schreier daemon",
[IsRandomSource, IsPermGroup], 10,
function(source, group)
  local notes, seed, reply;
  if not (IsBound(group!.schreier) and IsBound(group!.schreier.seeds)
          and SCHREIER.MinDegree() = fail)
      and (HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group)
           or not SCHREIER.LacksLongChain(group)) then
    TryNextMethod();
  fi;
  notes := SCHREIER.Notes(group);
  if not IsBound(notes.seeds) then
    notes.seeds := [];
  fi;
  seed := Random(source, 0, 2 ^ 53 - 1);
  if not seed in notes.seeds then
    if not SCHREIER.AnswersWithoutChain(group, 1) then
      TryNextMethod();
    elif SCHREIER.CanEarnChain(group) then
      AddSet(notes.seeds, seed);
    fi;
  fi;
  reply := SCHREIER.Forward(group, "Random", "group.random",
                            rec(random_seed := seed, format := "packed"));
  if reply = fail then
    TryNextMethod();
  fi;
  return SCHREIER.Unpack(reply.elements[1]);
end);
