# When GAP gets the chain of a group that the daemon has solved.
#
# GAP alone would have that chain, and with it many calls are quicker than a round trip. Nobody
# knows how many will come. So each is charged to the group, and the chain is handed over once
# they have cost what it does. That never takes more than twice the time of the better choice.

# A chain that costs no more than this comes with the Size.
SCHREIER.SmallChainCost := 3 * 10 ^ 6;

# A base of up to about so many points is short.
SCHREIER.FewLevels := 16;

SCHREIER.HasLongChain := function(group)
  local degree;
  degree := LargestMovedPoint(group);
  return SCHREIER.FewestLevels(Size(group), degree) > SCHREIER.FewLevels
    or not SCHREIER.ChainFits(Size(group), degree);
end;

SCHREIER.HandOver := function(group)
  # If this fails, it is not tried again.
  SCHREIER.Notes(group).charged := -infinity;
  SCHREIER.Uncounted({} -> SCHREIER.ForwardStabChain(group, rec()));
end;

# Whether <group>, whose Size is known, could get a chain that GAP can hold and that is quicker
# than the daemon.
SCHREIER.CanEarnChain := function(group)
  local degree;
  degree := LargestMovedPoint(group);
  return SCHREIER.MinDegree() = fail and SCHREIER.ChainFits(Size(group), degree)
    and SCHREIER.SiftCost(Size(group), degree) < 2 * SCHREIER.TripCost(degree, 1);
end;

# Books <cost> nanoseconds that a chain of <group> would have saved. Callers look afterwards
# whether there is one.
SCHREIER.Charge := function(group, cost)
  local notes;
  if HasStabChainMutable(group) or SCHREIER.MinDegree() <> fail
      or not SCHREIER.LearnsOrder(group) or not SCHREIER.CanEarnChain(group) then
    return;
  fi;
  notes := SCHREIER.Notes(group);
  notes.charged := notes.charged + cost;
  if notes.charged >= SCHREIER.ChainCost(Size(group), notes.degree) then
    SCHREIER.HandOver(group);
  fi;
end;

SCHREIER.HandOverIfSmall := function(group)
  if SCHREIER.MinDegree() = fail and Size(group) > SCHREIER.Tiny
      and SCHREIER.ChainCost(Size(group), LargestMovedPoint(group)) <= SCHREIER.SmallChainCost then
    SCHREIER.HandOver(group);
  fi;
end;

# GAP is about to build a chain for a subgroup of <group>. It verifies that by base images alone if
# it has a short base for an ancestor, and the daemon has one for the asking.
SCHREIER.LendBase := function(group)
  local donor, useful, outcome;
  donor := SCHREIER.BaseDonor(group);
  if not SCHREIER.IsSolved(donor) or HasStabChainMutable(donor) or HasBaseOfGroup(donor)
      or IsBound(donor!.schreier.baseAsked) or SCHREIER.MinDegree() = infinity then
    return;
  fi;
  donor!.schreier.baseAsked := true;
  useful := SCHREIER.UsefulBaseLength(LargestMovedPoint(donor));
  if SCHREIER.LearnsOrder(donor)
      and SCHREIER.FewestLevels(Size(donor), LargestMovedPoint(donor)) <= useful then
    outcome := SCHREIER.Ask(donor, "group.sgs",
                            SCHREIER.StateOrder(donor, rec(with_generators := false)));
    if IsBound(outcome.result) and outcome.result.proven then
      SetBaseOfGroup(donor, outcome.result.base{
        PositionsProperty(outcome.result.orbit_lengths, length -> length > 1)});
    fi;
  fi;
end;
