"""Colour refinement on two graphs at once."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import TypeAlias

Arcs: TypeAlias = Sequence[Sequence[tuple[int, int]]]  # for each vertex: label and neighbour


class Partition:
    """Vertices by colour. Those below `border` are ours, the others claimed.

    A class with more of one side than of the other proves that there is no isomorphism.
    """

    def __init__(self, colours: Mapping[int, Hashable], arcs: Arcs, border: int) -> None:
        self._arcs, self._border = arcs, border
        numbers: dict[Hashable, int] = {}
        self.colour = {v: numbers.setdefault(c, len(numbers)) for v, c in colours.items()}
        self.classes: list[set[int]] = [set() for _ in numbers]
        for v, c in self.colour.items():
            self.classes[c].add(v)
        self._parents = list(range(len(numbers)))
        self.work = 0

    def sides(self, vertices: Iterable[int]) -> tuple[list[int], list[int]]:
        ordered = sorted(vertices)
        return [v for v in ordered if v < self._border], [v for v in ordered if v >= self._border]

    def start(self) -> bool:
        every = range(len(self.classes))
        return all(map(self._balanced, self.classes)) and self._refine(set(every))

    def individualise(self, pairs: Iterable[tuple[int, int]]) -> bool:
        """Give each pair a colour of its own, and refine."""
        return self._refine({self._split_off(pair) for pair in pairs})

    def undo(self, count: int) -> None:
        """Go back to when there were this many colours."""
        while len(self.classes) > count:
            members, parent = self.classes.pop(), self._parents.pop()
            self.classes[parent] |= members
            self.colour.update(dict.fromkeys(members, parent))

    def components(self) -> list[list[int]]:
        """Connected parts, without the vertices that have found their partner."""
        unseen = {v for v, c in self.colour.items() if len(self.classes[c]) > 2}
        found = []
        for start in sorted(unseen):
            if start in unseen:
                unseen.remove(start)
                found.append([start])
                for v in found[-1]:
                    near = {u for _, u in self._arcs[v] if u in unseen}
                    unseen -= near
                    found[-1] += near
        self.work += len(self.colour)
        return found

    def _refine(self, pending: set[int]) -> bool:
        """Hopcroft's way: of the parts of a class that has been used, the largest need not be."""
        while pending:
            labels = defaultdict(list)
            for v in self.classes[pending.pop()]:
                self.work += 1 + len(self._arcs[v])
                for label, u in self._arcs[v]:
                    if u in self.colour:
                        labels[u].append(label)
            parts: dict[int, dict[Hashable, list[int]]] = defaultdict(dict)
            for u, seen in labels.items():
                parts[self.colour[u]].setdefault(tuple(sorted(seen)), []).append(u)
            for colour, by_labels in parts.items():
                touched = sorted(by_labels.values(), key=len)
                if not all(map(self._balanced, touched)):
                    return False
                if sum(map(len, touched)) == len(self.classes[colour]):
                    touched.pop()
                colours = [colour, *map(self._split_off, touched)]
                if colour not in pending:
                    colours.remove(max(colours, key=lambda c: len(self.classes[c])))
                pending.update(colours)
        return True

    def _split_off(self, vertices: Collection[int]) -> int:
        parent, colour = self.colour[next(iter(vertices))], len(self.classes)
        self.classes[parent].difference_update(vertices)
        self.classes.append(set(vertices))
        self._parents.append(parent)
        self.colour.update(dict.fromkeys(vertices, colour))
        return colour

    def _balanced(self, vertices: Collection[int]) -> bool:
        return 2 * sum(v < self._border for v in vertices) == len(vertices)
