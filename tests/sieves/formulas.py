"""Random formulas, each with the plain definition of its points."""

from hypothesis import strategies as st

OPERATORS = {"|": any, "&": all, "^": lambda truths: sum(truths) % 2 == 1}


def classes(moduli):
    def atom(modulus, shift):
        return f"{modulus}@{shift}", lambda x: modulus > 0 and x % modulus == shift % modulus

    return st.builds(atom, moduli, st.integers(-5, 20))


def interval(low, size):
    return f"{low}..{low + size}", lambda x: low <= x <= low + size


def joined(operator, terms):
    text = "{" + f" {operator} ".join(text for text, _ in terms) + "}"
    return text, lambda x: OPERATORS[operator]([holds(x) for _, holds in terms])


def negated(term):
    return f"-{{{term[0]}}}", lambda x: not term[1](x)


def built_on(atoms):
    def grow(terms):
        return st.builds(joined, st.sampled_from("|&^"), st.lists(terms, min_size=2, max_size=3)) | terms.map(negated)

    return st.recursive(atoms, grow, max_leaves=6)


periodic = built_on(classes(st.integers(0, 12)))
long_period = built_on(classes(st.sampled_from([2, 8, 27, 31, 64, 101, 1024])))
bounded = built_on(classes(st.integers(0, 12)) | st.builds(interval, st.integers(-900, 900), st.integers(0, 600)))
