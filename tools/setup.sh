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

# Runs a command while no other checkout is changing the cache or the system's packages.
exclusively() {
  mkdir -p "$cache"
  (
    if has flock && ! flock --nonblock 9; then
      say "waiting for another installation to finish"
      flock 9
    fi
    "$@"
  ) 9>"$cache/lock"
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

# need_program PROGRAM PACKAGE
need_program() {
  has "$1" || exclusively install_system_packages "$2"
}

need_rust() {
  has cargo || fail "Rust is missing. Install it from https://rustup.rs and try again."
  need_program cc build-essential
}

# need_rust_component CARGO_COMMAND COMPONENT
need_rust_component() {
  need_rust
  cargo "$1" --version &>/dev/null && return
  has rustup || fail "$2 is missing. Install it the way you installed Rust and try again."
  say "installing with rustup: $2"
  rustup component add "$2"
}

need_node() {
  has node || fail "Node is missing. Install version 20.19 or later from https://nodejs.org and try again."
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

# Puts wasm-bindgen on PATH. It reads only modules made with its own version of the crate.
need_wasm_bindgen() {
  need_rust
  local version
  version=$(awk -F'"' '$0 == "name = \"wasm-bindgen\"" { getline; print $2 }' Cargo.lock)
  [[ -n $version ]] || fail "Cargo.lock does not name a version of wasm-bindgen"
  PATH=$cache/wasm-bindgen-$version/bin:$PATH
  has_wasm_bindgen "$version" || exclusively install_wasm_bindgen "$version"
  hash -r
}

has_wasm_bindgen() {
  has wasm-bindgen-test-runner && [[ $(wasm-bindgen --version 2>/dev/null) == "wasm-bindgen $1" ]]
}

install_wasm_bindgen() {
  has_wasm_bindgen "$1" && return
  say "installing with cargo: wasm-bindgen-cli $1, into $cache (a few minutes, once)"
  local install=(cargo install --quiet wasm-bindgen-cli --version "$1" --root "$cache/wasm-bindgen-$1")
  # Its own lock file may name versions that the registry no longer serves.
  "${install[@]}" --locked 2>/dev/null || "${install[@]}"
}
