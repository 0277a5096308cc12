ori_macros::ori! {
    pub @count (words: [str]) -> int uses Suspend = {
        parallel(tasks: [() -> words.len()]);
        words.len()
    }
}

fn main() {}
