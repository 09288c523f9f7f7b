# The compilers and programs that .ci/run uses. Nothing is installed outside target/ unless CI=true.

is_ci() {
    [ "${CI:-}" = true ]
}

has_toolchain() {
    rustup toolchain list 2>/dev/null | grep "^$1[.-]" >/dev/null
}

use_pinned_toolchain() {
    local pinned
    pinned=$(sed -n 's/^channel = "\(.*\)"/\1/p' tests/ui/rust-toolchain.toml)
    if [[ $(rustc --version) != "rustc $pinned "* ]]; then
        if ! has_toolchain "$pinned"; then
            is_ci || { echo "Rust $pinned is needed: rustup toolchain install $pinned" >&2 && exit 1; }
            rustup toolchain install "$pinned" --profile minimal
        fi
        export RUSTUP_TOOLCHAIN=$pinned
    fi
    if ! { cargo fmt --version && cargo clippy --version; } >/dev/null 2>&1; then
        is_ci || { echo "rustfmt and clippy are needed: rustup component add rustfmt clippy" >&2 && exit 1; }
        rustup component add rustfmt clippy
    fi
}

has_java() {
    { javac -version && mvn --version; } >/dev/null 2>&1
}

install_java_in_ci() {
    if is_ci && ! has_java; then
        apt-get update
        apt-get install --yes default-jdk-headless maven
    fi
}

# `cargo check` with the oldest compiler that the manifest allows: rustup's, or else conda-forge's.
check_rust_version() {
    local version prefix host
    version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    prefix=$work/rust-$version host=$(rustc --print host-tuple)
    local check=(cargo check --quiet --locked --target-dir "$work/oldest" "$@")
    if has_toolchain "$version"; then
        rustup run "$(rustup toolchain list | grep -om1 "^$version[.-][^ ]*")" "${check[@]}"
    elif command -v micromamba >/dev/null; then
        # Its dependencies are a C toolchain, and the system's serves.
        [ -x "$prefix/bin/rustc" ] || micromamba create --quiet --yes --no-deps --prefix "$prefix" \
            --channel conda-forge "rust=$version" "rust-std-$host=$version" || return
        PATH=$prefix/bin:$PATH "${check[@]}"
    elif is_ci; then
        rustup toolchain install "$version" --profile minimal && rustup run "$version" "${check[@]}"
    else
        leave_out "the check of rust-version, which needs: rustup toolchain install $version"
    fi
}

check_wasm() {
    local target=wasm32-unknown-unknown
    if [ -d "$(rustc --print target-libdir --target $target)" ] || { is_ci && rustup target add $target; }; then
        step cargo build --quiet --target $target "$@"
    else
        leave_out "the build for WebAssembly, which needs: rustup target add $target"
    fi
}
