ori_macros::ori! {
    pub @counter () -> () -> int = {
        let count = 0;
        () -> { count += 1; count }
    }
}

fn main() {}
