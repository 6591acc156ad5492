# JSON, as far as the protocol uses it. Debian ships no JSON package for GAP, and nothing
# that a peer sends is ever evaluated.

SCHREIER.AppendString := function(out, text)
  local char;
  Add(out, '"');
  for char in text do
    if char = '"' or char = '\\' then
      Add(out, '\\');
      Add(out, char);
    elif char < ' ' then
      Append(out, "\\u00");
      Append(out, HexStringInt(256 + IntChar(char)){[2, 3]});
    else
      Add(out, char);
    fi;
  od;
  Add(out, '"');
end;

SCHREIER.AppendJson := function(out, value)
  local item;
  if IsInt(value) or IsBool(value) then
    Append(out, String(value));
  elif IsFloat(value) then
    # GAP writes 1.e-20, which is not JSON.
    Append(out, ReplacedString(String(value), ".e", "e"));
  elif IsPerm(value) then
    SCHREIER.AppendPerm(out, value);
  elif IsStringRep(value) or (IsString(value) and not IsEmpty(value)) then
    SCHREIER.AppendString(out, value);
  elif IsRecord(value) then
    Add(out, '{');
    for item in RecNames(value) do
      if Last(out) <> '{' then
        Add(out, ',');
      fi;
      Add(out, '"');
      Append(out, item);
      Append(out, "\":");
      SCHREIER.AppendJson(out, value.(item));
    od;
    Add(out, '}');
  else
    Add(out, '[');
    for item in value do
      SCHREIER.AppendJson(out, item);
      Add(out, ',');
    od;
    if not IsEmpty(value) then
      Remove(out);
    fi;
    Add(out, ']');
  fi;
end;

# The readers share a cursor rec(text, at, bad). Each starts on the first character of its
# value and leaves the cursor just after it, or sets `bad`.

SCHREIER.Malformed := function(cursor)
  cursor.bad := true;
  cursor.at := Length(cursor.text) + 1;
  return fail;
end;

# The next character that is not a blank, or fail at the end.
SCHREIER.Peek := function(cursor)
  while IsBound(cursor.text[cursor.at]) do
    if cursor.text[cursor.at] > ' ' then
      return cursor.text[cursor.at];
    fi;
    cursor.at := cursor.at + 1;
  od;
  return fail;
end;

SCHREIER.ReadEscapedString := function(cursor)
  local text, at, out, hex;
  text := cursor.text;
  at := cursor.at + 1;
  out := "";
  while at < Length(text) and text[at] <> '"' do
    if text[at] <> '\\' then
      Add(out, text[at]);
      at := at + 1;
    elif text[at + 1] = 'u' then
      hex := text{[at + 2 .. Minimum(at + 5, Length(text))]};
      if Length(hex) < 4 or not IsSubset("0123456789ABCDEFabcdef", hex) then
        return SCHREIER.Malformed(cursor);
      fi;
      # The daemon escapes control characters only, and sends the rest as UTF-8.
      Add(out, CharInt(Minimum(IntHexString(hex), 255)));
      at := at + 6;
    elif text[at + 1] in "\"\\/bfnrt" then
      Add(out, "\"\\/\b\014\n\r\t"[Position("\"\\/bfnrt", text[at + 1])]);
      at := at + 2;
    else
      return SCHREIER.Malformed(cursor);
    fi;
  od;
  if not IsBound(text[at]) or text[at] <> '"' then
    return SCHREIER.Malformed(cursor);
  fi;
  cursor.at := at + 1;
  return out;
end;

SCHREIER.ReadString := function(cursor)
  local close, content;
  close := Position(cursor.text, '"', cursor.at);
  if close = fail then
    return SCHREIER.Malformed(cursor);
  elif close = cursor.at + 1 then
    content := "";
  else
    content := cursor.text{[cursor.at + 1 .. close - 1]};
    if Position(content, '\\') <> fail then
      return SCHREIER.ReadEscapedString(cursor);
    fi;
  fi;
  cursor.at := close + 1;
  return content;
end;

# A number, true, false, or null (as fail).
SCHREIER.ReadAtom := function(cursor)
  local first, word, number;
  first := cursor.at;
  while IsBound(cursor.text[cursor.at]) and not cursor.text[cursor.at] in ",]} \r\n" do
    cursor.at := cursor.at + 1;
  od;
  word := cursor.text{[first .. cursor.at - 1]};
  if word = "true" or word = "false" then
    return word = "true";
  elif word = "null" then
    return fail;
  elif not IsEmpty(word) then
    number := Int(word);
    if number = fail and IsSubset("+-.0123456789Ee", word) then
      number := Float(word);
    fi;
    if number <> fail then
      return number;
    fi;
  fi;
  return SCHREIER.Malformed(cursor);
end;

# Calls <readItem> for each item up to the bracket <close>.
SCHREIER.ReadItems := function(cursor, close, readItem)
  local next;
  cursor.at := cursor.at + 1;
  if SCHREIER.Peek(cursor) = close then
    cursor.at := cursor.at + 1;
    return;
  fi;
  repeat
    readItem();
    next := SCHREIER.Peek(cursor);
    cursor.at := cursor.at + 1;
  until next <> ',';
  if next <> close then
    SCHREIER.Malformed(cursor);
  fi;
end;

# Lists of points are long and lists of blocks are many, so the kernel splits them. The next two
# readers take nonzero integers only, and return fail for anything else, with the cursor unmoved.
# INT_STRING reads an empty string as 0.

SCHREIER.ReadPoints := function(cursor)
  local close, points;
  close := Position(cursor.text, ']', cursor.at);
  if close = fail then
    return fail;
  fi;
  points := List(SplitString(cursor.text{[cursor.at + 1 .. close - 1]}, ","), INT_STRING);
  if fail in points or 0 in points then
    return fail;
  fi;
  cursor.at := close + 1;
  return points;
end;

SCHREIER.ReadListsOfPoints := function(cursor)
  local close, inside, points, lists, first, stop, starts;
  close := POSITION_SUBSTRING(cursor.text, "]]", cursor.at);
  if close = fail then
    return fail;
  fi;
  inside := cursor.text{[cursor.at + 1 .. close]};
  Add(inside, ',');
  # The empty string in each "]," gives a 0 that ends a list.
  points := List(SplitString(inside, ",]", "["), INT_STRING);
  lists := [];
  first := 1;
  for stop in Positions(points, 0) do
    Add(lists, points{[first .. stop - 1]});
    first := stop + 1;
  od;
  starts := Positions(inside, '[');
  if fail in points or [] in lists or Length(lists) <> Length(starts)
      or ForAny(inside{starts{[2 .. Length(starts)]} - 2}, char -> char <> ']') then
    return fail;
  fi;
  cursor.at := close + 2;
  return lists;
end;

SCHREIER.StartsNumber := {text, at} -> IsBound(text[at]) and text[at] in "123456789-";

SCHREIER.ReadList := function(cursor)
  local list;
  list := fail;
  if SCHREIER.StartsNumber(cursor.text, cursor.at + 1) then
    list := SCHREIER.ReadPoints(cursor);
  elif SCHREIER.StartsNumber(cursor.text, cursor.at + 2) and cursor.text[cursor.at + 1] = '[' then
    list := SCHREIER.ReadListsOfPoints(cursor);
  fi;
  if list <> fail then
    return list;
  fi;
  list := [];
  SCHREIER.ReadItems(cursor, ']', function()
    Add(list, SCHREIER.ReadValue(cursor));
  end);
  return list;
end;

SCHREIER.ReadRecord := function(cursor)
  local record;
  record := rec();
  SCHREIER.ReadItems(cursor, '}', function()
    local name;
    name := SCHREIER.ReadValue(cursor);
    if IsStringRep(name) and Length(name) < 1000 and SCHREIER.Peek(cursor) = ':' then
      cursor.at := cursor.at + 1;
      record.(name) := SCHREIER.ReadValue(cursor);
    else
      SCHREIER.Malformed(cursor);
    fi;
  end);
  return record;
end;

SCHREIER.ReadValue := function(cursor)
  local next;
  next := SCHREIER.Peek(cursor);
  if next = '"' then
    return SCHREIER.ReadString(cursor);
  elif next = '{' then
    return SCHREIER.ReadRecord(cursor);
  elif next = '[' then
    return SCHREIER.ReadList(cursor);
  fi;
  return SCHREIER.ReadAtom(cursor);
end;

# The JSON object that <line> holds, as a record, or fail if it holds anything else.
SCHREIER.ParseMessage := function(line)
  local cursor, value;
  cursor := rec(text := line, at := 1, bad := false);
  value := SCHREIER.ReadValue(cursor);
  if cursor.bad or SCHREIER.Peek(cursor) <> fail or not IsRecord(value) then
    return fail;
  fi;
  return value;
end;
