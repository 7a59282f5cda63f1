"""Evaluating under hints, and changing them one at a time to get nearer to a claim.

Hints only pick among a question's own options, so whatever they say, the evaluation is allowed.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import chain, islice, pairwise
from random import Random
from typing import Any, TypeAlias

from spec_interp.model.graph import Graph
from spec_interp.model.result import Failure, Result
from spec_interp.model.table import Table
from spec_interp.model.values import Value, floats_in
from spec_interp.planner.indexes import Lazy
from spec_interp.rules.domains import Walk
from spec_interp.rules.paths import Product, least_cost
from spec_interp.syntax import core
from spec_interp.verdict.choices import Chooser, Question
from spec_interp.verdict.comparison.terms import Blur, leaves
from spec_interp.verdict.judging import Evaluation, Judge
from spec_interp.verdict.scripts import views_of
from spec_interp.verdict.search.claims import facts
from spec_interp.verdict.search.conditional.graphs import KINDS, entries
from spec_interp.verdict.search.conditions import Variables
from spec_interp.verdict.search.reading import readings
from spec_interp.verdict.search.sightings import Outline
from spec_interp.verdict.search.tied_walks import TiedWalks

# The answers to give at each place. A new identifier's place is the reference's spelling of it.
Hints: TypeAlias = Mapping[Hashable, Sequence[Any]]

_OPTIONS = 200  # of one question, that are looked at for a change


class Guess(Chooser):
    """Where it has no hint, it answers as the reference does."""

    def __init__(self, judge: Judge, hints: Hints) -> None:
        super().__init__(judge.final, judge.ctx, judge.budget)
        self._judge, self._hints, self._readings = judge, hints, readings(judge.script)
        self._tied = Lazy[Product, TiedWalks](lambda over: TiedWalks(over, Variables(judge.budget)))
        self.questions: list[Question] = []
        self.spellings: dict[str, str] = {}
        self._spelled: set[str] = set()

    def answer(self, key: Hashable, question: Question) -> Sequence[Any]:
        self.questions.append(question)
        site, first, found = question.place[0], question.first, []
        wanted = Counter(self._trait(site, hint) for hint in self._hints.get(question.place, ()))
        for option in islice(question.options(), 50 * _OPTIONS) if wanted else ():
            if wanted[trait := self._trait(site, option)] > 0:
                wanted[trait] -= 1
                found.append(option)
            if len(found) == len(first) or not wanted.total():
                break
        return [*found, *(option for option in first if option not in found)][: len(first)]

    def tied(self, alpha: core.PathPattern, product: Product, first: list[Walk]) -> Iterator[Walk]:
        reading, tied, seen = self._readings[alpha], self._tied[product], set()
        hints = self._hints.get((alpha, first[0].nodes[0], first[0].nodes[-1]), ())
        near = [Outline(w.nodes, w.edges if reading.whole else None) for w in hints]
        hinted = tied.like(first, reading, lambda walk: any(o.starts_with(walk) for o in near))
        for _, walk in chain(hinted if near else (), tied.like(first, reading)):
            if walk.edges not in seen:
                seen.add(walk.edges)
                cost = least_cost(product, walk.sequence) if views_of(alpha.regex) else None
                yield walk._replace(cost=cost or walk.cost)  # of two equal costs, the integer

    def identifier(self, fresh: str, key: Value) -> str:
        if self._judge.spelled and fresh not in self.spellings:
            spelling = str(self._hints.get(fresh, [fresh])[0])
            is_loaded = self._judge.existing.has
            while spelling in self._spelled or any(is_loaded(kind, spelling) for kind in KINDS):
                spelling += "'"
            self.spellings[fresh] = spelling
            self._spelled.add(spelling)
        return self.spellings.get(fresh, fresh)

    def _trait(self, site: core.Core, option: Any) -> Hashable:
        if isinstance(site, core.PathPattern):
            return self._readings[site].of(option)
        if isinstance(site, core.PathView):
            return option.edges  # type: ignore[no-any-return]
        return option[1].cells, floats_in(option[1].cells)


def gives(judge: Judge, claimed: Result, hints: Hints) -> bool:
    return climbs_to(judge, claimed, hints, 1 + bool(judge.spelled))


def agrees(judge: Judge, ours: Evaluation, guess: Guess, claimed: Result) -> bool:
    if isinstance(claimed, Failure):
        return bool(judge.applies(claimed.code, ours.result, guess))
    return not judge.difference(ours, claimed)


def climbs_to(judge: Judge, claimed: Result, hints: Hints, tries: int) -> bool:
    """Local search: a change stays unless it takes the result further from the claim."""
    rng, best, wanted = Random(tries), None, cache(partial(_features, judge, claimed))
    loaded = [o for g in judge.catalog.graphs.values() for kind in KINDS for o in g.of(kind)]
    changed = hints
    for turn in range(tries):
        evaluation = judge.evaluate(guess := Guess(judge, changed))
        if agrees(judge, evaluation, guess, claimed):
            return True
        if turn == tries - 1:
            break
        found = _features(judge, evaluation.result)
        distance = (found - wanted()).total() + (wanted() - found).total()
        if best is None or distance <= best:
            best, hints = distance, changed
            open_places: list[Question | str] = [*guess.questions, *guess.spellings]
        change: dict[Hashable, Sequence[Any]] = {}
        if guess.spellings and turn % 8 == 0 and isinstance(claimed, Table):
            change = _in_claimed_order(judge, guess, evaluation, claimed)
        while open_places and not (change and (turn == 0 or rng.random() < 0.6)):
            place = open_places[n := rng.randrange(len(open_places))]
            if isinstance(place, str):
                after = rng.choice(["", "", "~", rng.choice(loaded or [""])])
                change[place] = [f"{after}!{rng.random()}"]
            elif len(options := list(islice(place.options(), _OPTIONS))) > len(place.first):
                change[place.place] = rng.sample(options, len(place.first))
            else:
                del open_places[n]
        if not change:
            break
        changed = {**hints, **change}
    return False


def _in_claimed_order(
    judge: Judge, guess: Guess, ours: Evaluation, claimed: Table
) -> dict[Hashable, Sequence[Any]]:
    """Spellings under which new objects sort as they do in the claim's rows and lists."""

    def key(value: Value) -> Hashable:
        return frozenset(Counter(map(Blur((), 0).key, leaves(judge.existing.term(value)))).items())

    unused, in_turn = defaultdict(list), list[tuple[Value, bool]]()
    for row in (row for tie in ours.ties for row in tie.rows):
        unused[key(row.cells)].append(row)
    descending = [down for _, down in getattr(judge.final, "order", ())]
    for cells in claimed.cells:
        for row in [same.pop()] if (same := unused[key(cells)]) else ():
            in_turn += zip(row.keys, descending, strict=True)
            for cell, theirs in zip(row.cells, cells, strict=True):
                if isinstance(cell, tuple) and isinstance(theirs, tuple):
                    places = {key(member): n for n, member in enumerate(theirs)}
                    members = sorted(cell, key=lambda member: places.get(key(member), 0))
                    in_turn += [(member, False) for member in members]
    fresh = {spelling: name for name, spelling in guess.spellings.items()}
    ids = [(getattr(o, "id", ""), down) for value, down in in_turn for o in leaves(value)]
    spellings: dict[Hashable, Sequence[Any]] = {}
    for n, (o, down) in enumerate(ids):
        if o in fresh:
            spellings.setdefault(fresh[o], [f"~{len(ids) - n:09}" if down else f"!{n:09}"])
    return spellings


def _features(judge: Judge, result: Result) -> Counter[Hashable]:
    """Many small pieces of a result: one that is nearly right shares most with the claim."""
    existing, key = judge.existing, Blur((), 0).key
    match result:
        case Graph():
            said = (facts(existing, *entry) for _, entry in entries(result))
            return Counter(map(key, chain.from_iterable(said)))
        case Table():
            rows = [existing.term(row) for row in result.cells]
            pieces = [(i, x) for row in rows for i, cell in enumerate(row) for x in leaves(cell)]
            in_order = pairwise(rows) if getattr(judge.final, "order", ()) else ()
            return Counter(map(key, [*rows, *pieces, *in_order]))
    return Counter({result.code: 1000})
