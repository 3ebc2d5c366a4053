//! The visual editor and its text, on the example films.

use super::browse;
use crate::browser::has_browser;
use crate::sandbox::Sandbox;

fn check(script: &str, group: &str) {
    if has_browser() {
        browse(&Sandbox::new(), "examples/films", script, group);
    }
}

#[test]
fn the_readme_query_is_built_by_mouse_alone_and_by_keyboard_alone() {
    check("editor_picture.py", "readme");
}

#[test]
fn an_edit_in_the_picture_changes_what_it_should_and_nothing_else() {
    check("editor_picture.py", "edits");
}

#[test]
fn the_text_is_coloured_completed_mended_and_undone() {
    check("editor_text.py", "text");
}

#[test]
fn a_query_is_kept_in_files_the_address_and_the_history() {
    check("editor_text.py", "files");
}

#[test]
fn the_server_prints_every_query_back_and_takes_any_text() {
    check("editor_requests.py", "requests");
}
