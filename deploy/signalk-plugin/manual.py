"""The manual as web pages, so that the set-up's help works at sea."""

import re
import shutil
from html import escape
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt

PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="../icon.png">
<link rel="stylesheet" href="../setup/setup.css">
<script>try {{ document.documentElement.className = localStorage.getItem('theme') || '' }} catch (error) {{}}</script>
</head>
<body class="manual">
<header><a class="button" href="index.html">Contents</a><a class="button" href="../setup/">Set-up</a></header>
<main>
{content}</main>
</body>
</html>
"""


def write_the_manual(root: Path, folder: Path) -> None:
    shutil.copytree(root / "docs", folder, ignore=shutil.ignore_patterns("*.md"))
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        name = "index" if page.stem == "README" else page.stem
        (folder / f"{name}.html").write_text(_as_html(page.read_text(encoding="utf-8")), encoding="utf-8")


def _as_html(markdown: str) -> str:
    # A link out of the manual, such as to the examples, leads nowhere once it is packed.
    markdown = re.sub(r"\[([^]]*)\]\(\.\./(?!README)[^)]*\)", r"\1", markdown).replace(
        "../README.md", "index.md"
    )
    markdown = re.sub(r"\]\((?:docs/)?([\w-]+)\.md", r"](\1.html", markdown).replace("](docs/", "](")
    reader = MarkdownIt("js-default")
    tokens, headings = reader.parse(markdown), []
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            headings.append(following.content)
            token.attrSet("id", re.sub(r"[^\w -]", "", following.content).lower().replace(" ", "-"))
    return PAGE.format(title=escape(headings[0]), content=reader.renderer.render(tokens, reader.options, {}))
