# Tests of the places where the product goes: installed outside the checkout, Windows, WebKit, and
# machines whose pointers have no room for tags.

windows_target=x86_64-pc-windows-gnu

test_platforms() {
  need_webkit
  need_wine
  build_site
  alongside webkit installs windows split
}

test_webkit() {
  need_webkit
  build_site
  xvfb-run --auto-servernum --server-args="-screen 0 1920x1200x24 -nolisten tcp" \
    npx playwright test --config tests/browser/webkit
}

need_webkit() {
  need_browser WEBKITDRIVER webkit2gtk-driver WebKitWebDriver
  need_program xvfb-run xvfb xauth
}

# Copies the checkout through git as Windows would, and installs from the copy.
test_installs() (
  need_rust
  need_program git git
  build_package
  work=$(mktemp -d)
  trap 'rm -rf "$work"' EXIT
  cd "$work" || exit
  git init --quiet --bare origin.git
  git --git-dir=origin.git --work-tree="$root" add --all
  git --git-dir=origin.git --work-tree="$root" -c user.name=test -c user.email=test@localhost \
    -c commit.gpgsign=false commit --quiet --no-verify --message=test
  git clone --quiet --config core.autocrlf=true origin.git clone
  clone/dev help >/dev/null || fail "./dev does not run where git checks out CR LF"

  echo 'def record: require"std:record", show( fold( irange( 0, 3_000_000 ), 0, [ n, _ ] n + 1 ) )' >count.ten
  install_command git --git "file://$work/origin.git" ten
  expect_settings git "$root/Cargo.toml"

  (cd clone && cargo package --quiet --package ten --no-verify --target-dir "$work/packaged")
  mkdir unpacked
  tar -xzf packaged/package/ten-*.crate -C unpacked --strip-components=1
  install_command crate --path unpacked
  expect_settings crate "$root/Cargo.toml" "$root/.cargo/config.toml"

  say "installing the npm archive"
  echo '{ "type": "module" }' >package.json
  npm install --offline --no-audit --silent "./$(npm pack --ignore-scripts --silent "$root/web")"
  expect_count node --input-type=module --eval "
    import { readFileSync } from 'node:fs';
    import { Ten } from 'ten-lang';
    const ten = await Ten.create({ output: (text) => process.stdout.write(text) });
    await ten.run(readFileSync('count.ten'));"
)

# install_command NAME CARGO_INSTALL_ARG...
# Installs `ten` into the folder NAME, with the compiler's command lines in NAME.log.
install_command() {
  say "installing the command from the $1"
  cargo install --verbose --locked --root "$1" --target-dir "$root/target/installs" "${@:2}" 2>"$1.log" ||
    fail "$(tail -n 30 "$1.log")"
  expect_count "$1/bin/ten" count.ten
}

expect_count() {
  [[ $("$@") == 3000000 ]] || fail "the installed $1 did not print 3000000"
}

# expect_settings NAME FILE...
# A test cannot trust a clock, so it checks that the installation NAME was compiled as the FILEs
# would have it: with the release profile's settings and the flags for LLVM.
expect_settings() {
  local settings setting
  settings=$(
    awk '/^\[/ { within = $0 == "[profile.release]" } within && / = / { gsub(/[ "]/, ""); print }' "${@:2}"
    sed -n '/llvm-args/p' "${@:2}" | tr '"' '\n' | sed -n '/^-Cllvm-args/p'
  )
  [[ -n $settings ]] || fail "found no release profile"
  for setting in $settings; do
    grep -q -e "--crate-name ten .*--crate-type bin .*$setting" "$1.log" ||
      fail "the command from the $1 was compiled without $setting"
  done
}

test_windows() (
  need_wine
  export WINEPREFIX=$cache/wine WINEPATH=$cache/wine-libraries WINEDEBUG=-all
  # Wine would otherwise offer to download .NET and a browser engine, and add menus to the desktop.
  export WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
  # The main stack that Microsoft's linker gives, which is half of MinGW's.
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS=-Clink-arg=-Wl,--stack,1048576
  local cargo=(--package ten --target "$windows_target" --target-dir target/windows)
  cargo test "${cargo[@]}" --test command --test conformance --no-run

  # Wine's services last until its last program ends, and would hold that program's pipes open.
  mkdir -p "$WINEPREFIX"
  wineserver --persistent &>/dev/null || true
  trap 'wineserver --kill' EXIT
  wineboot &>/dev/null
  cargo test "${cargo[@]}" --test command
  cargo test "${cargo[@]}" --test conformance -- --exact cases_pass
  test_windows_console "$root/target/windows/$windows_target/debug/ten.exe"
)

# Wine gives a program a Windows console when it starts on a terminal, which `script` provides.
test_windows_console() {
  local screen
  screen=$(TEN=$1 script --quiet --return --command "wine \"\$TEN\" tests/windows/console.ten" /dev/null </dev/null) ||
    fail "output to the console failed: $screen"
  [[ $screen == *shown*warned* ]] || fail "the console lost output: $screen"
}

need_wine() {
  need_rust
  need_rust_target "$windows_target"
  need_program x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64-win32
  need_program wine wine wine64
  need_program script bsdutils
  [[ -f $cache/wine-libraries/bcryptprimitives.dll ]] || exclusively build_wine_library
}

# Rust's standard library takes random bytes from a library that the Wine of Debian 12 lacks.
# This one forwards to the older function for the same.
build_wine_library() {
  local library=$cache/wine-libraries/bcryptprimitives
  mkdir -p "${library%/*}"
  printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >"$library.def"
  x86_64-w64-mingw32-gcc -shared -nostdlib -Wl,--entry=0 -o "$library.dll" "$library.def"
}
