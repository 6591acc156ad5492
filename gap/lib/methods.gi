# Size, `in` and StabChain. Each method has the filters of GAP's general one and is installed
# later, so it comes just before that one and after every cheaper method.

InstallMethod(Size, "for a permutation group, by the schreier daemon", [IsPermGroup],
function(group)
  local reply;
  if HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group)
      or not SCHREIER.ForwardsChainWork(group, rec()) then
    TryNextMethod();
  fi;
  reply := SCHREIER.Forward(group, "Size", "group.order", rec());
  if reply = fail then
    TryNextMethod();
  fi;
  SCHREIER.SetProvenOrder(group, reply.order);
  SCHREIER.HandOverIfSmall(group);
  return Size(group);
end);

InstallMethod(\in, "for a permutation and a permutation group, by the schreier daemon",
[IsPerm, IsPermGroup and HasGeneratorsOfGroup],
function(perm, group)
  local member;
  if IsBound(group!.schreier) and IsBound(group!.schreier.trees) and IsInternalRep(perm) then
    return SCHREIER.Sifts(perm, group);
  elif HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group) or not IsInternalRep(perm) then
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
  if HasStabChainMutable(group) or SCHREIER.IsLeftAlone(group)
      or not SCHREIER.ForwardsChainWork(group, options) then
    TryNextMethod();
  fi;
  chain := SCHREIER.ForwardStabChain(group, options);
  if chain = fail then
    TryNextMethod();
  fi;
  return chain;
end);
