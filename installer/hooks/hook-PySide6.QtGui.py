"""In place of the usual hook, which takes every plug-in: some are under the GPL alone, and one brings all of GTK."""

from pathlib import Path

from PyInstaller.utils.hooks.qt import add_qt6_dependencies

_WANTED = (
    *("qwindows", "qcocoa", "qxcb", "qwayland", "qoffscreen"),
    *("qsvg", "qsvgicon", "qico", "qgif", "qjpeg"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin", "qxdgdesktopportal"),
    *("qwayland-generic", "xdg-shell", "bradient", "adwaita"),
)

hiddenimports, _found, _translations = add_qt6_dependencies(__file__)
binaries = [
    (source, folder)
    for source, folder in _found
    if "plugins" not in Path(folder).parts or Path(source).stem.removeprefix("lib") in _WANTED
]
