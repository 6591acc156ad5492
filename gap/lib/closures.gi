# Closures, commutator subgroups, and the tests for solvable and nilpotent. IsPerfectGroup and
# DerivedSeriesOfGroup need no method: GAP's own only ask for derived subgroups and sizes.

# What GAP spends on a new chain for a group about as large as <group>, on <degree> points.
SCHREIER.SubgroupChainCost := function(group, degree)
  local order;
  order := Size(group);
  return SCHREIER.FewestLevels(order, Maximum(1, LargestMovedPoint(group)))
    * (20 * SCHREIER.SiftCost(order, degree) + 100 * degree);
end;

SCHREIER.ClosurePays := groups -> SCHREIER.Pays(groups,
  {} -> SCHREIER.SubgroupChainCost(groups[1], LargestMovedPoint(groups[1])));

# Asks for the generators with the reply, which saves a round trip.
SCHREIER.WithGenerators := function(params)
  params.transient := true;
  params.with_generators := true;
  params.format := "packed";
  return params;
end;

# The daemon gives the whole of a group by the group's own generators.
SCHREIER.SameIfWhole := function(group, subgroup)
  if GeneratorsOfGroup(subgroup) <> GeneratorsOfGroup(group) then
    return subgroup;
  fi;
  SCHREIER.SetProvenOrder(group, String(Size(subgroup)));
  return group;
end;

InstallMethod(DerivedSubgroup, "for a permutation group, by the schreier daemon", [IsPermGroup],
function(group)
  local derived;
  if not SCHREIER.ClosurePays([group]) then
    TryNextMethod();
  elif IsAbelian(group) then
    return TrivialSubgroup(group);
  fi;
  derived := SCHREIER.ForwardSubgroup(group, group, "DerivedSubgroup", "group.derived_subgroup",
                                      SCHREIER.WithGenerators(rec()));
  if derived = fail then
    TryNextMethod();
  fi;
  derived := SCHREIER.SameIfWhole(group, derived);
  if IsIdenticalObj(derived, group) then
    SetIsPerfectGroup(group, true);
  else
    SetIsNormalInParent(derived, true);
  fi;
  return derived;
end);

InstallMethod(NormalClosureOp, "for permutation groups, by the schreier daemon", IsIdenticalObj,
[IsPermGroup, IsPermGroup],
function(group, seeds)
  local within, closure;
  if not SCHREIER.ClosurePays([group, seeds]) then
    TryNextMethod();
  fi;
  within := {parent, ambient} -> SCHREIER.ForwardSubgroup(parent, ambient, "NormalClosure",
    "group.normal_closure", SCHREIER.WithGenerators(rec(elements := GeneratorsOfGroup(seeds))));
  Unbind(SCHREIER.Notes(group).objection);
  closure := within(group, group);
  if closure <> fail then
    SetIsNormalInParent(closure, true);
    closure := SCHREIER.SameIfWhole(group, closure);
  elif IsBound(SCHREIER.Notes(group).objection) then
    # GAP lets the seeds lie outside the group, and closes them in what both generate.
    closure := within(fail, GroupWithGenerators(
      Concatenation(GeneratorsOfGroup(group), GeneratorsOfGroup(seeds))));
  fi;
  if closure = fail then
    TryNextMethod();
  fi;
  UseSubsetRelation(closure, seeds);
  return closure;
end);

# A group that is known to hold both, without a test; or fail.
SCHREIER.SharedParent := function(left, right)
  local candidate;
  for candidate in [left, right, Parent(left)] do
    if ForAll([left, right], group -> IsIdenticalObj(group, candidate)
                                      or IsIdenticalObj(Parent(group), candidate)) then
      return candidate;
    fi;
  od;
  return fail;
end;

InstallMethod(CommutatorSubgroup, "for permutation groups, by the schreier daemon",
IsIdenticalObj, [IsPermGroup, IsPermGroup],
function(left, right)
  local subgroup;
  if not SCHREIER.ClosurePays([left, right]) and not SCHREIER.ClosurePays([right, left]) then
    TryNextMethod();
  elif ForAll(GeneratorsOfGroup(left),
              x -> ForAll(GeneratorsOfGroup(right), y -> x * y = y * x)) then
    return TrivialSubgroup(left);
  fi;
  subgroup := SCHREIER.ForwardSubgroup(SCHREIER.SharedParent(left, right), left,
    "CommutatorSubgroup", "group.commutator_subgroup",
    SCHREIER.WithGenerators(rec(other := right)));
  if subgroup = fail then
    TryNextMethod();
  fi;
  return subgroup;
end);

InstallMethod(LowerCentralSeriesOfGroup, "for a permutation group, by the schreier daemon",
[IsPermGroup],
function(group)
  local reply, series;
  if HasPcgs(group) or not SCHREIER.ClosurePays([group]) then
    TryNextMethod();
  fi;
  reply := SCHREIER.Forward(group, "LowerCentralSeriesOfGroup", "group.series",
                            SCHREIER.WithGenerators(rec(kind := "lower_central")));
  if reply = fail then
    TryNextMethod();
  fi;
  series := Concatenation([group], List(reply.terms, term -> SCHREIER.GroupOfReply(group, term)));
  if ForAny(series, term -> term = fail) then
    TryNextMethod();
  fi;
  SCHREIER.SetProvenOrder(group, reply.order);
  SetIsNilpotentGroup(group, Size(Last(series)) = 1);
  if not HasDerivedSubgroup(group) then
    SetDerivedSubgroup(group, series[Minimum(2, Length(series))]);
  fi;
  return series;
end);

# Whether two elements show that <group> is not nilpotent: there, the part of one for a prime
# commutes with the rest of the other.
SCHREIER.HasClashingParts := function(group)
  local pair, exponent, prime, power;
  pair := Filtered(GeneratorsOfGroup(group), perm -> not IsOne(perm));
  if Length(pair) < 2 then
    return false;
  fi;
  pair := [pair[1], Product(pair)];
  exponent := Lcm(List(pair, Order));
  prime := Factors(CycleLength(pair[1], SmallestMovedPoint(pair[1])))[1];
  power := prime ^ PValuation(exponent, prime);
  return ForAny([pair, Reversed(pair)],
                two -> not IsOne(Comm(two[1] ^ (exponent / power), two[2] ^ power)));
end;

# Installs the daemon's <method>, whose reply has the <field>, for a <property>. GAP often finds a
# no in a few products, with no chain and no size; so must we, by <isRefuted>.
SCHREIER.InstallTest := function(property, method, field, isRefuted)
  InstallMethod(property, "for a permutation group, by the schreier daemon", [IsPermGroup],
  function(group)
    local reply;
    if SCHREIER.IsLeftAlone(group)
        or not HasSize(group) and not SCHREIER.ForwardsChainWork(group, rec())
        or not SCHREIER.ClosurePays([group]) then
      TryNextMethod();
    elif SCHREIER.MinDegree() = fail and isRefuted(group) then
      return false;
    fi;
    reply := SCHREIER.Forward(group, NameFunction(property), method, rec());
    if reply = fail then
      TryNextMethod();
    fi;
    return reply.(field);
  end);
end;

SCHREIER.InstallTest(IsSolvableGroup, "group.is_solvable", "solvable",
                     group -> not IsTrivial(group) and QuickUnsolvabilityTestPerm(group) = true);
SCHREIER.InstallTest(IsNilpotentGroup, "group.is_nilpotent", "nilpotent",
                     SCHREIER.HasClashingParts);

# What GAP spends on extending the chain of <group> by <elements>. Without a known base it
# verifies the new chain on all points.
SCHREIER.ExtensionCost := function(group, elements)
  local generators, degree, length;
  generators := Concatenation(GeneratorsOfGroup(group), elements);
  degree := LargestMovedPoint(generators);
  length := Length(OrbitPerms(generators, SmallestMovedPoint(elements)));
  if HasParent(group) and HasStabChainMutable(Parent(group)) then
    return SCHREIER.SubgroupChainCost(group, degree) / 4 + 1000 * length;
  fi;
  return SCHREIER.SubgroupChainCost(group, degree) + length * SCHREIER.ProductCost(degree);
end;

# The closure of <group> with a list of permutations, or fail if GAP is to compute it.
SCHREIER.ForwardClosure := function(group, elements)
  local outside, generators, parent, closure, reply;
  if SCHREIER.IsLeftAlone(group) and LargestMovedPoint(elements) < SCHREIER.SmallDegree
      or not HasGeneratorsOfGroup(group) or not ForAll(elements, IsInternalRep)
      or ForAll(elements, IsOne) then
    return fail;
  fi;
  outside := Filtered(elements, perm -> not perm in group);
  if IsEmpty(outside) then
    return group;
  fi;
  generators := Concatenation(GeneratorsOfGroup(group), outside);
  closure := GroupWithGenerators(generators);
  if not SCHREIER.Pays([group, closure], {} -> SCHREIER.ExtensionCost(group, outside)) then
    return fail;
  fi;
  reply := SCHREIER.Forward(closure, "ClosureGroup", "group.order", rec());
  if reply = fail then
    return fail;
  fi;
  SCHREIER.SetProvenOrder(closure, reply.order);
  parent := group;
  while not IsIdenticalObj(parent, Parent(parent)) and not HasParent(closure) do
    parent := Parent(parent);
    if IsSubset(parent, outside) then
      SetParent(closure, parent);
    fi;
  od;
  UseSubsetRelation(closure, group);
  return closure;
end;

# <elementsOf> turns the second argument into a list of permutations.
SCHREIER.InstallClosure := function(filter, elementsOf)
  InstallMethod(ClosureGroup, "for a permutation group, by the schreier daemon",
  [IsPermGroup, filter],
  function(group, more)
    local closure;
    closure := SCHREIER.ForwardClosure(group, elementsOf(more));
    if closure = fail then
      TryNextMethod();
    fi;
    return closure;
  end);
end;

SCHREIER.InstallClosure(IsPerm, perm -> [perm]);
SCHREIER.InstallClosure(IsList and IsPermCollection, IdFunc);
