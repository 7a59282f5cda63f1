"""Catalogs as JSON, as case files and the engine protocol both write them."""

from collections.abc import Mapping

from spec_interp.api.catalog import Catalog, catalog_of
from spec_interp.formats.cells import from_cell, table_from_json, table_to_json, to_cell
from spec_interp.formats.json_text import Json
from spec_interp.formats.pgjson import graph_from_json, graph_to_json
from spec_interp.model.errors import ignore


def catalog_to_json(catalog: Catalog) -> dict[str, Json]:
    return {
        "graphs": {name: graph_to_json(graph) for name, graph in catalog.graphs.items()},
        "tables": {name: table_to_json(table) for name, table in catalog.tables.items()},
        "parameters": {name: to_cell(value) for name, value in catalog.parameters.items()},
        "default": catalog.default,
    }


def catalog_from_json(data: Mapping[str, Json]) -> Catalog:
    """Reads "graphs", "tables", "parameters" and "default"; each may be left out."""
    graphs, tables, parameters = (data.get(k, {}) for k in ("graphs", "tables", "parameters"))
    return catalog_of(
        {name: graph_from_json(g, f"graph `{name}`", ignore) for name, g in graphs.items()},
        {name: table_from_json(t, f"table `{name}`") for name, t in tables.items()},
        {name: from_cell(cell, f"parameter `{name}`") for name, cell in parameters.items()},
        data.get("default"),
    )
