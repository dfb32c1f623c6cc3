"""Packs the plugin as npm would, with the monitor's wheel inside. Usage: pack.py FOLDER"""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from importlib.metadata import distribution
from pathlib import Path

from manual import write_the_manual

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PAGE = ROOT / "signalk_radsafe/web/static"
FIRST_SCRIPT = '<script src="page.js">'


def pack(folder: Path) -> Path:
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    packed = folder / f"signalk-radsafe-{version}.tgz"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        package = Path(scratch, "package")
        _gather(package)
        manifest = json.loads((HERE / "package.json").read_text()) | {"version": version}
        del manifest["devDependencies"]
        (package / "package.json").write_text(json.dumps(manifest, indent=2))
        build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory"]
        subprocess.run([*build, package / "wheel"], cwd=ROOT, check=True, capture_output=True)
        with tarfile.open(packed, "w:gz") as archive:
            for file in sorted(filter(Path.is_file, package.rglob("*"))):
                archive.add(file, file.relative_to(scratch), filter=_anonymous)
    return packed


def _gather(package: Path) -> None:
    for name in ("lib", "test"):
        shutil.copytree(HERE / name, package / name)
    for source in (PAGE, HERE / "public"):
        shutil.copytree(source, package / "public", dirs_exist_ok=True)
    _bundle_the_set_up(package / "public/setup")
    write_the_manual(ROOT, package / "public/manual")
    shutil.copytree(ROOT / "docs", package / "docs")
    for file in (HERE / "index.js", HERE / "README.md", ROOT / "CHANGELOG.md"):
        shutil.copy(file, package)
    _zip_pip(package / "pip.zip")
    # The dashboard looks for the icon under public, and the App Store from the package's top.
    shutil.copy(PAGE / "icon.png", package)
    before, after = (PAGE / "index.html").read_text().split(FIRST_SCRIPT)
    (package / "public/index.html").write_text(
        f'{before}<script src="server.js"></script>\n{FIRST_SCRIPT}{after}'
    )


def _zip_pip(file: Path) -> None:
    """This venv's own, with its licences, for computers that have none."""
    pip = distribution("pip")
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for each in pip.files or ():
            if each.parts[0] != ".." and each.suffix not in (".pyc", ".exe"):
                archive.write(str(pip.locate_file(each)), str(each))


def _bundle_the_set_up(folder: Path) -> None:
    """Into one script, with the licences of the libraries that are in it."""
    with tempfile.NamedTemporaryFile() as report:
        options = ["--bundle", "--minify", "--log-level=warning", f"--metafile={report.name}"]
        command = ["node_modules/.bin/esbuild", "setup/main.js", f"--outfile={folder}/setup.js", *options]
        # The venv may be the only place that has Node.
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        subprocess.run(command, cwd=HERE, check=True, env=os.environ | {"PATH": path})
        used = " ".join(json.loads(Path(report.name).read_text())["inputs"])
    libraries = sorted(set(re.findall(r"node_modules/((?:@[^/]+/)?[^/]+)/", used)))
    licences = (
        f"{each}\n\n{next((HERE / 'node_modules' / each).glob('LICENSE*')).read_text()}" for each in libraries
    )
    (folder / "licences.txt").write_text("\n\n".join(licences))


def _anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname, member.mode = 0, 0, "", "", 0o644
    return member


if __name__ == "__main__":
    print(pack(Path(sys.argv[1])))
