# One handle for each group, released once GAP has collected the group. All are transient, so
# a shared daemon drops them when the link ends, however that comes.

# What we remember about <group>. Only the group refers to this record, so they die together.
SCHREIER.Notes := function(group)
  if not IsBound(group!.schreier) then
    group!.schreier := rec(provenOrder := false, statesOrder := true, leftToGap := false,
                           charged := 0, degree := LargestMovedPoint(group));
  fi;
  return group!.schreier;
end;

# What a group counts for in the daemon's memory, in points.
SCHREIER.Weight := notes -> Maximum(notes.degree, 2 ^ 13);

# link.handles[i] belongs to the group with the notes link.holders[i].
SCHREIER.WatchHandles := function(link)
  link.handles := [];
  link.holders := WeakPointerObj([]);
  link.swept := 0;
  link.pointsSinceCollection := 0;
  link.pointsHeld := 0;
  link.pointsAllowed := 2 ^ 22;
end;

SCHREIER.ReleaseCollected := function(link)
  local handles, holders, dead, i, holder;
  handles := [];
  holders := [];
  dead := [];
  for i in [1 .. Length(link.handles)] do
    holder := ElmWPObj(link.holders, i);
    if holder = fail then
      Add(dead, link.handles[i]);
    else
      Add(handles, link.handles[i]);
      Add(holders, holder);
    fi;
  od;
  link.resting := false;
  link.handles := handles;
  link.holders := WeakPointerObj(holders);
  link.swept := Length(handles);
  link.pointsHeld := Sum(holders, SCHREIER.Weight);
  link.resting := true;
  SCHREIER.Notify(link, Concatenation(List(dead,
    handle -> SCHREIER.Notification("group.release", rec(handle := handle)))));
end;

# GAP collects when its own memory runs short, and knows nothing of the daemon's. So we ask
# for a partial collection every 128 groups or million points. A group in use at that moment
# outlives all partial ones, so a full one follows whenever the points held have doubled.
SCHREIER.MakeRoom := function(link, notes)
  if link.pointsHeld >= link.pointsAllowed then
    CollectGarbage(true);
    SCHREIER.ReleaseCollected(link);
    link.pointsAllowed := Maximum(2 ^ 22, 2 * link.pointsHeld);
  elif link.pointsSinceCollection >= 2 ^ 20 then
    link.pointsSinceCollection := 0;
    CollectGarbage(false);
  fi;
  link.pointsSinceCollection := link.pointsSinceCollection + SCHREIER.Weight(notes);
  # As often as keeps the cost for each group constant.
  if Length(link.handles) - link.swept > QuoInt(link.swept, 8) then
    SCHREIER.ReleaseCollected(link);
  fi;
end;

SCHREIER.Adopt := function(link, group, handle)
  local notes;
  notes := SCHREIER.Notes(group);
  SetElmWPObj(link.holders, Length(link.handles) + 1, notes);
  Add(link.handles, handle);
  link.pointsHeld := link.pointsHeld + SCHREIER.Weight(notes);
  notes.handle := handle;
  notes.link := link;
end;

# The outcome of sending <group>, with its handle as the result. A link is sent each group once.
SCHREIER.HandleOf := function(link, group)
  local notes, created;
  notes := SCHREIER.Notes(group);
  if not IsBound(notes.link) or not IsIdenticalObj(notes.link, link) then
    SCHREIER.MakeRoom(link, notes);
    created := SCHREIER.Call(link, "group.create",
                             rec(transient := true, generators := GeneratorsOfGroup(group)));
    if IsBound(created.error) then
      return created;
    fi;
    SCHREIER.Adopt(link, group, created.result.handle);
  fi;
  return rec(result := notes.handle);
end;

# As Call, but each parameter that is a group goes as its handle.
SCHREIER.CallAbout := function(link, method, params)
  local sent, name, handle;
  sent := ShallowCopy(params);
  for name in RecNames(params) do
    if IsPermGroup(params.(name)) then
      handle := SCHREIER.HandleOf(link, params.(name));
      if IsBound(handle.error) then
        return handle;
      fi;
      sent.(name) := handle.result;
    fi;
  od;
  return SCHREIER.Call(link, method, sent);
end;

SCHREIER.UnknownHandle := -32001;

# The outcome of <method> for <group>. Further groups can be among the <params>.
SCHREIER.Ask := function(group, method, params)
  params.handle := group;
  return SCHREIER.WithLink(function(link)
    local outcome, name;
    outcome := SCHREIER.CallAbout(link, method, params);
    if IsBound(outcome.error) and outcome.error.code = SCHREIER.UnknownHandle then
      for name in Filtered(RecNames(params), name -> IsPermGroup(params.(name))) do
        Unbind(SCHREIER.Notes(params.(name)).link);
      od;
      outcome := SCHREIER.CallAbout(link, method, params);
    fi;
    return outcome;
  end);
end;

# A group that the daemon has solved, so that GAP alone would have a chain for it by now.
SCHREIER.IsSolved := NewFilter("IsSolvedBySchreier", 0);

# Stores an order that the daemon has proven and sent as the string <digits>.
SCHREIER.SetProvenOrder := function(group, digits)
  SCHREIER.Notes(group).provenOrder := true;
  SetFilterObj(group, SCHREIER.IsSolved);
  SetSize(group, SCHREIER.IntFromDecimal(digits));
end;
