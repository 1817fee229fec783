#!/bin/sh
# usage: install.sh install|uninstall SONAME PYTHON, with the paths that src/install.mk exports.
set -eu
umask 022
action=$1 soname=$2 python=$3

# Prints a folder of the prefix in which the Python $1 looks for modules, if there is one.
searched_folder() {
  "$1" - "$NVFEM_PREFIX" 2>/dev/null <<'END' || true
import os, site, sys
lib = os.path.join(os.path.abspath(sys.argv[1]), "lib")
folders = site.getsitepackages() + [site.getusersitepackages()]
print(next((folder for folder in folders if folder.startswith(lib)), ""))
END
}

searched=$(searched_folder "$python")
[ -n "$searched" ] || searched=$(searched_folder python3) # that of an environment may lack NumPy so far
folder=${NVFEM_PYTHONDIR:-${searched:-$NVFEM_PREFIX/lib/python3/site-packages}}
package=$NVFEM_DESTDIR$folder/nvfem

if [ "$action" = uninstall ]; then
  for file in src/python/nvfem/*.py py.typed "$soname"; do rm -f "$package/${file##*/}"; done
  rm -rf "$package/__pycache__"
  rmdir "$package" 2>/dev/null || true
  exit
fi

mkdir -p "$package"
install -m 644 src/python/nvfem/*.py src/python/nvfem/py.typed "$package"

# The module loads the library through a relative link, so the two can be moved together.
library=$(cd "$NVFEM_LIB" && pwd -P)/$soname
common=$(cd "$package" && pwd -P) up=
while [ "${library#"$common"/}" = "$library" ]; do common=${common%/*} up=../$up; done
ln -sf "$up${library#"$common"/}" "$package/$soname"

[ "$folder" = "$searched" ] || echo "For 'import nvfem', add $folder to PYTHONPATH."
