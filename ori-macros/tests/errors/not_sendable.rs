ori_macros::ori! {
    type Log = { file: FileDescriptor }

    @size (log: Log) -> int = 0;

    pub @measure (log: Log) -> void uses Suspend = {
        parallel(tasks: [() -> size(log: log)]);
    }
}

fn main() {}
