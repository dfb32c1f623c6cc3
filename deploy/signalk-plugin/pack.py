"""Packs the plugin as npm would, with the monitor's wheel inside. Usage: pack.py FOLDER"""

import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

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
    shutil.copytree(HERE / "lib", package / "lib")
    for source in (PAGE, HERE / "public"):
        shutil.copytree(source, package / "public", dirs_exist_ok=True)
    shutil.copytree(ROOT / "docs", package / "docs")
    for name in ("index.js", "README.md"):
        shutil.copy(HERE / name, package)
    # The dashboard looks for the icon under public, and the App Store from the package's top.
    shutil.copy(PAGE / "icon.png", package)
    before, after = (PAGE / "index.html").read_text().split(FIRST_SCRIPT)
    (package / "public/index.html").write_text(
        f'{before}<script src="server.js"></script>\n{FIRST_SCRIPT}{after}'
    )


def _anonymous(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid, member.gid, member.uname, member.gname, member.mode = 0, 0, "", "", 0o644
    return member


if __name__ == "__main__":
    print(pack(Path(sys.argv[1])))
