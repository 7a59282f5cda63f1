"""Where in a script the language leaves something free that can reach the result."""

from collections.abc import Callable
from functools import cached_property

from spec_interp.syntax import core
from spec_interp.syntax.variables import variables
from spec_interp.verdict.leaks import leaks
from spec_interp.verdict.reading import Detail, conditions, detail, parts, patterns, views_of


class Freedom:
    def __init__(self, script: core.Script) -> None:
        self.script = script
        self.paths: dict[core.PathPattern, Detail] = {}  # those whose walks are read
        self.windows: set[core.Select] = set()  # subqueries that OFFSET or LIMIT cuts
        self.views: set[core.PathView] = set()  # those whose choice of segments matters
        self.binding_views: set[core.PathView] = set()  # … even to which bindings there are
        self.leaks = leaks(script)
        for part in parts(script):
            if isinstance(part, core.Scalar) and is_cut(part.query):
                self.windows.add(part.query)
            elif isinstance(part, core.Select | core.Construct | core.PathView):
                for alpha in patterns(part.match):
                    self._add(alpha, part)
        self.views |= self.binding_views
        self.sites: set[core.Core] = {*self.paths, *self.windows, *self.views}

    def _add(self, alpha: core.BasicPattern, query: core.Core) -> None:
        match alpha:
            case core.PathPattern():
                if read := detail(alpha, query):
                    self.paths[alpha] = read
                    self.views |= views_of(alpha.regex)
                if alpha.k > 1:  # two ways through the segments may or may not be one walk
                    self.binding_views |= views_of(alpha.regex)
            case core.AllPathsPattern() if detail(alpha, query):
                self.binding_views |= views_of(alpha.regex)
            case core.StoredPathPattern():
                self.binding_views |= views_of(alpha.regex)

    @cached_property
    def final(self) -> core.Body:
        """The query that gives the result."""
        last = self.script.statements[-1]
        match last.heads[-1:]:
            case (core.GraphClause(gid, query),) if gid == last.body:
                return query
        return last.body

    @cached_property
    def own(self) -> list[core.PathPattern]:
        """The patterns with a choice in the MATCH of the final query."""
        final = self.final
        found = patterns(final.match) if isinstance(final, core.Select | core.Construct) else []
        return [alpha for alpha in self.paths if alpha in found]

    @cached_property
    def upstream(self) -> set[core.Core]:
        """The sites and leaks that act before the final query has its bindings."""
        in_final = set(parts(self.final))
        in_views = set(parts(*(part for part in in_final if isinstance(part, core.PathView))))
        harmless = self.views - self.binding_views
        return (self.sites | self.leaks) - (in_final - in_views) - harmless

    def unsettled(self, *roots: object) -> bool:
        """Whether these pieces of the final query may vary with a choice or a spelling."""

        def directly(part: object) -> bool:
            free = not (self.sites | self.leaks).isdisjoint(parts(part))
            return free or any(detail(alpha, part) for alpha in self.own)

        return self._depends(roots, directly)

    def reads(self, alpha: core.PathPattern, *roots: object) -> bool:
        """Whether these pieces of the final query may vary with the pattern's choice."""
        return self._depends(roots, lambda part: bool(detail(alpha, part)))

    def filters(self, alpha: core.PathPattern, match: core.Match) -> bool:
        return self.reads(alpha, conditions(match))

    def _depends(self, roots: object, directly: Callable[[object], bool]) -> bool:
        """Directly, or through the final query's aliases."""
        aliases: set[str] = set()

        def depends(part: object) -> bool:
            return directly(part) or not aliases.isdisjoint(variables(part))

        if isinstance(final := self.final, core.Select):
            for alias, value in (*final.aliases, *((i.alias, i.value) for i in final.items)):
                if alias and depends(value):
                    aliases.add(alias)
        return depends(roots)


def is_cut(query: core.Select) -> bool:
    return bool(query.limit or query.offset)
