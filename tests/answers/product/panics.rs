//! Makes a panic in the library one more fault, so that it is shrunk and reported with its seed.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::Outcome;

thread_local! {
    /// `Some` during a guarded call. It takes the message, which shrinking would print many times.
    static MESSAGE: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub fn guarded<T>(call: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            MESSAGE.with_borrow_mut(|message| match message {
                Some(message) => *message = panic.to_string(),
                None => usual(panic),
            });
        }));
    });
    let outer = MESSAGE.replace(Some("another thread panicked".into()));
    let outcome = panic::catch_unwind(AssertUnwindSafe(call));
    let message = MESSAGE.replace(outer);
    outcome.unwrap_or_else(|_| Err(message.unwrap()))
}
