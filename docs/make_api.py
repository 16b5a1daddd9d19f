"""Write docs/api.md from the docstrings: `make docs`, or `python -m docs.make_api`."""

import importlib
import inspect
import re
from pathlib import Path

PAGE = Path(__file__).with_name("api.md")
MODULES = [
    "moarchive",
    "moarchive.archives",
    "moarchive.indicators",
    "moarchive.problems",
    "moarchive.problems.diversity",
    "moarchive.problems.regions",
    "moarchive.algorithms",
    "moarchive.extend",
    "moarchive.formats",
    "moarchive.plotting",
    "moarchive.study",
    "moarchive.interop",
]
# Base classes, protocols, and what only the package makes.
NEVER_CALLED = {"Algorithm", "Benchmark", "BoundedArchive", "Variation"}
NEVER_CALLED |= {"Front", "Problem", "Run", "SearchSpace", "Trials"}
INTRODUCTION = """# API reference

Every public name, from its docstring. Do not edit this page: `make docs` writes it. The signatures
leave out the type annotations, which the package ships for editors and type checkers."""

SECTION = re.compile(r"(Args|Attributes|Returns|Raises):")
ENTRY = re.compile(r"(\**[a-z]\w*(?:, \w+)*): (.*)")
WIDTH = 100


def render() -> str:
    """The page. A name or a method that several places share is described at the first."""
    homes: dict[object, str] = {}
    parts = [INTRODUCTION, "\n".join(f"- {link(module)}" for module in MODULES)]
    for module in map(importlib.import_module, MODULES):
        parts += [f"## {module.__name__}", markdown(module)]
        public = {name: getattr(module, name) for name in module.__all__}
        if shared := [link(homes[value]) for value in public.values() if value in homes]:
            parts.append(f"It also has {', '.join(shared)}.")
        for name, value in public.items():
            if value not in homes and not inspect.ismodule(value):
                homes[value] = title = f"{module.__name__}.{name}".removeprefix("moarchive.")
                parts += [f"### {title}", signature_block(name, value), markdown(value)]
                parts += members(value, homes) if inspect.isclass(value) else []
    return "\n\n".join(filter(None, parts)) + "\n"


def members(cls: type, homes: dict[object, str]) -> list[str]:
    """A list of the public methods and properties, and where to read of the inherited ones."""
    parent = next((base for base in cls.__mro__[1:] if base in homes), object)
    own: list[str] = []
    shared: dict[str, list[str]] = {}
    for name in sorted(name for name in dir(cls) if not name.startswith("_")):
        owner = next(base for base in cls.__mro__ if name in vars(base))
        value = getattr(cls, name)
        is_field = name in vars(owner).get("__match_args__", ())
        is_ours = owner.__module__.startswith("moarchive") and owner not in parent.__mro__
        if is_field or not is_ours or not (callable(value) or inspect.isdatadescriptor(value)):
            continue
        if (home := homes.setdefault((owner, name), homes[cls])) != homes[cls]:
            shared.setdefault(home, []).append(f"`{name}`")
            continue
        call = f"({', '.join(parameters(value))})" if callable(value) else ""
        item = f"- **`{name}{call}`** {markdown(value)}".strip()
        own.append(re.sub(r"\n(?=.)", "\n  ", item))
    notes = [f"As in {link(home)}: {', '.join(names)}." for home, names in shared.items()]
    if parent is not object:
        notes.insert(0, f"It derives from {link(homes[parent])}.")
    return ["\n".join(own), "\n".join(notes)]


def signature_block(name: str, value: object) -> str:
    if name in NEVER_CALLED:
        return ""
    lines = [f"{name}("]
    for text in parameters(value):
        if len(lines[-1]) + len(text) + 1 > WIDTH:
            lines.append(" " * (len(name) + 1))
        lines[-1] += f"{text}, "
    call = "\n".join(line.rstrip() for line in lines).removesuffix(",")
    return f"```text\n{call})\n```"


def parameters(value: object) -> list[str]:
    """As a definition has them, without annotations."""
    texts, starred = [], False
    for each in inspect.signature(value).parameters.values():
        if each.kind is each.KEYWORD_ONLY and not starred:
            texts.append("*")
        starred = starred or each.kind in (each.KEYWORD_ONLY, each.VAR_POSITIONAL)
        if each.name != "self" and not each.name.startswith("_"):
            texts.append(str(each.replace(annotation=each.empty)))
    return texts


def markdown(value: object) -> str:
    """The docstring, with its `name: meaning` entries as a list."""
    paragraphs = inspect.cleandoc(value.__doc__ or "").split("\n\n")
    return "\n\n".join(escape(as_list(paragraph)) for paragraph in paragraphs)


def as_list(paragraph: str) -> str:
    head, _, rest = paragraph.partition("\n")
    if SECTION.fullmatch(head):
        entries = as_list(inspect.cleandoc("\n" + rest))
        return entries if head == "Args:" else f"{head}\n\n{entries}"
    if not ENTRY.fullmatch(head):
        return paragraph
    lines = []
    for line in paragraph.splitlines():
        if entry := ENTRY.fullmatch(line):
            lines.append(f"- `{entry[1].replace(', ', '`, `')}`: {entry[2]}")
        else:
            lines.append(f"  {line.strip()}")
    return "\n".join(lines)


def escape(text: str) -> str:
    """Keep formulas outside code spans from being read as emphasis or HTML."""
    return re.sub(r"`[^`]*`|([*<])", lambda found: "\\" * bool(found[1]) + found[0], text)


def link(title: str) -> str:
    return f"[{title}](#{title.replace('.', '').lower()})"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8", newline="\n")
