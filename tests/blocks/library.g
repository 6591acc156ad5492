# Prints one JSON line for each group: name, generators, primitivity and the proper blocks through 1.
# Transitive groups are complete up to the degree `whole`, and a seeded sample beyond.

if LoadPackage("transgrp") <> true or LoadPackage("primgrp") <> true then
    Error("the packages transgrp and primgrp are needed");
fi;
SetPrintFormattingStatus("*stdout*", false);
source := RandomSource(IsMersenneTwister, 1);

describe := function(name, group, degree)
    local renaming, generators;
    renaming := Random(source, SymmetricGroup(degree));
    generators := OnTuples(GeneratorsOfGroup(group), renaming);
    Print("[\"", name, "\",", List(generators, g -> ListPerm(g, degree) - 1), ",");
    group := Group(generators);
    Print(IsPrimitive(group, [1 .. degree]), ",[",
        JoinStringsWithSeparator(
            List(AllBlocks(group), block -> Concatenation(
                "[", JoinStringsWithSeparator(Set(block) - 1), "]"))),
        "]]\n");
end;

numbers := function(count, all)
    if all then
        return [1 .. count];
    fi;
    return Set([1 .. 30], i -> Random(source, 1, count));
end;

for degree in [2 .. 30] do
    for number in numbers(NrTransitiveGroups(degree), degree <= whole) do
        describe(Concatenation("TransitiveGroup", String([degree, number])),
            TransitiveGroup(degree, number), degree);
    od;
od;
for degree in [31 .. 100] do
    number := Random(source, 1, NrPrimitiveGroups(degree));
    describe(Concatenation("PrimitiveGroup", String([degree, number])),
        PrimitiveGroup(degree, number), degree);
od;
QuitGap(0);
