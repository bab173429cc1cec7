#!/bin/sh
# Add Loadzone to this user's applications menu.
#   add-to-menu.sh            for the stand-alone program beside this script
#   add-to-menu.sh COMMAND... for another install, by its full path
#   add-to-menu.sh --remove
set -eu
here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/loadzone.desktop
icon=$data/icons/hicolor/scalable/apps/loadzone.svg

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$icon"
    echo "Loadzone is no longer in the menu."
    exit
fi
[ $# -gt 0 ] || set -- "$here/loadzone-window"
if [ "${1#/}" = "$1" ] || [ ! -f "$1" ] || [ ! -x "$1" ]; then
    echo "$1 is not the full path of a program. Give that of loadzone." >&2
    exit 2
fi

# Quoted as the Desktop Entry Specification asks: once for the command line, and once more for the file.
command=
for word; do
    command="$command\"$(printf '%s\n' "$word" | sed -e 's/["`$\\]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')\" "
done
picture=$here/loadzone.svg
[ -f "$picture" ] || picture=$here/../../resources/icon.svg
mkdir -p "${entry%/*}" "${icon%/*}"
cat "$picture" >"$icon"
{ grep -v '^Exec=' "$here/loadzone.desktop"; printf 'Exec=%s%%f\n' "$command"; } >"$entry"
echo "Loadzone is in the menu: $entry"
