# One request and its reply over a link, and what happens when Ctrl-C comes between them.
#
# An outcome is rec(result) or rec(error := rec(code, message)). Beside the daemon's numbers
# the code can be "lost" (the link is no use any more) or "interrupted" (ask again).

SCHREIER.Failure := {code, message} -> rec(error := rec(code := code, message := message));

# One line of JSON-RPC. The daemon can refuse a long one by its <id> only if that comes early.
SCHREIER.Line := function(id, method, params)
  local text;
  text := EmptyString(200 + SCHREIER.PackedLength(params));
  Append(text, "{\"jsonrpc\":\"2.0\",");
  if id <> fail then
    Append(text, Concatenation("\"id\":", String(id), ","));
  fi;
  Append(text, Concatenation("\"method\":\"", method, "\",\"params\":"));
  SCHREIER.AppendJson(text, params);
  Append(text, "}\n");
  return text;
end;

SCHREIER.Notification := {method, params} -> SCHREIER.Line(fail, method, params);

SCHREIER.NewRequest := function(link, method, params)
  link.lastId := link.lastId + 1;
  return rec(id := link.lastId, text := SCHREIER.Line(link.lastId, method, params));
end;

# Sends <text> where no reply is awaited. A dead link is noticed at the next request.
SCHREIER.Notify := function(link, text)
  link.resting := false;
  SCHREIER.Write(link, text);
  link.resting := true;
end;

# Stops the daemon's work on a request that nobody waits for any more. A link is `resting`
# only between whole lines; stopped anywhere else, it cannot be trusted again.
SCHREIER.Abandon := function(link)
  local id;
  if not link.resting then
    SCHREIER.Close(link);
  elif IsBound(link.awaited) then
    id := link.awaited;
    Unbind(link.awaited);
    SCHREIER.Notify(link, SCHREIER.Notification("request.cancel", rec(id := id)));
  fi;
end;

SCHREIER.ShowProgress := function(report)
  if not IsRecord(report) or not IsBound(report.stage) then
    return;
  elif IsBound(report.done) and IsBound(report.total) and IsPosInt(report.total) then
    Info(InfoSchreier, 2, report.stage, ": ", report.done, " of ", report.total);
  else
    Info(InfoSchreier, 2, report.stage);
  fi;
end;

# The outcome that <line> gives request <id>, or fail if it is about something else.
SCHREIER.OutcomeOfLine := function(line, id)
  local message;
  message := SCHREIER.ParseMessage(line);
  if message = fail or not IsBound(message.jsonrpc) then
    return SCHREIER.Failure("lost", "does not speak JSON-RPC");
  elif not IsBound(message.id) then
    if IsBound(message.params) then
      SCHREIER.ShowProgress(message.params);
    fi;
    return fail;
  # A request refused unread, for its size say, is answered with a null id.
  elif message.id <> id and message.id <> fail then
    return fail;
  elif IsBound(message.result) then
    return rec(result := message.result);
  elif IsBound(message.error) and IsRecord(message.error)
      and IsSubset(RecNames(message.error), ["code", "message"]) then
    return rec(error := message.error);
  fi;
  return SCHREIER.Failure("lost", "sent a reply with neither a result nor an error");
end;

SCHREIER.Converse := function(link, id, text, deadline)
  local alive, line, outcome, readable;
  alive := SCHREIER.Write(link, text);
  while link.open and IsBound(link.awaited) and link.awaited = id do
    line := SCHREIER.TakeLine(link);
    if line <> fail then
      outcome := SCHREIER.OutcomeOfLine(line, id);
      if outcome <> fail then
        Unbind(link.awaited);
        link.resting := true;
        return outcome;
      fi;
    elif not alive then
      return SCHREIER.Failure("lost", "has ended");
    elif NanosecondsSinceEpoch() > deadline then
      return SCHREIER.Failure("lost", "does not answer");
    else
      # GAP acts on Ctrl-C between statements only, so no wait may be long.
      link.resting := true;
      readable := SCHREIER.IsReadable(link, 50000);
      if readable and IsBound(link.awaited) then
        link.resting := false;
        alive := SCHREIER.Fill(link);
      fi;
    fi;
  od;
  return SCHREIER.Failure("interrupted", "the call was interrupted");
end;

# Sends <request> and waits for the outcome.
#
# GAP has no `finally`. OnBreak runs as a break loop opens, which is when the user expects
# the work to stop; the catch covers a session that has no break loops.
SCHREIER.Exchange := function(link, request, deadline)
  local previous, caught;
  SCHREIER.Abandon(link);
  previous := OnBreak;
  OnBreak := function()
    OnBreak := previous;
    SCHREIER.Abandon(link);
    if IsFunction(previous) then
      previous();
    fi;
  end;
  link.resting := false;
  link.awaited := request.id;
  caught := CALL_WITH_CATCH(SCHREIER.Converse, [link, request.id, request.text, deadline]);
  OnBreak := previous;
  if not caught[1] then
    SCHREIER.Abandon(link);
    JUMP_TO_CATCH(caught[2]);
  fi;
  return caught[2];
end;
