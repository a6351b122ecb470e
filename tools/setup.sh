# Finds or installs the tools that tasks use. Each `need_*` is quick and silent when its tool is there.

# Outside the checkout, so that a fresh clone does not build the tools again.
cache=${TEN_TOOL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ten-playground}

say() {
  echo "dev: $*" >&2
}

fail() {
  say "$@"
  exit 1
}

has() {
  command -v "$1" >/dev/null
}

# together FUNCTION...
# Runs them all at once, and fails if any does. It is a pipeline, since Ctrl-C does not reach background jobs.
together() {
  if [[ $# == 1 ]]; then
    "$1" </dev/null
  else
    { "$1" >&3 </dev/null | together "${@:2}"; } 3>&1
  fi
}

# Runs an installer while no other task, in any checkout, is running the same one.
exclusively() {
  mkdir -p "$cache"
  (
    if has flock && ! flock --nonblock 9; then
      say "waiting for another installation to finish"
      flock 9
    fi
    "$@"
  ) 9>"$cache/$1.lock"
}

install_system_packages() {
  has apt-get || fail "install these with your system's package manager and try again (Debian's names): $*"
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  say "installing with apt-get: $*"
  if [[ $EUID != 0 ]]; then
    if ! has sudo || ! sudo true; then
      fail "that takes root. Run this as root and try again: apt-get install $*"
    fi
    apt=(sudo "${apt[@]}")
  fi
  # One unreachable source fails the update, though the others may hold all that we need.
  "${apt[@]}" update >&2 || say "apt-get update failed; trying the package lists as they are"
  "${apt[@]}" install --yes --no-install-recommends "$@" >/dev/null || fail "could not install: $*"
}

# need_program PROGRAM PACKAGE...
need_program() {
  has "$1" || exclusively install_system_packages "${@:2}"
}

need_rust() {
  has cargo || fail "Rust is missing. Install it from https://rustup.rs and try again."
  # Elsewhere the linker comes with Xcode's or Visual Studio's tools, which rustup asks for.
  [[ $OSTYPE != linux* ]] || need_program cc build-essential
}

# need_rust_component CARGO_COMMAND COMPONENT
need_rust_component() {
  need_rust
  cargo "$1" --version &>/dev/null && return
  has rustup || fail "$2 is missing. Install it the way you installed Rust and try again."
  say "installing with rustup: $2"
  rustup component add "$2"
}

has_rust_target() {
  ls "$(rustc --print target-libdir --target "$1")"/libstd-* &>/dev/null
}

add_rust_target() {
  has rustup || return
  say "installing with rustup: the $1 target"
  exclusively rustup target add "$1" >&2
}

need_rust_target() {
  has_rust_target "$1" || add_rust_target "$1" || fail "rustup could not add $1"
}

# The versions are those that Vite runs on.
need_node() {
  local advice="Install version 20.19, or 22.12 or later, from https://nodejs.org and try again." major minor
  has node || fail "Node is missing. $advice"
  IFS=v. read -r _ major minor _ <<<"$(node --version)"
  ((major > 22 || major == 22 && minor >= 12 || major == 20 && minor >= 19)) ||
    fail "Node $major.$minor cannot build the playground. $advice"
}

need_node_packages() {
  need_node
  local stamp=node_modules/.installed wanted
  wanted=$(cksum <package-lock.json)
  [[ -f $stamp && $(<"$stamp") == "$wanted" ]] && return
  say "installing with npm: the packages of package-lock.json"
  npm ci --no-audit --no-fund --loglevel=error >&2
  echo "$wanted" >"$stamp"
}

need_lua() {
  need_program lua5.4 lua5.4
}

need_python() {
  need_program python3 python3
}

need_swipl() {
  need_program swipl swi-prolog-nox
}

need_luajit() {
  need_program luajit luajit
}

need_valgrind() {
  need_program valgrind valgrind
}

need_time() {
  command time --version &>/dev/null || exclusively install_system_packages time
}

# Prints the path of the first of these programs that exists.
find_program() {
  local name
  for name in "$@"; do
    command -v "$name" && return
  done
}

# need_browser VARIABLE PACKAGE NAME...
# Exports VARIABLE as the program's path, unless the user has set it.
need_browser() {
  local variable=$1 package=$2 path
  shift 2
  [[ -n ${!variable:-} ]] && return
  if ! path=$(find_program "$@"); then
    exclusively install_system_packages "$package"
    path=$(find_program "$@") || fail "set $variable to the path of $1"
  fi
  export "$variable=$path"
}

need_chromium() {
  need_browser CHROMIUM chromium chromium chromium-browser google-chrome \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
}

need_chromedriver() {
  need_chromium
  need_browser CHROMEDRIVER chromium-driver chromedriver
}

need_firefox() {
  need_browser FIREFOX firefox-esr firefox-esr firefox /Applications/Firefox.app/Contents/MacOS/firefox
}

# wasm-bindgen's tools read only modules that were made with their own version of the crate.
wasm_bindgen_version() {
  awk -F'"' '$0 == "name = \"wasm-bindgen\"" { getline; print $2 }' Cargo.lock
}

# install_tool FOLDER NAME CARGO_INSTALL_ARG...
# Without optimisation: these tools run for seconds, and optimising them takes minutes.
install_tool() {
  [[ -x $1/bin/$2 ]] && return
  say "installing with cargo: $2, into $cache (a minute or two, once)"
  local install=(env CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
    CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false CARGO_PROFILE_DEV_OVERFLOW_CHECKS=false
    cargo install --quiet --debug --root "$1" --target-dir "$1/target" --bin "$2" "${@:3}")
  # A published crate's lock file may name versions that the registry no longer serves.
  "${install[@]}" --locked 2>/dev/null || "${install[@]}"
  rm -rf "$1/target"
}

# need_tool FOLDER NAME CARGO_INSTALL_ARG...
# Puts the program NAME on PATH.
need_tool() {
  need_rust
  PATH=$1/bin:$PATH
  [[ -x $1/bin/$2 ]] || exclusively install_tool "$@"
}

need_bindgen() {
  local source
  source=$(cksum <tools/bindgen/src/main.rs | cut -d' ' -f1)
  need_tool "$cache/ten-bindgen-$(wasm_bindgen_version)-$source" ten-bindgen --path tools/bindgen
}

need_wasm_test_runner() {
  local version
  version=$(wasm_bindgen_version)
  need_tool "$cache/wasm-bindgen-$version" wasm-bindgen-test-runner wasm-bindgen-cli --version "$version"
}
