"""Checkpoints, and the helpers that place them."""

from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spec_interp.model import deadline
from spec_interp.model.deadline import checked, checked_sorted, checkpoint, watching
from spec_interp.model.errors import GCoreError

LATE = GCoreError("limit", "late")


def test_an_error_passes_every_handler_inside_the_block_that_set_the_limit():
    with pytest.raises(GCoreError, match="late"), watching(lambda: LATE):
        try:
            with watching(lambda: GCoreError("limit", "inner")):
                checkpoint()
        except Exception:
            pytest.fail("caught too soon")
    checkpoint()


def test_an_endless_iterator_is_stopped():
    numbers = count()
    with pytest.raises(GCoreError), watching(lambda: LATE if next(numbers) > 3 else None):
        sum(checked(count()))


def test_checking_does_not_read_ahead():
    numbers = count()
    assert [next(checked(numbers)), next(numbers)] == [0, 1]


@given(st.lists(st.tuples(st.integers(0, 9), st.integers())), st.integers(1, 5))
def test_sorting_in_pieces_is_stable_sorting(pairs, run):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(deadline, "_RUN", run)
        assert checked_sorted(pairs) == sorted(pairs)
        assert checked_sorted(pairs, lambda p: p[0]) == sorted(pairs, key=lambda p: p[0])
