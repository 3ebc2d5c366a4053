//! Checks that queries get the right answers. docs/testing.md describes how.

mod cases;
mod differential;
mod generate;
mod large;
mod model;
mod named;
mod product;
mod public_data;
mod reference;
mod shortcuts;

/// Says that a test is skipped for want of `what`. CI has everything, so there it fails.
fn skip(what: &str) {
    assert!(std::env::var_os("QGRAPH_CI").is_none_or(|ci| ci != "1"), "{what} is missing");
    // Written straight to the stream, since the test harness hides what passing tests print.
    std::io::Write::write_all(&mut std::io::stderr(), format!("skipped: no {what}\n").as_bytes())
        .unwrap();
}

/// A number from the environment.
fn setting(name: &str, default: u64) -> u64 {
    let number = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} is not a number"));
    std::env::var(name).map_or(default, number)
}
