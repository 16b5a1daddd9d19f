"""The examples of docs/combinatorial.md, taken from the page itself."""

import ast
import re
from functools import cache
from pathlib import Path

PAGE = Path(__file__).resolve().parents[3] / "docs" / "combinatorial.md"
EXAMPLES = re.findall(r"^```python\n(.*?)^```", PAGE.read_text(encoding="utf-8"), re.M | re.S)


def guide_class(name):
    return _definitions()[name]


@cache
def _definitions():
    module, namespace = ast.parse("".join(EXAMPLES)), {}
    kinds = ast.Import | ast.ImportFrom | ast.ClassDef
    module.body = [node for node in module.body if isinstance(node, kinds)]
    exec(compile(module, PAGE, "exec"), namespace)
    return namespace
