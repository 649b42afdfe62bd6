# shellcheck shell=bash
# Finds or installs what the build and the tests need. Sourced by the scripts beside it.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${MOTIFOLD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/motifold}
WASM=wasm32-unknown-unknown
ARM=aarch64-unknown-linux-gnu
export PATH="$ROOT/node_modules/.bin:$PATH"
export MOTIFOLD_CACHE=$CACHE
mkdir -p "$CACHE"
cd "$ROOT" || exit

say() { printf '==> %s\n' "$*" >&2; }
die() { say "$*"; exit 1; }
# Looks on the PATH alone, as `time` is also a word of the shell.
have() { type -P "$1" >/dev/null; }

# Asks only where someone can answer: at a terminal, even if the input or the output is redirected.
confirm_sudo() {
  [ -t 0 ] || [ -t 1 ] || [ -t 2 ] || return 0
  { : </dev/tty; } 2>/dev/null || return 0
  local answer
  printf '==> These Debian packages are needed: %s\nInstall them with sudo apt-get? [y/N] ' "$*" >/dev/tty
  read -r answer </dev/tty || true
  case $answer in [yY] | [yY][eE][sS]) return ;; esac
  say "They were not installed. Install them as root, then run this again:"
  die "apt-get update && apt-get install $*"
}

apt_install() {
  have apt-get || die "Install these with your package manager, then run this again: $*"
  local root=()
  if [ "$(id -u)" != 0 ]; then
    confirm_sudo "$@"
    root=(sudo)
  fi
  say "Installing Debian packages: $*"
  "${root[@]}" apt-get update -qq
  "${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# need COMMAND PACKAGE...
need() { have "$1" || apt_install "${@:2}"; }

need_rust() {
  need cc build-essential
  need cargo rustc-web cargo-web rust-web-clippy rustfmt-web
  if have rustup && ! { cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1; then
    say "Installing clippy and rustfmt with rustup"
    rustup component add clippy rustfmt
  fi
}

need_node() {
  need npm nodejs npm
  if ! cmp -s package-lock.json node_modules/.installed-lock; then
    say "Installing the npm packages of package.json into node_modules"
    npm ci --no-audit --no-fund --loglevel=error
    cp package-lock.json node_modules/.installed-lock
  fi
}

# need_python NAME REQUIREMENT...: a virtual environment at $CACHE/NAME.
need_python() {
  local home=$CACHE/$1
  [ "$(cat "$home/installed" 2>/dev/null)" = "${*:2}" ] && return
  python3 -c 'import ensurepip' 2>/dev/null || apt_install python3 python3-venv
  say "Installing Python packages into $home: ${*:2}"
  python3 -m venv "$home"
  "$home/bin/pip" install --quiet --disable-pip-version-check "${@:2}"
  echo "${*:2}" >"$home/installed"
}

# has_target TARGET: whether rustup has its standard library or can download it.
has_target() {
  have rustup || return 1
  rustup target list --installed | grep -qx "$1" && return
  [ -e "$CACHE/rustup-cannot-download" ] && return 1
  say "Installing the $1 target with rustup"
  local limit=()
  have timeout && limit=(timeout 90)
  ${limit[@]+"${limit[@]}"} rustup target add "$1" 2>/dev/null && return
  say "rustup cannot download it. Delete $CACHE/rustup-cannot-download to try again."
  touch "$CACHE/rustup-cannot-download"
  return 1
}

# Debian ships the standard library's source, which only its own compiler builds.
use_debian_rust() {
  dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy lld-22 >/dev/null 2>&1 ||
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  mkdir -p "$CACHE/debian-rust"
  ln -sf /usr/bin/{cargo,rustc,rustdoc,cargo-clippy,clippy-driver} "$CACHE/debian-rust"
  export PATH="$CACHE/debian-rust:$PATH"
  SYSROOT=$CACHE/sysroot-$(rustc --version | cut -d' ' -f2)
}

# need_debian_std TARGET CRATES PANIC: builds the standard library into $SYSROOT, once.
need_debian_std() {
  local lib=$SYSROOT/lib/rustlib/$1/lib work
  [ -d "$lib" ] && return
  say "Building Rust's standard library for $1 into $SYSROOT"
  work=$(mktemp -d)
  touch "$work/lib.rs"
  printf '%s\n' '[package]' 'name = "empty"' 'edition = "2024"' '[lib]' 'path = "lib.rs"' \
    '[profile.release]' "panic = \"$3\"" >"$work/Cargo.toml"
  (cd "$work" && RUSTC_BOOTSTRAP=1 RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
    cargo build --quiet --release "-Zbuild-std=$2" --target "$1" --target-dir out)
  mkdir -p "$lib.part"
  cp "$work/out/$1"/release/deps/*.{rlib,rmeta} "$lib.part"
  mv "$lib.part" "$lib"
  rm -r "$work"
}

# Points cargo at a compiler with the wasm target. It changes PATH, so call it in a subshell.
use_wasm() {
  if ! has_target "$WASM"; then
    use_debian_rust
    need_debian_std "$WASM" std,panic_abort abort
    # Cargo adds this to the flags of .cargo/config.toml.
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS="--sysroot $SYSROOT"
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld-22
  fi
  export CARGO_TARGET_DIR=$ROOT/target/web
}

# The same for 64-bit Arm, whose programs then run in qemu.
use_arm() {
  need aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu libc6-dev-arm64-cross
  need qemu-aarch64 qemu-user
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
  export CARGO_TARGET_DIR=$ROOT/target/arm
  if ! has_target "$ARM"; then
    use_debian_rust
    need_debian_std "$ARM" std,panic_unwind,test unwind
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUSTFLAGS="--sysroot $SYSROOT"
  fi
}

need_chromium() {
  [ -n "${CHROMIUM:-}" ] || have chromium-browser || have google-chrome || need chromium chromium
}

# What scripts/lib/build.js needs. It installs wasm-bindgen itself, while the app compiles.
use_web_tools() {
  need_rust
  need_node
  use_wasm
  cargo fetch --quiet --locked --target "$WASM"
}
