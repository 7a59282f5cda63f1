"""SELECT and its aggregates."""

from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec_interp import Table
from spec_interp.api.catalog import Catalog
from spec_interp.generators.expressions import expression
from spec_interp.generators.vocabulary import Kind
from spec_interp.model.values import EMPTY, members, order_key, set_of
from tests.laws.helpers import SMALL, START, after_start, bag, examples, result, written

SAFE = replace(SMALL, failures=False, construct=False, walks=False, tables=False)


def items(*kinds):
    return written(lambda s: [expression(after_start(s), kind, 1) for kind in kinds], SAFE)


@pytest.mark.rules("tables.order", "tables.distinct", "tables.window", "tables.select")
@examples(0.4)
@given(items(Kind.LITERALS, Kind.ANY), st.integers(0, 2), st.integers(0, 3))
def test_sort_then_drop_duplicates_then_cut(witness, case, offset, limit):
    """ORDER BY only permutes rows, DISTINCT keeps each once, and OFFSET and LIMIT take a slice."""
    catalog, (a, b) = case
    body = f"{a} AS a, {b} AS b {START}"
    rows = result(f"SELECT {body} ORDER BY b DESC", catalog).cells
    assert Counter(rows) == bag(f"SELECT {body}", catalog)
    keys = [order_key(b) for _, b in rows]
    assert keys == sorted(keys, reverse=True)
    cut = result(f"SELECT DISTINCT {body} ORDER BY b DESC LIMIT {limit} OFFSET {offset}", catalog)
    assert list(cut.cells) == list(dict.fromkeys(rows))[offset:][:limit]
    witness(cut.cells and len(set(rows)) < len(rows))


@pytest.mark.rules(
    "tables.groups", "aggregates.count", "aggregates.sum", "aggregates.avg", "aggregates.min-max"
)
@examples(0.4)
@given(items(Kind.LITERALS, Kind.NUMBER))
def test_aggregates_summarise_the_plain_rows(witness, case):
    """Each group's aggregates are those of its rows in the ungrouped table, added exactly."""
    catalog, (key, number) = case
    groups = defaultdict(list)
    for k, n in result(f"SELECT {key}, {number} {START}", catalog).cells:
        groups[k].append(n)

    def summary(group):
        present = [n for value in group for n in members(value)]
        if not present:
            return len(group), 0, EMPTY, EMPTY, EMPTY, EMPTY
        total = sum(map(Fraction, present))
        mean = float(total / len(present))
        return len(group), len(present), float(total), mean, min(present), max(present)

    calls = ", ".join(f"{name}({number})" for name in ("COUNT", "SUM", "AVG", "MIN", "MAX"))
    expected = Counter((k, *summary(group)) for k, group in groups.items())
    assert bag(f"SELECT {key}, COUNT(*), {calls} {START}", catalog) == expected
    assert bag(f"SELECT k, COUNT(*), {calls} {START} GROUP BY {key} AS k", catalog) == expected
    witness(len(groups) > 1 and any(len(set(group)) > 1 for group in groups.values()))


# So few atoms that a value often recurs, alone and inside another.
ATOMS = st.integers(1, 2)
LISTS = st.lists(ATOMS | st.tuples(ATOMS), max_size=2).map(tuple)
SINGLES = ATOMS | LISTS
VALUES = SINGLES | st.lists(SINGLES, max_size=2).map(set_of)
ROWS = st.lists(VALUES, max_size=3)


def is_true(condition, **columns):
    """Each name in braces stands for a subquery with those values for its rows."""
    tables = {t: Table(("v",), tuple((v,) for v in rows)) for t, rows in columns.items()}
    text = condition.format_map({t: f"(SELECT v FROM {t})" for t in tables})
    return bool(result(f"SELECT {text}", Catalog({}, tables)).cells[0][0])


@pytest.mark.rules("operators.in", "expressions.scalar")
@examples(1)
@given(SINGLES, ROWS)
def test_in_is_monotone_in_the_rows_of_a_subquery(witness, u, rows):
    """A value is IN a subquery exactly if it is IN one of its rows, so more rows lose no match."""
    for sought in u, *(s for row in rows[:1] for s in members(row)):
        alone = [is_true("{a} IN {b}", a=[sought], b=[row]) for row in rows]
        assert is_true("{a} IN {b}", a=[sought], b=rows) == any(alone)
        witness(
            any(alone) and not all(alone) and isinstance(sought, tuple), rows and not any(alone)
        )


@pytest.mark.rules("operators.subset", "operators.in", "expressions.scalar")
@examples(1)
@given(ROWS, ROWS, ROWS)
def test_subset_is_monotone_in_the_rows_of_a_subquery(witness, left, right, more):
    """SUBSET holds row by row on its left, survives more rows on its right, and follows from IN."""
    whole = is_true("{a} SUBSET {b}", a=left, b=right)
    assert whole == all(is_true("{a} SUBSET {b}", a=[row], b=right) for row in left)
    assert whole <= is_true("{a} SUBSET {b}", a=left, b=right + more)
    assert whole >= is_true("{a} IN {b}", a=left, b=right)
    assert is_true("{a} SUBSET {b}", a=left, b=left + more)
    witness(whole and left and more, not whole)
