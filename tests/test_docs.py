import re
import subprocess
from pathlib import Path

import pytest

from signalk_radsafe.config.load import load
from tests.manual.keys import with_the_keys
from tests.manual.pictures import PICTURES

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
    rows = re.findall(r"^\|.*\| (`.*`) \| `(\w+)` \|$", (ROOT / "docs/rules.md").read_text(), re.M)
    folders = "tests", "tests/*", "tests/setup/*"
    tests = "".join(each.read_text() for folder in folders for each in ROOT.glob(f"{folder}/test_*.py"))
    assert len(rows) >= 15
    for files, test in rows:
        assert all((ROOT / "signalk_radsafe" / each).is_file() for each in re.findall("`(.*?)`", files))
        assert f"def {test}(" in tests


def test_every_page_that_a_message_or_a_comment_names_exists():
    search = ["git", "grep", "-ohE", r"docs/[a-z/-]+\.(md|png)", "--", "signalk_radsafe", "deploy", "config"]
    named = set(subprocess.check_output(search, cwd=ROOT, text=True).split())
    assert len(named) > 5
    assert [each for each in named if not (ROOT / each).exists()] == []


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in PAGES[0].read_text()] == []


def test_the_keys_and_the_pictures_are_those_that_make_manual_writes():
    page = (ROOT / "docs/configuration.md").read_text()
    assert page == with_the_keys(page)
    assert {each.name for each in ROOT.glob("docs/**/*.png")} == PICTURES.keys()
