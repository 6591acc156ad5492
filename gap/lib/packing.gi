# Permutations and orders in their wire forms.
#
# A loop written in GAP costs tens of nanoseconds a point and a kernel list operation about
# one, so a dense permutation is handled by whole-list operations only.

SCHREIER.Alphabet := "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

# digitTables[k][p] is the k-th base-64 digit of p - 1.
SCHREIER.digitTables := [];

SCHREIER.DigitTable := function(k, degree)
  local table, run, digit, piece;
  if IsBound(SCHREIER.digitTables[k]) and Length(SCHREIER.digitTables[k]) >= degree then
    return SCHREIER.digitTables[k];
  fi;
  table := EmptyString(2 * degree);
  run := 64 ^ (k - 1);
  for digit in [1 .. Minimum(64, QuoInt(degree, run) + 1)] do
    piece := SCHREIER.Alphabet{[digit]};
    while Length(piece) < run do
      Append(piece, piece);
    od;
    Append(table, piece);
  od;
  while Length(table) < degree do
    Append(table, table);
  od;
  SCHREIER.digitTables[k] := table;
  return table;
end;

SCHREIER.SupportSize := perm -> DistancePerms(perm, ());

SCHREIER.PlaneCount := degree -> LogInt(Maximum(1, degree - 1), 64) + 1;

# About the length of the permutations among <params> once packed. A string that has this room
# from the start is not copied again and again.
SCHREIER.PackedLength := function(params)
  local perms;
  perms := [];
  if IsBound(params.generators) then
    perms := params.generators;
  elif IsBound(params.permutation) then
    perms := [params.permutation];
  fi;
  return Sum(perms, function(perm)
    local degree;
    degree := LargestMovedPoint(perm);
    return 40 + SCHREIER.PlaneCount(degree) * Minimum(degree, 32 * SCHREIER.SupportSize(perm));
  end);
end;

SCHREIER.AppendCycles := function(out, perm)
  local moved, seen, start, point;
  # For a transformation, unlike a permutation, the kernel finds the moved points.
  moved := MovedPoints(AsTransformation(perm));
  seen := BlistList([1 .. Last(moved)], []);
  for start in moved do
    if not seen[start] then
      Add(out, '(');
      point := start;
      repeat
        seen[point] := true;
        Append(out, String(point));
        Add(out, ',');
        point := point ^ perm;
      until point = start;
      out[Length(out)] := ')';
    fi;
  od;
end;

# Appends <perm> as JSON: cycles if it is sparse, else digit planes.
SCHREIER.AppendPerm := function(out, perm)
  local degree, images, k;
  degree := LargestMovedPoint(perm);
  if degree = 0 then
    Append(out, "[]");
  elif 32 * SCHREIER.SupportSize(perm) < degree then
    Add(out, '"');
    SCHREIER.AppendCycles(out, perm);
    Add(out, '"');
  else
    images := ListPerm(perm);
    Append(out, "{\"planes\":[");
    for k in [1 .. SCHREIER.PlaneCount(degree)] do
      if k > 1 then
        Add(out, ',');
      fi;
      Add(out, '"');
      Append(out, SCHREIER.DigitTable(k, degree){images});
      Add(out, '"');
    od;
    Append(out, "]}");
  fi;
end;

# Maps each character of the alphabet to its value, for TranslateString.
SCHREIER.DigitValues := List([0 .. 255], function(code)
  local position;
  position := Position(SCHREIER.Alphabet, CharInt(code));
  if position = fail then
    return CharInt(255);
  fi;
  return CharInt(position - 1);
end);
ConvertToStringRep(SCHREIER.DigitValues);

SCHREIER.PermFromPlanes := function(planes)
  local images, k, digits;
  if IsEmpty(planes) or IsEmpty(planes[1]) then
    return ();
  fi;
  images := ListWithIdenticalEntries(Length(planes[1]), 1);
  for k in [1 .. Length(planes)] do
    digits := ShallowCopy(planes[k]);
    TranslateString(digits, SCHREIER.DigitValues);
    AddRowVector(images, INTLIST_STRING(digits, 1), 64 ^ (k - 1));
  od;
  return PermList(images);
end;

SCHREIER.PermFromCycles := function(text)
  local from, to, cycle, points;
  from := [];
  to := [];
  for cycle in SplitString(text, "", "()") do
    points := List(SplitString(cycle, ","), Int);
    Append(from, points);
    Add(points, Remove(points, 1));
    Append(to, points);
  od;
  if IsEmpty(from) then
    return ();
  fi;
  points := PlainListCopy([1 .. MaximumList(from)]);
  points{from} := to;
  return PermList(points);
end;

# The permutation that a parsed JSON value stands for, in any of the three forms.
SCHREIER.Unpack := function(value)
  local perm;
  if IsRecord(value) then
    perm := SCHREIER.PermFromPlanes(value.planes);
  elif IsStringRep(value) then
    perm := SCHREIER.PermFromCycles(value);
  else
    perm := PermList(value);
  fi;
  if perm = fail then
    ErrorNoReturn("Schreier: the daemon sent a list that is not a permutation");
  fi;
  return perm;
end;

# Int(string) is quadratic in the length, and an order can have a million digits.
SCHREIER.IntFromDecimal := function(digits)
  local powers, value;
  if Length(digits) <= 512 then
    return Int(digits);
  fi;
  powers := [10 ^ 512];
  while 512 * 2 ^ Length(powers) < Length(digits) do
    Add(powers, Last(powers) ^ 2);
  od;
  # The value of digits{[first .. last]}, which are at most 512 * 2^level.
  value := function(first, last, level)
    local cut;
    if level = 0 then
      return Int(digits{[first .. last]});
    fi;
    cut := last - 512 * 2 ^ (level - 1);
    if cut < first then
      return value(first, last, level - 1);
    fi;
    return value(first, cut, level - 1) * powers[level] + value(cut + 1, last, level - 1);
  end;
  return value(1, Length(digits), Length(powers));
end;
