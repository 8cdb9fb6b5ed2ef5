#!/usr/bin/env bash
# Installs what is committed in each way that the README gives, outside the checkout, and runs the main job with each.
# It makes several release builds, and so is too slow for CI: install.sh [wheel pip cargo crate c package]
set -euo pipefail
url=file://$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$url" clone
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target}

sample() { awk -v start="\`\`\`$1" '$0 == "```" { on = 0 } on; $0 == start { on = 1 }' clone/README.md; }
command_works() { "$1" build clone/examples/pocketed-block.json --check | grep "Valid: yes"; }
package_works() {
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet "$2"
    sample python | "$1/bin/python" | grep through_hole
    command_works "$1/bin/locule"
}

for way in ${*:-wheel pip cargo crate c package}; do
    echo "== $way"
    case $way in
    wheel)
        python3 -m pip wheel --quiet --no-deps --wheel-dir wheels ./clone
        package_works from-wheel wheels/locule-*-abi3-*.whl
        ;;
    pip) package_works from-git "git+$url" ;;
    cargo)
        cargo install --quiet --git "$url" --root installed locule-cli
        command_works installed/bin/locule
        ;;
    crate)
        cargo new --quiet user
        sample rust >user/src/main.rs
        (cd user && cargo add --quiet locule --git "$url" && cargo run --quiet | grep 2356.19)
        ;;
    c)
        clone/bindings/c/install.sh prefix
        export PKG_CONFIG_PATH=$work/prefix/lib/pkgconfig LD_LIBRARY_PATH=$work/prefix/lib
        cc clone/bindings/c/examples/drill.c $(pkg-config --cflags --libs locule) -o drill
        ./drill | grep 2356.19
        ;;
    package) (cd clone && cargo package --quiet --workspace) ;;
    *) echo "there is no way $way" >&2 && exit 2 ;;
    esac
done
