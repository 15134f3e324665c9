"""Writes the key tables of docs/case-keys.md, and docs/case.schema.json, from the case schema.

Run `python tools/write_case_reference.py` after changing a key.
"""

import inspect
import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from expansion.case.document import KeyPath, dotted
from expansion.case.fields import LARGEST_NUMBER, column_of
from expansion.case.fleet.source import FleetSource
from expansion.case.keys import ANY_NAME, FLEET, NAMED_TABLES, SCENARIOS, TABLES, keys_of
from expansion.case.overrides import UNSET
from expansion.case.schema.resources import Generator, Incumbency, Investment, Resource
from expansion.case.schema.spec import Technology
from expansion.case.years import YEAR_PATTERN
from expansion.reading import SeriesSource

DOCS = Path(__file__).resolve().parents[1] / "docs"
MARKER = "<!-- tools/write_case_reference.py writes the rest of this page from the schema. -->\n"

Json = dict[str, Any]

_FLEET_DESCRIPTION = "A table of plants, or a list of them. An item may be a table of options."
_SCENARIOS_DESCRIPTION = "Named sets of changes to the other keys."
_SHARED_BY_RESOURCES = {
    "Any generator, store or converter": Resource,
    "An existing resource": Incumbency,
    "A candidate": Investment,
}
_KINDS = {"number": "number", "integer": "whole number", "boolean": "true or false", "object": "table"}


def _properties(model: type[BaseModel]) -> dict[str, Json]:
    """Each key's description and default, with its forms as `anyOf`. TOML has no null."""
    stated = model.model_json_schema()["properties"]
    found = {}
    for name, field in model.model_fields.items():
        given = stated[field.alias or name]
        notes = {key: given.pop(key) for key in ("description", "default") if given.get(key) is not None}
        forms = [_draft_4(form) for form in given.get("anyOf", [given]) if form.get("type") != "null"]
        if (column := column_of(field)) and forms[0]["type"] == "number":
            bounds = {"minimum": column.lowest, "maximum": column.highest}
            forms[0] |= {side: bound for side, bound in bounds.items() if abs(bound) < LARGEST_NUMBER}
            forms[0] |= {"exclusiveMinimum": True} if column.excludes_lowest else {}
        found[field.alias or name] = notes | {"anyOf": forms}
    return found


def _draft_4(form: Json) -> Json:
    """Taplo, on which most TOML editors build, reads no later draft."""
    plain = {key: value for key, value in form.items() if key not in ("title", "default", "description")}
    if "const" in plain:
        plain["enum"] = [plain.pop("const")]
    for exclusive, bound in (("exclusiveMinimum", "minimum"), ("exclusiveMaximum", "maximum")):
        if exclusive in plain:
            plain |= {bound: plain[exclusive], exclusive: True}
    return plain


def _ref(name: str) -> Json:
    return {"$ref": f"#/definitions/{name}"}


def _table(properties: Json, required: list[str] | None = None) -> Json:
    table = {"type": "object", "properties": properties, "additionalProperties": False}
    return table | {"required": required} if required else table


def _table_schema(table: KeyPath, in_scenario: bool) -> Json:
    model, unset = TABLES[table], [_ref(UNSET)] if in_scenario else []
    properties = _properties(model)
    for key, entry in properties.items():
        path = (*table, key)
        if path in TABLES:
            forms = [_table_schema(path, in_scenario)]
        elif path in NAMED_TABLES:
            entries = _one_of([_table_schema((*path, ANY_NAME), in_scenario), *unset])
            forms = [{"type": "object", "additionalProperties": entries}]
        elif path == ("timeseries",):
            forms = [_ref("series_file"), {"type": "array", "items": _ref("series_file")}]
        else:
            forms = entry["anyOf"]
        if keys_of(table)[key]:
            forms = [*forms, {"patternProperties": {f"^{YEAR_PATTERN}$": forms[0]}} | _table({})]
            del forms[-1]["properties"]
        notes = {
            name: entry[name] for name in ("description", "default") if name in entry and path not in TABLES
        }
        properties[key] = notes | _one_of([*forms, *unset])
    if not table:
        files = [_ref("fleet_file"), {"type": "array", "items": _ref("fleet_file")}, *unset]
        properties[FLEET] = {"description": _FLEET_DESCRIPTION, "anyOf": files}
    # A fleet or a technology may hold an entry's required keys.
    is_whole = not in_scenario and "technology" not in model.model_fields
    return _table(properties, model.model_json_schema().get("required") if is_whole else None)


def _one_of(forms: list[Json]) -> Json:
    return forms[0] if len(forms) == 1 else {"anyOf": forms}


def json_schema() -> Json:
    options = _properties(SeriesSource)
    options["time_columns"]["anyOf"].append({"type": "string"})
    options["where"]["anyOf"] = [{"type": "object"}]
    fleet_options = _properties(FleetSource)
    fleet_options["where"]["anyOf"] = [{"type": "object"}]
    fleet_options["group_by"]["anyOf"].append({"type": "string"})
    case = _table_schema((), in_scenario=False)
    scenarios = {"type": "object", "additionalProperties": _table_schema((), in_scenario=True)}
    case["properties"][SCENARIOS] = {"description": _SCENARIOS_DESCRIPTION} | scenarios
    definitions = {
        UNSET: {"description": "Removes the key or entry.", "enum": [UNSET]},
        "series_file": {"anyOf": [{"type": "string"}, _table(options, ["file"])]},
        "fleet_file": {"anyOf": [{"type": "string"}, _table(fleet_options)]},
    }
    head = {"$schema": "http://json-schema.org/draft-04/schema#", "title": "An expansion case"}
    return head | case | {"definitions": definitions}


def _takes(forms: list[Json]) -> str:
    if forms[0].get("type") == "number" and forms[-1].get("type") == "string":
        return f"{_in_words(forms[0])}, or column"
    return " or ".join(map(_in_words, forms))


def _in_words(form: Json) -> str:
    if "enum" in form:
        return ", ".join(f"`{json.dumps(choice)}`" for choice in form["enum"])
    bounds = [
        f"{strict if form.get(exclusive) else loose} {form[side]:.12g}"
        for side, exclusive, strict, loose in (
            ("minimum", "exclusiveMinimum", ">", "≥"),
            ("maximum", "exclusiveMaximum", "<", "≤"),
        )
        if abs(form.get(side, LARGEST_NUMBER)) < LARGEST_NUMBER
    ]
    kind = (_KINDS | {"string": "text", "array": "list"})[form["type"]]
    return f"{kind} {', '.join(bounds)}".strip()


def _section(title: str, model: type[BaseModel], table: KeyPath, left_out: set[str], lead: str = "") -> str:
    lines = [
        f"## {title}",
        "",
        lead or inspect.cleandoc(str(model.__doc__)),
        "",
        "| Key | Takes | Default | Meaning |",
        "|---" * 4 + "|",
    ]
    required = model.model_json_schema().get("required", [])
    for key, entry in _properties(model).items():
        if key in left_out or (*table, key) in (*TABLES, *NAMED_TABLES):
            continue
        takes = "files" if key == "timeseries" else _takes(entry["anyOf"])
        by_year = " †" if keys_of(table).get(key) else ""
        default = entry.get("default")
        shown = "" if default in (None, "", [], {}) else f"`{json.dumps(default).removesuffix('.0')}`"
        shown = "required" if key in required else shown
        lines.append(f"| `{key}`{by_year} | {takes} | {shown} | {entry['description']} |")
    if not table:
        lines.append(f"| `{FLEET}` | files |  | {_FLEET_DESCRIPTION} |")
    return "\n".join(lines) + "\n"


def _as_in_any_resource(model: type[BaseModel]) -> set[str]:
    own = model.model_fields
    return {
        name for name, field in Resource.model_fields.items() if own[name].description == field.description
    }


def key_tables() -> str:
    sections = []
    for table, model in TABLES.items():
        if table[:1] == ("technologies",) and model is not Technology:
            continue
        if model is Generator:
            for title, part in _SHARED_BY_RESOURCES.items():
                inherited = {key for base in part.__bases__ for key in base.model_fields}
                sections.append(_section(title, part, table, inherited))
        shared = _as_in_any_resource(model) if issubclass(model, Resource) else set()
        if model is Technology:
            shared = {field.alias or name for name, field in model.__bases__[0].model_fields.items()}
        sections.append(_section(f"`[{dotted(table)}]`" if table else "Top level", model, table, shared))
    lead = 'As in `timeseries = [{ file = "load.xlsx", timezone = "America/Chicago" }, "wind.csv"]`.'
    sections.append(
        _section("A series file", SeriesSource, ("timeseries",), set(), f"{SeriesSource.__doc__}\n{lead}")
    )
    lead = f"{FleetSource.__doc__}\n[Technologies and fleets](fleets.md) has an example."
    sections.append(_section("A fleet's file", FleetSource, (FLEET,), set(), lead))
    return "\n".join(sections)


def generated_files() -> dict[Path, str]:
    page = DOCS / "case-keys.md"
    written_part = page.read_text(encoding="utf-8").partition(MARKER)[0]
    return {
        page: f"{written_part}{MARKER}\n{key_tables()}",
        DOCS / "case.schema.json": json.dumps(json_schema(), indent=1, ensure_ascii=False) + "\n",
    }


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.write_text(text, encoding="utf-8", newline="\n")
