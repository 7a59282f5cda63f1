"""An embedded database as a G-CORE engine."""

from spec_interp.api.catalog import Catalog
from spec_interp.api.evaluation import execute
from spec_interp.api.query import parse
from spec_interp.model.errors import GCoreError, ignore
from spec_interp.oracle.engine import Answer, Crash, Unsupported
from spec_interp.oracle.engines import Execute, language, library
from spec_interp.translation import Translation, translate


class Translating:
    version = ""

    def __init__(self, name: str, known_faults: bool = False) -> None:
        self.name, self._library = name, library(name)
        self._language = language(name, known_faults)
        self._loaded: tuple[tuple[str, ...], Execute] | None = None

    def run(self, query: str, catalog: Catalog) -> Answer:
        try:
            parsed = parse(query)
            translation = translate(parsed, catalog, self._language)
            execute(parsed, catalog, on_warning=ignore)  # only to learn whether it fails
        except GCoreError as error:
            if error.code == "unsupported":
                return Unsupported(error.message)
            return Unsupported(f"cannot translate a query that fails (`{error.code}`)")
        try:
            rows = self._database(translation)(translation.query)
        except Exception as error:  # each library has exceptions of its own
            self.close()  # the fault may have spoilt the database
            return Crash(f"the engine raised {type(error).__name__}: {error}")
        try:
            return translation.result(rows)
        except ValueError as error:
            return Crash(f"the engine gave rows of the wrong type: {error}")

    def _database(self, translation: Translation) -> Execute:
        """Queries on one graph share a database."""
        if self._loaded is None or self._loaded[0] != translation.setup:
            self.close()
            run = self._library.connect()
            for statement in translation.setup:
                run(statement)
            self._loaded = translation.setup, run
        return self._loaded[1]

    def close(self) -> None:
        self._loaded = None
