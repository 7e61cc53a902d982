//! Other columns that hold, or may hold, a part of the time.

use super::{reads, refuses, warns};

const A_DAY_LATE: &str = "2:a@0 3:b@86402";

fn two_days(header: &str, [first, second]: [&str; 2]) -> String {
    format!("{header},action\n{first},09:00:00,a\n{second},09:00:02,b\n")
}

#[test]
fn a_date_joins_a_time_of_day_whatever_the_headers() {
    let dates = ["2025-03-14", "2025-03-15"];
    for header in
        ["date,time", "Date,Time (hh:mm:ss)", "Event Date,Event Time", "Päivä,time", ",time", "date,x"]
    {
        for flags in [
            "",
            "start=first",
            "time=2 action=3",
            "time=1 action=3",
            "time=2 date=1",
            "date=1",
            "start=9:00:00",
        ] {
            reads(two_days(header, dates), flags, A_DAY_LATE);
        }
    }
    for dates in [
        ["14.03.2025", "15.03.2025"],
        ["3/12/2025", "3/13/2025"],
        ["14 Mar 2025", "15 Mar 2025"],
        ["20250314", "20250315"],
        ["2025-03-14 00:00:00", "2025-03-15 00:00:00"],
    ] {
        reads(two_days("Datum,Zeit", dates), "time=zeit", A_DAY_LATE);
    }
    reads("09:00:00,a,2025-03-14\n09:00:02,b,2025-03-15\n", "time=1 action=2", "1:a@0 2:b@86402");
}

#[test]
fn the_flag_or_the_header_chooses_among_dates() {
    let log = |header: &str| two_days(header, ["2025-01-01,2025-03-14", "2025-02-01,2025-03-15"]);
    reads(log("Order Date,Event Date,Event Time"), "", A_DAY_LATE);
    reads(log("Due Date,Day,Time"), "", A_DAY_LATE);
    refuses(
        log("x,y,time"),
        "start=first",
        &["row 3", "column 1 (`x`)", "--date-column 1", "--ignore-column 1"],
    );
    reads(log("x,y,time"), "date=y", A_DAY_LATE);
    reads(log("x,y,time"), "without=x", A_DAY_LATE);
    reads(log("x,y,time"), "without=x without=2 start=first", "2:a@0 3:b@2");
    refuses(log("x,y,time"), "date=z", &["--date-column", "`z` is not in the log"]);
    refuses(log("x,y,time"), "time=3 date=3", &["is the time's"]);
    refuses("x,time,action\n2025-03-14,12,a\n", "date=x", &["row 2", "`12` is no time of day"]);
}

#[test]
fn a_doubtful_date_does_no_harm_until_it_changes() {
    for (header, days) in [
        ("Tag,Zeit", ["Fr", "Sa"]),
        ("day,time", ["1", "2"]),
        ("x,time", ["Fri", "Sat"]),
        ("x,time", ["14 mars 2025", "15 mars 2025"]),
        (",time", ["3/14", "3/15"]),
        (",time", ["45730", "45731"]),
        ("x,time", ["03/04/2025", "04/04/2025"]),
        ("x,time", ["2025-03-14T08:00:00Z", "2025-03-15T08:00:00Z"]),
        ("End Date,Start Time", ["2025-03-14", "2025-03-15"]),
    ] {
        reads(two_days(header, [days[0]; 2]), "time=2 start=first", "2:a@0 3:b@2");
        refuses(two_days(header, days), "time=2 start=first", &["row 3", "column 1", "may hold the date"]);
    }
    refuses(two_days("x,time", ["", "2025-03-15"]), "start=first", &["row 3", "may hold the date"]);
    refuses(two_days("date,time", ["2025-03-14", ""]), "", &["row 3", "without a date"]);
    warns(
        two_days("due,time", ["2025-03-14", "2025-04-01"]),
        "start=first",
        "2:a@0 3:b@2",
        &["row 3", "`due`"],
    );
    for cells in [["41234", "41235"], ["may", "bob"], ["1.2.13", "1.2.14"], ["1/2", "3/4"]] {
        warns(two_days("x,time", cells), "start=first", "2:a@0 3:b@2", &["row 3", "may hold the date"]);
    }
    reads(two_days("x,time", ["ORD-2025-001", "ORD-2025-002"]), "start=first", "2:a@0 3:b@2");
    let dummy = "date,time,action\n2025-03-14,1899-12-30 09:00:00,a\n2025-03-15,1899-12-30 09:00:02,b\n";
    reads(dummy, "date=date", A_DAY_LATE);
    refuses(two_days("Date,Time", ["45730", "45731"]), "", &["row 2", "`45730`", "write it as YYYY-MM-DD"]);
    refuses(dummy, "", &["row 3", "may hold the date"]);
}

#[test]
fn a_number_beside_a_date_may_count_from_midnight() {
    let log = |first: &str, second: &str| {
        format!("date,time,action\n2025-03-14,{first},a\n2025-03-15,{second},b\n")
    };
    refuses(log("3240", "3242"), "", &["row 3", "column 1 (`date`)", "--ignore-column 1"]);
    reads(log("3240", "3242"), "without=date", "2:a@3240 3:b@3242");
    reads(log("1741942800", "1742029202"), "start=first", A_DAY_LATE);
    refuses(log("120059", "120101"), "", &["row 2", "hhmmss"]);
    reads(log("120059", "120101"), "date=date", A_DAY_LATE);
}

#[test]
fn a_date_alone_never_hides_a_time_of_day() {
    let log = |header: &str, first: &str, second: &str| {
        format!("date,{header},action\n2025-03-14,{first},a\n2025-03-14,{second},b\n")
    };
    reads(log("x", "9:00", "5:00 PM"), "", "2:a@0 3:b@28800");
    for (header, first, second) in [
        ("x", "9h00", "17h00"),
        ("x", "09.00.00", "17.00.02"),
        ("hour", "9", "17"),
        ("Uhrzeit", "0.375", "0.7"),
        ("created", "2025-03-14T09:00:00Z", "2025-03-14T17:00:00Z"),
    ] {
        refuses(log(header, first, second), "", &["row 3", "column 2", "may hold the time of day"]);
    }
    warns(log("duration", "0:00:05", "0:00:01"), "", "2:a@0 3:b@0", &["`duration`"]);
}

#[test]
fn smaller_parts_of_a_time_are_joined_or_named() {
    reads("time,half,action\n9:00:00,AM,a\n9:00:02,PM,b\n", "start=first", "2:a@0 3:b@43202");
    let log = |header: &str, first: &str, second: &str| {
        format!("time,{header},action\n2025-03-30 01:59:59,{first},a\n2025-03-30 03:00:01,{second},b\n")
    };
    reads(log("x", "+01:00", "+01:00"), "", "2:a@0 3:b@3602");
    refuses(log("x", "+01:00", "+02:00"), "", &["row 3", "the time zone"]);
    refuses(log("x", "CET", "CEST"), "", &["row 3", "the time zone"]);
    refuses(log("ms", "100", "900"), "", &["row 3", "column 2 (`ms`)", "a part of the time"]);
    refuses("minute,time,action\n0,1.5,a\n1,2.5,b\n", "", &["row 3", "`minute`"]);
    refuses("sec,nsec,action\n7,1,a\n7,2,b\n", "time=sec", &["row 3", "`nsec`"]);
    warns("time,action,ms\n7,a,1\n8,b,2\n", "", "2:a@7 3:b@8", &["row 3", "`ms`"]);
    warns("ts,time,action\n2025-03-14 09:00:00,1,a\n2025-03-14 10:00:00,2,b\n", "", "2:a@1 3:b@2", &["`ts`"]);
}

#[test]
fn a_column_of_units_is_joined_or_named() {
    reads("time,unit,action\n500,ms,a\n1,h,b\n", "unit=1s", "2:a@0.5 3:b@3600");
    reads("time,action,unit\n500,a,ms\n", "unit=1s", "2:a@0.5");
    reads("500,ms,a\n", "time=1 action=3 unit=1s", "1:a@0.5");
    reads("time,unit,action\n500,ms,a\n", "", "2:a@500");
    refuses("time,unit,action\n500,ms,a\n600,,b\n", "", &["row 3", "column 2 (`unit`)", "blank"]);
    warns(
        "time,action,delay,unit\n1,a,20,ms\n",
        "unit=1s",
        "2:a@1",
        &["column 4 (`unit`)", "the time's unit"],
    );
}

#[test]
fn ordinary_columns_raise_no_doubt() {
    let others =
        ["id,host,level,value,unit,note,tag", "17,10.0.0.1,INFO,2.5,V,,x", "18,10.0.0.2,WARN,3,A,in 2 h,y"];
    for (first, second) in
        [("0", "2"), ("09:00:00", "09:00:02"), ("2025-03-14 09:00:00", "2025-03-14 09:00:02")]
    {
        let log = format!("time,action,{}\n{first},a,{}\n{second},b,{}\n", others[0], others[1], others[2]);
        reads(log, "start=first", "2:a@0 3:b@2");
    }
}
