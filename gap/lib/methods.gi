# Size, `in` and StabChain. Each method has the filters of GAP's general one and is installed
# later, so it comes just before that one and after every cheaper method.

# Lets the daemon skip the proof of an order that GAP was told, as GAP's own algorithm does.
SCHREIER.StateOrder := function(group, params)
  if HasSize(group) and not SCHREIER.Notes(group).provenOrder then
    params.order := String(Size(group));
  fi;
  return params;
end;

InstallMethod(Size, "for a permutation group, by the schreier daemon", [IsPermGroup],
function(group)
  local start, reply, order;
  if HasStabChainMutable(group) or not HasGeneratorsOfGroup(group)
      or not SCHREIER.ForwardsChainWork(group, rec()) then
    TryNextMethod();
  fi;
  start := NanosecondsSinceEpoch();
  reply := SCHREIER.Forward(group, "Size", "group.order", rec());
  if reply = fail then
    TryNextMethod();
  fi;
  order := SCHREIER.IntFromDecimal(reply.order);
  SCHREIER.Notes(group).provenOrder := true;
  if SCHREIER.MinDegree() = fail then
    SCHREIER.PrepareSifter(group, order, NanosecondsSinceEpoch() - start);
  fi;
  return order;
end);

# The answer to <perm> in <group>, or fail to step aside.
SCHREIER.ForwardMembership := function(perm, group)
  local automatic, notes, reply;
  automatic := SCHREIER.MinDegree() = fail;
  # Once the daemon has a group, its order being known is no reason to leave it to GAP.
  if not (automatic and IsBound(group!.schreier)) then
    if not SCHREIER.ForwardsChainWork(group, rec()) then
      return fail;
    # GAP recognises these without a chain.
    elif automatic and (IsOne(perm) or perm in GeneratorsOfGroup(group)) then
      return fail;
    fi;
  fi;
  notes := SCHREIER.Notes(group);
  if automatic then
    # The sifter is for runs of tests: one or two are forwarded like any other call.
    if IsBound(notes.sifter) and notes.tests >= 2 then
      SCHREIER.sifted := SCHREIER.sifted + 1;
      return SCHREIER.Sifts(notes.sifter, perm);
    fi;
    SCHREIER.ConsiderSifter(group);
  fi;
  reply := SCHREIER.Forward(group, "in", "group.contains",
                            SCHREIER.StateOrder(group, rec(permutation := perm)));
  if reply = fail then
    return fail;
  fi;
  notes.tests := notes.tests + 1;
  return reply.member;
end;

InstallMethod(\in, "for a permutation and a permutation group, by the schreier daemon",
[IsPerm, IsPermGroup and HasGeneratorsOfGroup],
function(perm, group)
  local member;
  if HasStabChainMutable(group) then
    TryNextMethod();
  fi;
  member := SCHREIER.ForwardMembership(perm, group);
  if member = fail then
    TryNextMethod();
  fi;
  return member;
end);

InstallMethod(StabChainOp, "for a permutation group and options, by the schreier daemon",
[IsPermGroup, IsRecord],
function(group, options)
  local chain;
  if HasStabChainMutable(group) or not HasGeneratorsOfGroup(group)
      or not SCHREIER.ForwardsChainWork(group, options) then
    TryNextMethod();
  fi;
  chain := SCHREIER.ForwardStabChain(group, options);
  if chain = fail then
    TryNextMethod();
  fi;
  SetStabChainMutable(group, chain);
  Unbind(SCHREIER.Notes(group).sifter);
  return chain;
end);
