# `in`: forwarded, until a run of tests makes a sifter worth its building.

# How many tests the daemon answers for a group before that counts as a run.
SCHREIER.RunLength := 2;

# The bits of the largest order for which a sifter is tried. A sift takes about one product for
# three bits, so above this the daemon's quicker products make up for the round trip.
SCHREIER.SifterBits := 56;

# Whether a sifter with so many <levels> is soon built, and its labels take 256 MiB at most.
SCHREIER.IsSifterSmall := {levels, generators, degree} ->
  levels <= 24 and (levels * (SCHREIER.SifterLabels + 2) + generators) * degree <= 2 ^ 26;

SCHREIER.ConsiderSifter := function(group, notes)
  local order, outcome;
  notes.wantsSifter := false;
  if HasSize(group) then
    order := Size(group);
  else
    outcome := SCHREIER.Ask(group, "group.order", rec());
    if IsBound(outcome.error) then
      return;
    fi;
    order := SCHREIER.IntFromDecimal(outcome.result.order);
  fi;
  if Log2Int(order) > SCHREIER.SifterBits then
    return;
  fi;
  # The daemon may know the group by its structure, and a chain is then not worth a long wait.
  outcome := SCHREIER.Ask(group, "group.sgs",
    SCHREIER.StateOrder(group, rec(with_generators := false, time_limit := 1)));
  if IsBound(outcome.result) and outcome.result.proven and outcome.result.order <> "1"
      and SCHREIER.IsSifterSmall(Length(outcome.result.base), Length(GeneratorsOfGroup(group)),
                                 notes.degree) then
    notes.sifter := SCHREIER.NewSifter(GeneratorsOfGroup(group), outcome.result.base,
                                       outcome.result.orbit_lengths);
    Info(InfoSchreier, 2, "further membership tests use the daemon's base inside GAP");
  fi;
end;

SCHREIER.AskMembership := function(perm, group)
  local reply;
  reply := SCHREIER.ForwardStating(group, "in", "group.contains",
                                   SCHREIER.StateOrder(group, rec(permutation := perm)));
  if reply = fail then
    return fail;
  fi;
  SCHREIER.Notes(group).tests := SCHREIER.Notes(group).tests + 1;
  return reply.member;
end;

# The answer to <perm> in <group>, or fail to step aside.
SCHREIER.ForwardMembership := function(perm, group)
  local notes, member;
  if SCHREIER.MinDegree() <> fail then
    if SCHREIER.ForwardsChainWork(group, rec()) then
      return SCHREIER.AskMembership(perm, group);
    fi;
    return fail;
  # Once the daemon has solved a group, its order being known is no reason to leave it to GAP.
  elif not (IsBound(group!.schreier)
            and (group!.schreier.tests > 0 or group!.schreier.provenOrder))
      # GAP recognises the identity and the generators without a chain.
      and (not SCHREIER.ForwardsChainWork(group, rec())
           or IsOne(perm) or perm in GeneratorsOfGroup(group)) then
    return fail;
  fi;
  notes := SCHREIER.Notes(group);
  if notes.wantsSifter and notes.tests >= SCHREIER.RunLength then
    SCHREIER.ConsiderSifter(group, notes);
  fi;
  if IsBound(notes.sifter) then
    member := SCHREIER.Sifts(notes.sifter, perm);
    if member <> fail then
      SCHREIER.sifted := SCHREIER.sifted + 1;
      return member;
    fi;
  fi;
  member := SCHREIER.AskMembership(perm, group);
  if member = true and IsBound(notes.sifter) then
    SCHREIER.Learn(notes.sifter, perm);
  fi;
  return member;
end;
