//! Open files.

use ori_runtime::rc::FileDescriptor;

#[test]
fn what_is_written_is_read_back_through_any_clone() {
    let path = format!("{}/read-back.txt", env!("CARGO_TARGET_TMPDIR"));
    FileDescriptor::create(&path).unwrap().write("one\r\ntwo\n").unwrap();
    FileDescriptor::append(&path).unwrap().write("three").unwrap();

    let file = FileDescriptor::open(&path).unwrap();
    let copy = file.clone();
    assert_eq!(file.read_line().unwrap().as_deref(), Some("one"));
    assert_eq!(&*copy.read().unwrap(), "two\nthree");
    assert_eq!(file.read_line().unwrap(), None);
    assert!(file.write("four").is_err());

    file.close().unwrap();
    assert!(copy.read().unwrap_err().message.ends_with("read-back.txt: it is closed"));
}

#[test]
fn an_error_names_the_file() {
    let error = FileDescriptor::open("no/such/file.txt").unwrap_err();
    assert!(error.message.starts_with("cannot open no/such/file.txt: "));
}
