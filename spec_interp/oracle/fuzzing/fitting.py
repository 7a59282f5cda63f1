"""Finding out what an engine answers, so that a run can keep to that.

Only a refusal counts against a feature. A wrong answer or a crash is what the run is looking for.
All of it is learnt before the run, so that a seed's query does not depend on the other seeds.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

from spec_interp.generators.features.detection import of_result
from spec_interp.generators.features.sets import VALID, Features, in_order, without
from spec_interp.generators.samples import Sample
from spec_interp.oracle.engine import Engine, Unsupported
from spec_interp.oracle.fuzzing.plan import Plan
from spec_interp.oracle.fuzzing.probes import data_probes, query_probes
from spec_interp.oracle.fuzzing.trials import hangs
from spec_interp.oracle.refusals import Evidence
from spec_interp.oracle.traits import traits

_ROUNDS, _QUERIES = 15, 60  # of random queries, to learn what the probes do not show
_FEW = 3  # refusals in a round that leave nothing worth learning
_HANGS = 8  # each costs the whole timeout


class Fit(NamedTuple):
    plan: Plan
    answered: Features  # the features of the queries that were not refused


class _TooSlow(Exception):
    pass


def fit(engine: Engine) -> Fit:
    fitter = _Fitter(engine)
    with suppress(_TooSlow):
        fitter.probe()
        if fitter.answered:
            fitter.rehearse()
    # Of an engine that answers nothing, the run had best show the reasons.
    return Fit(fitter.plan if fitter.answered else Plan(), frozenset(fitter.answered))


class _Fitter:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._hangs = engine, 0
        self.answered: set[str] = set()
        self._evaluated: set[str] = set()  # those that it has surely had to deal with
        self.plan = Plan()
        self._evidence = Evidence()

    def probe(self) -> None:
        names = in_order(VALID)
        refused = {name: self._refused(query_probes(name)) for name in names}
        unloaded = {name: self._refused(data_probes(name)) for name in names}
        features = data = VALID
        for name in names:
            # A probe says nothing of its own feature if it also has one that is known to lack.
            in_query, in_data = (
                any(probe.features <= features for probe in probes[name])
                for probes in (refused, unloaded)
            )
            if (in_query and name not in self._evaluated) or (
                in_data and name not in self.answered
            ):
                features = without(features, [name])
            elif in_data:
                data = without(data, [name])
        self.plan = Plan(features=features, data_features=data)

    def rehearse(self) -> None:
        rng = Random("rehearsal")
        for _ in range(_ROUNDS):
            samples = (self.plan.sample(rng, *self.plan.data(rng)) for _ in range(_QUERIES))
            news = [self._is_news(sample) for sample in samples if sample]
            if sum(news) <= _FEW:
                return
            self.plan = replace(self.plan, avoided=self._evidence.causes())

    def _refused(self, probes: Iterable[Sample]) -> list[Sample]:
        """Those that are refused, or none if one settles that the engine has the feature."""
        refused = []
        for probe in probes:
            if self._refuses(probe):
                refused.append(probe)
            elif _is_telling(probe) or not refused:
                return []
        return refused

    def _is_news(self, sample: Sample) -> bool:
        """Whether it is refused, though it has no cause that is known."""
        if not sample.features <= VALID or not self._refuses(sample):  # invalid if too large
            return False
        self._evidence.add(found := traits(sample), refused=True)
        return not self.plan.avoids(found)

    def _refuses(self, sample: Sample) -> bool:
        answer = self._engine.run(sample.text, sample.catalog)
        if isinstance(answer, Unsupported):
            return True
        self.answered |= sample.features
        if _is_telling(sample):
            self._evaluated |= sample.query_features | of_result(sample.result)
            self._evidence.add(traits(sample), refused=False)
        self._hangs += hangs(answer)
        if self._hangs >= _HANGS:
            raise _TooSlow
        return False


def _is_telling(sample: Sample) -> bool:
    """With no binding to evaluate it on, an engine may never meet what it would refuse."""
    return sample.non_empty or sample.fails
