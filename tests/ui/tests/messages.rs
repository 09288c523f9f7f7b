//! Pins what the compiler says for each mistake.

#[test]
#[cfg_attr(other_toolchain, ignore = "needs the pinned toolchain: run `cargo test` in tests/ui")]
fn mistakes_do_not_compile() {
    let cases = trybuild::TestCases::new();
    // With a case that passes, trybuild builds rather than checks, which the length of an array needs.
    cases.pass("cases/pass/*.rs");
    cases.compile_fail("cases/fail/*.rs");
}
