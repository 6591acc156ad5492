# `in`: forwarded, until a run of tests has earned GAP the chain.

# As SiftedPermutation, but the kernel multiplies in place. At a large degree, collecting the
# products would take longer than making them.
if IsBoundGlobal("SCRSift") then
  SCHREIER.Residue := ValueGlobal("SCRSift");
else
  SCHREIER.Residue := SiftedPermutation;
fi;

# The answer to <perm> in <group>, from the chain that GAP was handed.
SCHREIER.Sifts := function(perm, group)
  SCHREIER.sifted := SCHREIER.sifted + 1;
  return perm in GeneratorsOfGroup(group) or SCHREIER.Residue(group!.schreier.trees, perm) = ();
end;

# Each test that rests on a stated order has the daemon build a chain anew.
SCHREIER.StopRebuilding := function(group)
  if SCHREIER.HasLongChain(group) then
    SCHREIER.Notes(group).statesOrder := false;
  else
    SCHREIER.HandOver(group);
  fi;
end;

# The answer to <perm> in <group>, or fail to step aside.
SCHREIER.ForwardMembership := function(perm, group)
  local notes, reply;
  # GAP recognises the identity and the generators without a chain.
  if SCHREIER.MinDegree() = fail and (IsOne(perm) or perm in GeneratorsOfGroup(group)) then
    return true;
  elif not SCHREIER.ForwardsChainWork(group, rec()) then
    return fail;
  fi;
  notes := SCHREIER.Notes(group);
  if SCHREIER.MinDegree() = fail then
    if LargestMovedPoint(perm) > notes.degree then
      return false;
    elif IsBound(notes.restedOnOrder) then
      Unbind(notes.restedOnOrder);
      SCHREIER.StopRebuilding(group);
    elif SCHREIER.IsSolved(group) then
      SCHREIER.Charge(group, SCHREIER.TripCost(notes.degree, 1));
    fi;
    if IsBound(notes.trees) then
      return SCHREIER.Sifts(perm, group);
    fi;
  fi;
  reply := SCHREIER.ForwardStating(group, "in", "group.contains",
                                   SCHREIER.StateOrder(group, rec(permutation := perm)));
  if reply = fail then
    return fail;
  elif IsBound(reply.rests_on) and notes.charged <> -infinity then
    notes.restedOnOrder := true;
  fi;
  SetFilterObj(group, SCHREIER.IsSolved);
  return reply.member;
end;
