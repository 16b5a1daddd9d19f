"""The public interface is what surface.txt promises, and keeps to the package's conventions."""

import inspect

import moarchive as mo
from tests import surface

# Optional operands, which may go by position. All other optional parameters are keyword-only.
OPERANDS = {
    "algorithm",
    "arguments",
    "count",
    "error",
    "indicator",
    "k",
    "m",
    "payload",
    "payloads",
    "problem",
    "reference",
    "result",
    "solution",
}


def test_every_promise_is_kept():
    assert surface.broken() == []


def test_a_call_may_gain_an_optional_operand_but_not_lose_or_require_one(monkeypatch):
    calls = ["AskTell.ask()", "AskTell.ask(count=None, more=None)", "AskTell.tell()"]
    monkeypatch.setattr(surface, "promises", lambda: [f"moarchive.{call}" for call in calls])
    assert surface.broken() == [f"moarchive.{call}" for call in calls[1:]]


def test_nothing_is_public_without_a_promise():
    new = sorted(set(surface.lines()) - set(surface.promises()))
    assert new == [], "if these are meant to stay, run: python -m tests.surface"


def test_modules_hold_nothing_public_beyond_their_all():
    stray = [
        f"{module.__name__}.{name}"
        for module in surface.modules()
        for name, value in vars(module).items()
        if not (name.startswith("_") or name in module.__all__ or inspect.ismodule(value))
    ]
    assert stray == []


def test_objects_have_no_public_attributes_beyond_their_class():
    objects = [
        mo.problems.TSP.generate("random", n=4, seed=1),
        mo.problems.MaxDiversity([[0, 1], [1, 0]], 2),
        mo.problems.RegionMapping.generate(n=4, n_regions=2, seed=1),
        mo.problems.Continuous(None, [0], [1], 2),
        mo.problems.Function(None, {"x": mo.problems.Real(0, 1)}, ["cost"]),
        mo.problems.get("zdt1"),
        mo.AskTell(mo.problems.get("zdt1")),
        mo.Trace(),
        mo.archives.R2Archive(2, 4),
    ]
    assert [name for each in objects for name in vars(each) if not name.startswith("_")] == []


def test_options_are_keyword_only():
    positional = [
        f"{name}: {each.name}"
        for name, function in surface.callables()
        for each in surface.parameters(function)
        if each.default is not each.empty
        and each.kind is not each.KEYWORD_ONLY
        and each.name not in OPERANDS
    ]
    assert positional == []


def test_everything_public_has_a_docstring():
    named = {module.__name__: module for module in surface.modules()} | dict(surface.exports())
    for name, kind in surface.exports():
        if inspect.isclass(kind):
            assert not kind.__doc__.startswith(f"{kind.__name__}("), f"{name} has a made-up one"
            for attribute, member in surface.members(kind).items():
                if attribute not in surface.SPECIAL_METHODS:
                    named[f"{name}.{attribute}"] = member
    assert [name for name, value in named.items() if not inspect.getdoc(value)] == []
