import ast
from collections import Counter
from pathlib import Path


def public_types(file):
    for node in ast.parse(file.read_text()).body:
        target = node.targets[0] if isinstance(node, ast.Assign) else None
        name = node.name if isinstance(node, ast.ClassDef) else getattr(target, "id", "")
        if name[:1].isupper() and not name.isupper():
            yield name


def test_no_two_types_have_one_name():
    files = (Path(__file__).parent.parent / "signalk_radsafe").rglob("*.py")
    names = Counter(name for file in files for name in public_types(file))
    assert names["Monitor"] == 1
    assert [name for name, count in names.items() if count > 1] == []
