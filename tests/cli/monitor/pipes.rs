//! Logs that are still being written.

use std::io::{BufRead, BufReader, Write};
use std::process::Child;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::DEADLINE;
use crate::support::{Folder, IRTA};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

fn start(folder: &Folder, flags: &str, rows: &str) -> Child {
    let mut child = folder.command(IRTA, &format!("monitor m.irta --log - {flags}")).spawn().unwrap();
    child.stdin.as_ref().unwrap().write_all(rows.as_bytes()).unwrap();
    child.stdin.as_mut().unwrap().flush().unwrap();
    child
}

fn first_line(stream: impl std::io::Read + Send + 'static) -> String {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(BufReader::new(stream).lines().next().map(Result::unwrap)));
    receiver.recv_timeout(PATIENCE).expect("a line comes while the log is open").expect("there is a line")
}

/// The status, while standard input is still open.
fn ends_by_itself(mut child: Child) -> Option<i32> {
    let (_open, (sender, receiver)) = (child.stdin.take(), mpsc::channel());
    thread::spawn(move || sender.send(child.wait().unwrap().code()));
    receiver.recv_timeout(PATIENCE).expect("it ends while the log is open")
}

#[test]
fn a_violation_is_printed_before_the_next_row_comes() {
    let folder = Folder::with_model(DEADLINE);
    for (flags, rows, row) in [
        ("", "time,action\n1,req\n7,noise\n", 3),
        ("", "time;action\r1;req\r7;noise\r", 3),
        ("", "1 ack\n", 1),
        ("", "1,boot\n2,req\n9,x\n", 3),
        ("", "time action\n1 ack\n", 2),
        ("--key-column id", "time,action,id\n1,req,A\n7,req,B\n", 3),
        ("--key-column id", "{\"t\":1,\"event\":\"req\",\"id\":1}\n{\"t\":7}\n", 2),
        ("", "date,time,action\n2025-01-02,09:00:00,req\n2025-01-02,09:00:06,ack\n", 3),
        ("--date-order dmy", "time,action\n01/02/2025 09:00:00,ack\n", 2),
    ] {
        let mut child = start(&folder, flags, rows);
        let line = first_line(child.stdout.take().unwrap());
        assert!(line.starts_with(&format!("violation at row {row}")), "{rows}: {line}");
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn doubts_do_not_wait_for_later_rows_either() {
    let folder = Folder::with_model(DEADLINE);
    for (rows, complaint, status) in [
        ("time,action\n01/02/2025 09:00:00,ack\n", "--date-order", 2),
        (
            "when,what\n1,req\n9,x\n",
            "not known yet, so nothing is checked: row 1: there is no time column",
            2,
        ),
        ("{\"time\":1}\n", "not known yet, so nothing is checked: row 1: there is no action column", 2),
        ("time,action\n1,req!\n", "resembles `req`", 0),
    ] {
        let mut child = start(&folder, "", rows);
        let line = first_line(child.stderr.take().unwrap());
        assert!(line.contains(complaint), "{line}");
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn a_timeout_that_is_given_ends_the_wait_for_a_row() {
    let folder = Folder::with_model(DEADLINE);
    assert_eq!(ends_by_itself(start(&folder, "--timeout 0.3", "time,action\n1,req\n")), Some(3));
}

#[test]
fn a_timeout_leaves_a_summary() {
    let folder = Folder::with_model(DEADLINE);
    let mut child = start(&folder, "--timeout 3", "time,action\n1,req\n2,ack\n");
    let (stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
    assert_eq!(first_line(stdout), "satisfied so far: 2 actions up to time 2");
    assert!(first_line(stderr).contains("ran out after row 3"));
    assert_eq!(ends_by_itself(child), Some(3));
}

#[test]
fn an_action_key_that_is_named_is_not_waited_for() {
    let folder = Folder::with_model(include_str!("cases/beat.irta"));
    let mut child = start(&folder, "--action-column what", "{\"time\":1}\n{\"time\":60}\n");
    assert!(first_line(child.stdout.take().unwrap()).starts_with("violation at row 2"));
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn it_ends_when_nobody_reads_its_violations() {
    let folder = Folder::with_model(DEADLINE);
    let mut child = start(&folder, "--key-column id", "time,action,id\n");
    drop(child.stdout.take());
    // A program that another test is just starting may hold the pipe for a moment.
    let mut stdin = child.stdin.take().unwrap();
    let is_refused = (0..1_000_000).any(|key| writeln!(stdin, "1,ack,{key}").is_err());
    drop(stdin);
    assert_eq!((is_refused, child.wait().unwrap().code()), (true, Some(1)));
}
