# Groups that the daemon has made. They keep their handles, so nothing is sent or proven twice.

# The group behind <reply>.handle, as a subgroup of <parent> unless that is fail. The reply must
# have just come; what it lacks of `generators` and a proven `order` is asked for. The result is
# fail if the daemon is gone.
SCHREIER.GroupOfReply := function(parent, reply)
  local link, outcome, generators, group;
  link := SCHREIER.link;
  outcome := rec(result := reply);
  if not IsBound(reply.generators) then
    outcome := SCHREIER.Request("group.info",
      rec(handle := reply.handle, with_generators := true, format := "packed"));
    if IsBound(outcome.error) or not IsIdenticalObj(link, SCHREIER.link) then
      return fail;
    fi;
  fi;
  generators := List(outcome.result.generators, SCHREIER.Unpack);
  if parent = fail then
    group := GroupWithGenerators(generators, ());
  else
    group := SubgroupNC(parent, generators);
  fi;
  SCHREIER.MakeRoom(link, SCHREIER.Notes(group));
  SCHREIER.Adopt(link, group, reply.handle);
  if IsBound(reply.order) then
    SCHREIER.SetProvenOrder(group, reply.order);
  elif IsBound(outcome.result.order) then
    SCHREIER.SetProvenOrder(group, outcome.result.order);
  fi;
  return group;
end;

# As Forward, for a <method> that makes a handle. Returns a subgroup of <parent>, or fail.
SCHREIER.ForwardSubgroup := function(parent, group, caller, method, params)
  local reply;
  params.transient := true;
  reply := SCHREIER.Forward(group, caller, method, params);
  if reply = fail then
    return fail;
  fi;
  return SCHREIER.GroupOfReply(parent, reply);
end;
