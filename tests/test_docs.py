import re
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SNIPPETS = [
    (page.name, snippet)
    for page in PAGES
    for snippet in re.findall(r"```yaml\n(.*?)```", page.read_text(), re.S)
]


@pytest.mark.parametrize(("page", "snippet"), SNIPPETS, ids=[page for page, _ in SNIPPETS])
def test_every_snippet_loads(config_file, page, snippet):
    radars = "" if re.search("^radars:", snippet, re.M) else (ROOT / "config/minimal.yaml").read_text()
    assert load(config_file(radars + snippet)).radars


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


def test_each_rule_names_a_file_and_a_test_that_exist():
    rows = re.findall(r"^\| ?\d* \|.*\| (`.*`) \| `(\w+)` \|$", (ROOT / "docs/rules.md").read_text(), re.M)
    tests = "".join(each.read_text() for each in ROOT.glob("tests/*/test_*.py"))
    tests += "".join(each.read_text() for each in ROOT.glob("tests/test_*.py"))
    assert len(rows) >= 15
    for files, test in rows:
        assert all((ROOT / "signalk_radsafe" / each).is_file() for each in re.findall("`(.*?)`", files))
        assert f"def {test}(" in tests
