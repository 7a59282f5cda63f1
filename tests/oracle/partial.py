"""An engine of the first few levels, with a fault: python -m tests.oracle.partial FAULT LEVEL"""

import sys

from spec_interp.generators.features.sets import in_order, up_to
from spec_interp.generators.samples import Sample
from spec_interp.model.graph import Graph
from spec_interp.oracle.engine import Unsupported
from spec_interp.oracle.protocol import serve

FAULTS = {
    "strict": (" >= ", " > "),
    "optional": (" OPTIONAL ", ", "),
    "direction": ("]->(", "]-("),
    "where": (" WHERE ", " WHERE NOT "),
}


class Partial:
    name, version = "partial", ""

    def __init__(self, fault="", features=None):
        self.fault, self.features = fault, features or up_to(3)

    def run(self, query, catalog):
        sample = Sample(query, catalog)
        if lacking := in_order(sample.features - self.features):
            return Unsupported(f"no {lacking[0]} yet")
        if self.fault == "labels" and isinstance(g := sample.result, Graph):
            nodes = {
                n: r._replace(labels=frozenset(sorted(r.labels)[:1])) for n, r in g.nodes.items()
            }
            return Graph(nodes, g.edges, g.paths)
        if self.fault in FAULTS:
            return Sample(query.replace(*FAULTS[self.fault]), catalog).result
        return sample.result

    def close(self):
        pass


if __name__ == "__main__":
    serve(Partial(sys.argv[1], up_to(int(sys.argv[2]))))
