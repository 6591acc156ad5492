# One handle for each group, released once GAP has collected the group.

# What we remember about <group>. Only the group refers to this record, so they die together.
SCHREIER.Notes := function(group)
  if not IsBound(group!.schreier) then
    group!.schreier := rec(provenOrder := false, tests := 0, wantsSifter := true,
                           leftToGap := false);
  fi;
  return group!.schreier;
end;

# link.handles[i] belongs to the group with the notes link.holders[i].
SCHREIER.WatchHandles := function(link)
  link.handles := [];
  link.holders := WeakPointerObj([]);
  link.swept := 0;
  link.pointsSinceCollection := 0;
end;

SCHREIER.Release := function(link, handles)
  if not IsEmpty(handles) then
    SCHREIER.Notify(link, Concatenation(List(handles,
      handle -> SCHREIER.Notification("group.release", rec(handle := handle)))));
  fi;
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
  link.resting := true;
  SCHREIER.Release(link, dead);
end;

# GAP collects when its own memory runs short, and knows nothing of the daemon's. So we ask
# for a partial collection every 128 groups or million points, and look for dead groups as
# often as keeps the cost for each group constant.
SCHREIER.MakeRoom := function(link, degree)
  if link.pointsSinceCollection >= 2 ^ 20 then
    link.pointsSinceCollection := 0;
    CollectGarbage(false);
  fi;
  link.pointsSinceCollection := link.pointsSinceCollection + Maximum(degree, 2 ^ 13);
  if Length(link.handles) - link.swept > QuoInt(link.swept, 8) then
    SCHREIER.ReleaseCollected(link);
  fi;
end;

SCHREIER.Adopt := function(link, group, handle)
  local notes;
  notes := SCHREIER.Notes(group);
  SetElmWPObj(link.holders, Length(link.handles) + 1, notes);
  Add(link.handles, handle);
  notes.handle := handle;
  notes.link := link;
end;

# A request about <group>, which is sent to the daemon first if this link has not seen it.
SCHREIER.CallAbout := function(link, group, method, params)
  local notes, created;
  notes := SCHREIER.Notes(group);
  if not IsBound(notes.link) or not IsIdenticalObj(notes.link, link) then
    SCHREIER.MakeRoom(link, LargestMovedPoint(group));
    created := SCHREIER.Call(link, "group.create", rec(generators := GeneratorsOfGroup(group)));
    if IsBound(created.error) then
      return created;
    fi;
    SCHREIER.Adopt(link, group, created.result.handle);
  fi;
  params.handle := notes.handle;
  return SCHREIER.Call(link, method, params);
end;

SCHREIER.UnknownHandle := -32001;
SCHREIER.InvalidParams := -32602;

# The outcome of <method> for <group>.
SCHREIER.Ask := function(group, method, params)
  return SCHREIER.WithLink(function(link)
    local outcome;
    outcome := SCHREIER.CallAbout(link, group, method, params);
    if IsBound(outcome.error) and outcome.error.code = SCHREIER.UnknownHandle then
      Unbind(SCHREIER.Notes(group).link);
      outcome := SCHREIER.CallAbout(link, group, method, params);
    fi;
    return outcome;
  end);
end;

# Asks on behalf of the GAP function <caller>, and keeps the count and the log.
SCHREIER.AskFor := function(caller, group, method, params)
  local start, outcome;
  Info(InfoSchreier, 1, "forwarding ", caller, " for a group of degree ",
       LargestMovedPoint(group));
  if InfoLevel(InfoSchreier) >= 2 then
    params.progress := true;
  fi;
  start := NanosecondsSinceEpoch();
  outcome := SCHREIER.Ask(group, method, params);
  if IsBound(outcome.error) then
    Info(InfoSchreier, 1, caller, " was not answered: ", outcome.error.message);
    return outcome;
  fi;
  SCHREIER.forwarded := SCHREIER.forwarded + 1;
  Info(InfoSchreier, 2, caller, " answered in ",
       QuoInt(NanosecondsSinceEpoch() - start, 10 ^ 6), " ms");
  if IsBound(outcome.result.methods) and not IsEmpty(outcome.result.methods) then
    Info(InfoSchreier, 2, "methods: ", JoinStringsWithSeparator(outcome.result.methods, ", "));
  fi;
  return outcome;
end;

# The certain result of <method> for <group>, or fail if GAP is to compute it.
SCHREIER.Forward := function(group, caller, method, params)
  local notes, outcome;
  notes := SCHREIER.Notes(group);
  if notes.leftToGap or (SCHREIER.broken <> fail and "daemon" in SCHREIER.warned) then
    return fail;
  fi;
  outcome := SCHREIER.AskFor(caller, group, method, params);
  if IsBound(outcome.result) then
    if IsBound(outcome.result.proven) and outcome.result.proven <> true then
      return fail;
    fi;
    return outcome.result;
  elif outcome.error.code = "lost" then
    # This group may be what ended the daemon, so the next one is not shown it.
    notes.leftToGap := IsBound(notes.link) and IsIdenticalObj(notes.link, SCHREIER.link)
                       and IsBound(params.handle);
    SCHREIER.WarnOnce("daemon", Concatenation(outcome.error.message, "; GAP computes by itself"));
  elif outcome.error.code <> SCHREIER.InvalidParams then
    SCHREIER.WarnOnce(outcome.error.code,
                      Concatenation(outcome.error.message, "; GAP computes by itself"));
  fi;
  # Invalid arguments, an intransitive action say, get GAP's own answer or error message.
  return fail;
end;
