# shellcheck shell=sh
# Sourced by the scripts that need programs or libraries. Writes to standard error only.

# need_packages PACKAGE...: installs those of these Debian packages that are missing. On another
# system, names them and goes on. With RLG_NO_INSTALL=1, only names the missing ones.
need_packages() (
    if [ ! -e /etc/debian_version ] || ! command -v apt-get >/dev/null; then
        echo "This needs what Debian packages as: $*" >&2
        exit 0
    fi

    missing=
    for package; do
        dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null |
            grep -qx installed || missing="$missing $package"
    done
    [ -n "$missing" ] || exit 0

    echo "Missing packages:$missing" >&2
    [ "${RLG_NO_INSTALL:-0}" = 0 ] || exit 0

    sudo=
    if [ "$(id -u)" -ne 0 ]; then
        sudo=sudo
        command -v sudo >/dev/null || {
            echo "There is no sudo. As root, run: apt-get install$missing" >&2
            exit 1
        }
    fi
    echo "Installing them with ${sudo:+sudo }apt-get." >&2
    # Standard input may be the caller's data. One broken source must not stop the install.
    exec </dev/null >&2
    $sudo apt-get update -qq || true
    # shellcheck disable=SC2086 # a list of words
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends $missing
)

# What the default build needs, and then any further packages.
need_build_packages() {
    need_packages gcc libc6-dev cmake ninja-build pkg-config \
        libpng-dev libdeflate-dev libseccomp-dev nettle-dev libinih-dev libjansson-dev "$@"
}

# What the tests need, with the programs that they compare with, and then any further packages.
need_test_packages() {
    need_build_packages libcmocka-dev python3-pytest python3-jsonschema python3-pil \
        python3-dev imagemagick netpbm ffmpeg binutils-mingw-w64-x86-64 git pre-commit \
        pngcheck gdb "$@"
}

# What compiling the npm package needs. Debian 12's Node is too old.
need_js_packages() {
    need_packages clang lld wasi-libc libclang-rt-dev-wasm32
    if ! command -v npm >/dev/null || ! node -e 'process.exit(+(parseInt(process.versions.node) < 20))'; then
        echo "The npm package needs Node 20 or later, and npm." >&2
        return 1
    fi
}

# Installs the npm package's tools and builds js/dist. Call it from the top of the checkout.
build_js_package() {
    npm ci --ignore-scripts --prefer-offline --no-audit --no-fund >&2 && node js/build/main.js
}
