"""Random expressions over the vocabulary, as text, so that a failure can be pasted into the prompt."""

from fractions import Fraction

from hypothesis import strategies as st

OPERATORS = ["", "", "", "*2", "/2", "/3", "*1.5", "*<1 2>", "(3,8)", "(<2 3>,4,1)", "@2", "!2"]
CHANGES = ["rev", "fast(2)", "slow(2)", "speed(2)", "add(n(7))", "late(1/8)", "ply(2)", "chop(2)", "iter_(2)"]

# `{f}` stands for a transform.
STEADY = """
fast(3/2) fast("1 2") fast(-1) slow("<1 2>") slow(4/3) rev() palindrome() early(1/3) late("<0 0.25>") iter(3)
iter_back(2) every(3,{f}) every("<2 3>",{f}) every(3,{f},offset=1) when("t f",{f}) when_mod(3,1,{f})
when_mod(3/2,1/2,{f}) within(0,1/2,{f}) inside(2,{f}) outside(2,{f}) off(1/8,{f}) superimpose({f}) jux({f})
chunk(3,{f}) chunk_back(2,{f}) fix({f},n(1)) echo_with(2,1/8,{f}) ply_with(2,{f}) pick_f("<0 1>",{f},{f}) soak(2,{f})
ply("1 3") ply(3/2) chop(3) gap(2) striate(2) slice(4,"0 [3 1]") splice(4,"0 3/2") bite(4,"3 [1 0]") chew(2,"1 0 1")
loop_at(2) hurry("<1 2>") euclid(3,8,1) struct("t ~ t/2") mask("<1 [0 1]>") segment(3) linger(1/4) linger(-1/2)
trunc(3/4) zoom(1/4,3/4) zoom(1/2,3/2) compress(1/4,3/4) fast_gap(2) swing(2) rot(1) rot("<0 -1>") brak() press()
echo(2,1/8,0.5) loop_first() repeat_cycles(2) ribbon(1,3/2) spin(2) arp("updown") rolled() reset("t ~ t")
restart("t/3") stretch() mono() pan(sine) pan(tri.slow(3)) gain("1 <0.5 0.8>") add(n("0 1"),structure="both")
set(n("4 5 8"),structure="right") ply(saw.range(1,3)) late(square/8) fast(square+1) substruct("t t")
fast_squeeze("1 2") beat("0,3",8) space_out(1,1/2) ghost() within_zoomed(0,1/2,{f}) spreadf({f},rev)
offadd(1/8,n(7)) jux4({f}) jux_each({f},rev) contrast_range({f},rev,n(0),n(1)) add(n("0 <1 2>"),structure="squeeze")
scale_with("<major minor>",raise_degree(1)) snowball(3,stack,{f})
"""
CHANCY = """
degrade() sometimes({f}) some_cycles({f}) shuffle(3) scramble(2) pan(rand) n(irand(4)) stripe(2) randslice(4)
ply(choose(1,2)) degrade_by(sine) late(rand/16) when(brand,{f}) fade_in(3) degrade_over_by(2,0.3)
"""


def calls_in(listing):
    return [call + ")" for call in listing.replace("\n", " ").strip().removesuffix(")").split(") ")]


def notation(words, operators=OPERATORS):
    def sequence(steps):
        return st.lists(st.tuples(steps, st.sampled_from(operators)).map("".join), min_size=1, max_size=3).map(" ".join)

    def group(steps):
        forms = st.sampled_from(["[{}]", "<{}>", "[{}, {}]", "{{{}, {}}}", "[{{{}}}%3]"])
        return st.builds(str.format, forms, sequence(steps), sequence(steps))

    return sequence(st.recursive(st.sampled_from([*words, "~"]), group, max_leaves=3))


def expressions(*, chance):
    calls = st.sampled_from(calls_in(STEADY) + (calls_in(CHANCY) * 2 if chance else []))
    filled = st.builds(lambda call, change: "." + call.replace("{f}", change), calls, st.sampled_from(CHANGES))
    operators = [*OPERATORS, "?"] if chance else OPERATORS
    return st.builds(
        's("{}").n("{}"){}'.format,
        notation(["bd", "sn"], operators),
        notation(["0", "1", "c'min"], operators),
        st.lists(filled, max_size=3).map("".join),
    )


times = st.builds(Fraction, st.integers(-40, 40), st.sampled_from([1, 2, 3, 7, 8]))
factors = st.builds(Fraction, st.integers(1, 7), st.integers(1, 5))
