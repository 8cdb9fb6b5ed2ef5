#!/bin/sh
# Builds and installs the header, both libraries and the pkg-config file: install.sh PREFIX [FOLDER]
# With a FOLDER, the libraries are taken from there as they were built. DESTDIR is put before PREFIX.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
prefix=${1:?usage: install.sh PREFIX [FOLDER]}
case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac
built=${2:-${CARGO_TARGET_DIR:-$here/../../target}/release}
[ $# -gt 1 ] || cargo rustc --locked --release --lib --crate-type cdylib,staticlib --manifest-path "$here/Cargo.toml"

root=${DESTDIR:-}$prefix
mkdir -p "$root/include" "$root/lib/pkgconfig"
install -m 644 "$here/include/locule.h" "$root/include/"
install -m 644 "$built/liblocule_c.a" "$root/lib/liblocule.a"
if [ -f "$built/liblocule_c.dylib" ]; then
    install "$built/liblocule_c.dylib" "$root/lib/liblocule.dylib"
    install_name_tool -id "$prefix/lib/liblocule.dylib" "$root/lib/liblocule.dylib"
else
    install "$built/liblocule_c.so" "$root/lib/liblocule.so"
fi

cat >"$root/lib/pkgconfig/locule.pc" <<END
prefix=$(printf %s "$prefix" | sed 's/ /\\ /g')

Name: locule
Description: A cellular, non-manifold geometric kernel
Version: $(sed -n 's/^#define LOCULE_VERSION "\(.*\)"/\1/p' "$here/include/locule.h")
Cflags: -I\${prefix}/include
Libs: -L\${prefix}/lib -llocule
Libs.private: -lm -lpthread -ldl
END
