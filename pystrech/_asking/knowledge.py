"""Check what the user knows against the data, against itself, and against the other options."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pystrech._asking.data import Data
from pystrech._checks import whole
from pystrech._errors import InputError
from pystrech._formula.template import parse_template
from pystrech._knowledge.shape import read_bounds, read_domain, read_monotone, read_required
from pystrech._knowledge.system import System
from pystrech._knowledge.units import PURE, read_unit
from pystrech._result.record import Knowledge

# The keywords that describe the table, which `check_data` takes, and those that confine formulas.
OF_DATA = ("units", "target_unit", "groups", "x_errors")
OF_FORMULAS = (
    "dimensional_constants",
    "template",
    "monotone",
    "target_bounds",
    "required",
    "domain",
)


def with_knowledge(
    data: Data,
    *,
    dimensional_constants: Any = None,
    template: Any = None,
    monotone: Any = None,
    target_bounds: Any = None,
    required: Any = None,
    domain: Any = None,
) -> Data:
    """Return the data with all that confines the search for their formula."""
    names = data.columns.names
    known = replace(
        data.knowledge,
        monotone=read_monotone(monotone, data.columns),
        target_bounds=read_bounds(target_bounds, data.y),
        required=read_required(required, data.columns, data.X),
        domain=read_domain(domain, data.columns, data.knowledge.clocks),
    )
    if known.monotone or known.target_bounds or known.domain:
        spans = {name: [r.low, r.high] for name, r in zip(names, data.ranges, strict=True)}
        known = replace(known, domain=spans | known.domain)
    if template is not None:
        form = parse_template(template, names, data.target_name, data.functions)
        for keyword, demanded in (("required", known.required), ("monotone", known.monotone)):
            if unused := [name for name in demanded if names.index(name) not in form.columns]:
                raise InputError(f"{keyword} names {unused[0]!r}, which the template never uses")
        known = replace(known, template=form.text, calls=[call.text for call in form.calls])
        data = replace(data, template=form)
    return _with_system(replace(data, knowledge=known), dimensional_constants)


def _with_system(data: Data, most: Any) -> Data:
    known = data.knowledge
    most = None if most is None else whole(0)("dimensional_constants", most)
    if not known.has_units:
        if most is not None:
            raise InputError("dimensional_constants needs units, but no column has any")
        return data
    units = [read_unit(known.units.get(name, PURE), "units") for name in data.columns.names]
    target = read_unit(known.target_unit or PURE, "target_unit")
    system = System(units, target)
    if (missing := system.missing_dimension()) and most == 0:
        raise InputError(
            f"dimensional_constants is 0, but no formula of the inputs alone is in {target.text}: "
            f"the dimension of {missing} is missing; add an input that has it, or allow a constant"
        )
    every = zip([*data.columns.names, data.target_name], [*units, target], strict=True)
    known = replace(
        known,
        dimensional_constants=most,
        missing_dimension=missing,
        offset_scales=[name for name, unit in every if unit.offset],
    )
    return replace(data, knowledge=known, system=system)


def stated(known: Knowledge) -> list[str]:
    """Return the keywords that are in force. Any demand on the shape implies a domain."""
    return [key for key in (*OF_DATA, *OF_FORMULAS) if getattr(known, key)]


def check_honoured(data: Data, method: str, options: Mapping[str, Any], initial: bool) -> None:
    """Refuse knowledge that the method cannot use, or that these options contradict."""
    known = data.knowledge
    given = stated(known)
    if given and method != "auto":
        raise InputError(f"{given[0]} is for method 'auto', but the method is {method!r}")
    if given and options.get("certify"):
        raise InputError(f"{given[0]} cannot be combined with certify, whose proof would ignore it")
    most = options.get("max_constants")
    if known.groups and most == 0:
        raise InputError("groups differ only in their constants, but max_constants is 0")
    if data.template:
        if initial:
            raise InputError("template cannot be combined with initial; give one of them")
        count = len({leaf.name for leaf in data.template.body.constants})
        if most is not None and count > most:
            raise InputError(f"template has {count} constant(s), but max_constants is {most}")
        body = data.template.body
        for key, least in (("max_size", body.size), ("max_depth", body.depth)):
            if options.get(key, least) < least:
                raise InputError(f"template needs at least {least}, but {key} is {options[key]}")
    if (size := options.get("max_size")) and size < 2 * len(known.required) - 1:
        raise InputError(f"required names {len(known.required)} columns, but max_size is {size}")
