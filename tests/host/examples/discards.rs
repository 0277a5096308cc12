//! Results that an `extern` declaration must not leave out, and one that it may.

async fn later() {}

ori_macros::ori! {
    extern "rust" from "std" {
        @remove (path: str) -> void as "fs::remove_file"
        @process_id () -> void as "process::id"
        @leave (code: int) -> void as "process::exit"
    }

    extern "rust" from "crate" {
        @later () -> void
    }
}

fn main() {}
