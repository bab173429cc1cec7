"""The licences of what is in the bundle, gathered from the libraries that its files came from."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.utils import canonicalize_name

_LICENCES = Path(__file__).parent / "licences"
_LICENCE_FILE = re.compile(r"(?i)(^|/)(licen[cs]es/|(licen[cs]e|copying|notice)[^/]*$)")
_RULE = "=" * 100
_PREFACE = "Loadzone's stand-alone program holds the work of others. Each part keeps its own licence, given below."

# What a library's metadata leaves unsaid.
_REMARKS = {
    "pyside6-essentials": (
        "Qt and Qt for Python are copyright The Qt Company Ltd. and others, and are used under the GNU Lesser General\n"
        "Public License, version 3. Its text, and that of the GNU GPL on which it builds, follow.\n"
        "They are unchanged shared libraries, in the folders PySide6 and shiboken6. You may replace them with other\n"
        "builds, and reverse engineer this program to debug such a change.\n"
        "Source: https://download.qt.io/official_releases/qt/ and https://download.qt.io/official_releases/QtForPython/\n"
        "The notices of what Qt holds in turn, such as ICU: https://doc.qt.io/qt-6/licenses-used-in-qt.html"
    ),
    "shiboken6": "A part of Qt for Python: see PySide6_Essentials.",
    "pyinstaller": "Only its launcher and its start-up scripts are in this program.",
    "qtawesome": (
        "Its icon fonts: Font Awesome and Elusive Icons (SIL Open Font License), Material Design Icons and Remix Icon\n"
        "(Apache License 2.0), Phosphor (MIT) and Microsoft's Codicons (Creative Commons Attribution 4.0)."
    ),
    "typst": (
        "Its built-in fonts: Libertinus Serif (SIL Open Font License), New Computer Modern (GUST Font License) and\n"
        "DejaVu Sans Mono (see matplotlib)."
    ),
}


def gather(modules: Iterable[Path], binaries: Iterable[Path]) -> str:
    """The notices for a bundle of these files, given by where they were taken from."""
    owners = {
        Path(str(library.locate_file(file))): library
        for library in metadata.distributions()
        for file in library.files or ()
    }
    binaries = list(binaries)
    libraries = {owners[path].name: owners[path] for path in (*modules, *binaries) if path in owners}
    sections = {f"Python {platform.python_version()}": _python_licence()}
    for name in sorted(libraries, key=str.lower):
        sections[f"{name} {libraries[name].version}"] = _library_notice(libraries[name])
    sections |= _system_notices(path for path in binaries if path not in owners and not _is_pythons(path))
    contents = "\n".join(f"  {title}" for title in sections)
    return "\n\n".join(
        [_PREFACE, contents, *(f"{_RULE}\n{title}\n{_RULE}\n{text}" for title, text in sections.items())]
    )


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip() + "\n"


def _python_licence() -> str:
    places = (Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    return next((_read(path) for path in places if path.is_file()), "https://docs.python.org/3/license.html\n")


def _is_pythons(path: Path) -> bool:
    return path.name.lower().startswith(("libpython", "python")) or path.suffix == ".pyd" or "lib-dynload" in path.parts


def _library_notice(library: metadata.Distribution) -> str:
    name = canonicalize_name(library.name)
    files = [file for file in library.files or () if file.suffix not in (".py", ".pyc")]
    texts = [Path(str(file.locate())) for file in files if _LICENCE_FILE.search(file.as_posix())]
    if name == "pyside6-essentials":  # its wheel has no licence text
        texts += sorted(_LICENCES.glob("*.txt"), reverse=True)
    if not texts and name not in _REMARKS:
        raise SystemExit(f"{library.name} has no licence file. Add its notice to _REMARKS in {__file__}.")
    parts = [f"Licence: {expression}" for expression in library.metadata.get_all("License-Expression", [])]
    parts += [_REMARKS[name]] if name in _REMARKS else []
    parts += [f"--- {path.name}\n{_read(path)}" for path in texts]
    bills = [Path(str(file.locate())) for file in files if file.parent.name == "sboms" and file.suffix == ".json"]
    if built_in := sorted({line for path in bills for line in _components(path)}):
        parts += ["--- Built into it\n" + "\n".join(built_in)]
    return "\n\n".join(parts) + "\n"


def _components(bill_of_materials: Path) -> Iterable[str]:
    """The licensed parts that a CycloneDX file lists, such as the crates of a library written in Rust."""
    for part in json.loads(_read(bill_of_materials)).get("components", ()):
        terms = [one.get("expression") or one.get("license", {}).get("id") for one in part.get("licenses", ())]
        if any(terms):
            yield f"{part['name']} {part.get('version', '')}: {', '.join(filter(None, terms))}"


def _system_notices(binaries: Iterable[Path]) -> dict[str, str]:
    by_package: dict[str, list[str]] = {}
    for path in sorted(binaries):
        by_package.setdefault(_system_package(path), []).append(path.name)
    unknown = by_package.pop("", [])
    sections, cited = {}, set()
    for package, names in sorted(by_package.items()):
        places = [Path("/usr/share/doc", package, "copyright"), *Path("/usr/share/licenses", package).glob("*")]
        if text := "\n".join(_read(path) for path in places if path.is_file()):
            sections[f"{package} ({', '.join(names)})"] = text
            cited |= set(map(Path, re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text)))
        else:
            unknown += names
    sections |= {f"{path}, which the notices above cite": _read(path) for path in sorted(cited) if path.is_file()}
    if unknown:
        print(f"No licence was found for {', '.join(unknown)}. Check theirs before you pass the bundle on.")
        sections["Other libraries of the system"] = "\n".join(unknown) + "\n"
    return sections


def _system_package(path: Path) -> str:
    """The Linux package that a file belongs to, or nothing."""
    real = path.resolve()
    # dpkg may know a file in /usr/lib by its older place in /lib.
    for command in (
        ("dpkg-query", "--search", f"*{str(real).removeprefix('/usr')}"),
        ("rpm", "-qf", "--qf", "%{NAME}:", real),
    ):
        if shutil.which(command[0]):
            done = subprocess.run(command, capture_output=True, text=True)
            if done.returncode == 0:
                return done.stdout.partition(":")[0]
    return ""
