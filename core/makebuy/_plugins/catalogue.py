"""Everything that is installed, as plain data: the source of `makebuy list` and of the reference page."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from makebuy._interfaces.documents import FORMAT, plain
from makebuy._interfaces.features import Feature
from makebuy._interfaces.model import Model
from makebuy._interfaces.solver import Solver, describe, option_fields
from makebuy._plugins.registry import registry
from makebuy._schema.fields import Field, TableSpec, meaning


def catalogue(only: Model | None = None) -> dict[str, Any]:
    """Describe the models, solvers, formats and plugins, or only one model and its solvers."""
    found = registry()
    models = [only] if only else found.models.values()
    solvers = found.solvers_for(only).values() if only else found.solvers
    return {
        "format": FORMAT,
        "models": [_model(model) for model in models],
        "solvers": [_solver(solver) for solver in solvers],
        "formats": [{"suffix": suffix, "plugin": found.owners[form].name} for suffix, form in found.formats.items()],
        "named_formats": [
            {"name": name, "help": form.help, "plugin": found.owners[form].name}
            for name, form in found.named_formats.items()
        ],
        "plugins": [asdict(plugin) for plugin in found.plugins],
    }


def _model(model: Model) -> dict[str, Any]:
    return {
        "name": model.name,
        "title": model.title,
        "plugin": registry().owners[model].name,
        "sense": model.sense,
        "default_solver": model.default_solver,
        "settings": _fields(model.settings),
        "tables": list(map(_table, model.tables)),
        "plan": list(map(_table, model.plan)),
        "generator": _fields(model.generator.settings) if model.generator else None,
        "features": [_feature(feature) for feature in model.features],
        "formulations": list(model.formulations),
        "solvers": list(map(_solver, registry().solvers_for(model).values())),
    }


def _solver(solver: type[Solver[Any]]) -> dict[str, Any]:
    features = solver.supported_features
    return {
        "name": solver.name,
        "description": describe(solver),
        "plugin": registry().owners[solver].name,
        "models": list(solver.models),
        "supported_features": list(features) if isinstance(features, tuple) else features,
        "options": _fields(option_fields(solver)),
    }


def _feature(feature: Feature) -> dict[str, Any]:
    optional = feature.used_by is not None
    return {"name": feature.name, "help": feature.help, "optional": optional, "assumed": feature.assumed}


def _table(spec: TableSpec) -> dict[str, Any]:
    columns = _fields(spec.columns)
    return {"name": spec.name, "help": spec.help, "optional": spec.optional, "key": list(spec.key), "columns": columns}


def _fields(fields: Iterable[Field]) -> list[dict[str, Any]]:
    return [
        {
            "name": field.name,
            "kind": field.kind,
            "meaning": meaning(field),
            "required": field.required,
            "default": None if field.required else plain(field.default),
            "choices": list(field.choices),
            "aliases": list(field.aliases),
        }
        for field in fields
    ]
