import pytest

from spec_interp.formats.reading import load_graph
from spec_interp.model.errors import GCoreError
from spec_interp.model.resources import resource


class Files:
    """Writes files into a folder of the test's own, and loads them."""

    def __init__(self, folder):
        self.folder = folder
        self.warnings = []

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def load(self, load, name, content, **options):
        return load(self.write(name, content), on_warning=self.warnings.append, **options)

    def refused(self, load, name, content, **options):
        with pytest.raises(GCoreError) as caught:
            self.load(load, name, content, **options)
        assert caught.value.code == "data"
        return caught.value

    def graph(self, contents):
        for name, content in contents.items():
            self.write(name, content)
        return load_graph(self.folder, on_warning=self.warnings.append)

    def warned(self, *parts):
        """Whether there was one warning with each of these in its message, and no other."""
        pairs = zip(parts, self.messages, strict=False)
        return len(parts) == len(self.warnings) and all(part in found for part, found in pairs)

    @property
    def messages(self):
        return [warning.message for warning in self.warnings]


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)


@pytest.fixture
def small():
    return load_graph(resource("examples") / "graphs" / "small_graph.json")
