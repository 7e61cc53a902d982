//! Other columns that hold, or may hold, a part of the time.

use super::{reads, refuses, warns};

const A_DAY_LATE: &str = "2:a@0 3:b@86402";

fn two_days(header: &str, [first, second]: [&str; 2]) -> String {
    format!("{header},action\n{first},09:00:00,a\n{second},09:00:02,b\n")
}

#[test]
fn a_date_joins_a_time_of_day_under_many_headers() {
    let dates = ["2025-03-14", "2025-03-15"];
    for header in ["date,time", "Date,Time (hh:mm:ss)", "Event Date,Event Time", "Päivä,time", ",time"] {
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
    reads(two_days("date,x", dates), "date=1", A_DAY_LATE);
    reads("09:00:00,a,2025-03-14\n09:00:02,b,2025-03-15\n", "time=1 action=2", "1:a@0 2:b@86402");
}

#[test]
fn the_flag_or_the_header_chooses_among_dates() {
    let log = |header: &str| two_days(header, ["2025-01-01,2025-03-14", "2025-02-01,2025-03-15"]);
    reads(log("Order Date,Event Date,Event Time"), "", A_DAY_LATE);
    reads(log("Due Date,Day,Time"), "", A_DAY_LATE);
    warns(
        log("x,y,time"),
        "start=first",
        "2:a@0 3:b@2",
        &["row 3", "column 1 (`x`)", "--date-column 1", "--ignore-column 1"],
    );
    reads(log("x,y,time"), "date=y", A_DAY_LATE);
    refuses(log("x,y,time"), "", &["--date-column 1", "needs --start"]);
    reads(log("Day,Datum,time"), "without=day", A_DAY_LATE);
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
        (",time", ["Fri", "Sat"]),
        ("dt,time", ["14 mars 2025", "15 mars 2025"]),
        (",time", ["3/14", "3/15"]),
        ("day,time", ["03/04/2025", "04/04/2025"]),
        ("day,time", ["2025-03-14T08:00:00Z", "2025-03-15T08:00:00Z"]),
        ("End Date,Start Time", ["2025-03-14", "2025-03-15"]),
    ] {
        reads(two_days(header, [days[0]; 2]), "time=2 start=first", "2:a@0 3:b@2");
        refuses(two_days(header, days), "time=2 start=first", &["row 3", "column 1", "may hold the date"]);
    }
    refuses(two_days("day,time", ["", "2025-03-15"]), "start=first", &["row 3", "may hold the date"]);
    refuses(two_days("date,time", ["2025-03-14", ""]), "", &["row 3", "without a date"]);
    warns(
        two_days("due,time", ["2025-03-14", "2025-04-01"]),
        "start=first",
        "2:a@0 3:b@2",
        &["row 3", "`due`"],
    );
    for cells in [
        ["41234", "41235"],
        ["April", "Bob"],
        ["1.2.13", "1.2.14"],
        ["20250314", "20250315"],
        ["2019-03-14", "2021-03-17"],
        ["read 2048 of 4096 bytes", "done"],
        ["Montag", "Dienstag"],
        ["14/fev", "15/fev"],
        ["I0314", "I0315"],
        ["1741910400", "1741996800"],
    ] {
        reads(two_days("x,time", [cells[0]; 2]), "start=first", "2:a@0 3:b@2");
        reads(two_days("x,time", cells), "start=first without=x", "2:a@0 3:b@2");
        warns(
            two_days("x,time", cells),
            "start=first",
            "2:a@0 3:b@2",
            &["row 3", "`x`", "--ignore-column 1"],
        );
    }
    warns(two_days(",time", ["April", "Bob"]), "start=first", "2:a@0 3:b@2", &["column 1"]);
    warns(two_days("y,m,n,time", ["2025,3,14", "2025,4,14"]), "start=first", "2:a@0 3:b@2", &["`m`"]);
    warns(two_days("days,host,time", ["0,x", "1,x"]), "start=first", "2:a@0 3:b@2", &["`days`"]);
    let orders = "time,action,order_date\n09:00:00,a,2025-03-14\n09:00:02,b,2025-03-17\n";
    warns(orders, "start=first", "2:a@0 3:b@2", &["--date-column 3"]);
    reads(two_days("Log Date,time", ["2025-03-14", ""]), "start=first", "2:a@0 3:b@2");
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
    reads(log("clock", "9:00", "5:00 PM"), "", "2:a@0 3:b@28800");
    for (header, first, second) in [("", "9h00", "17h00"), ("hour", "9", "17"), ("Uhrzeit", "0.375", "0.7")] {
        refuses(log(header, first, second), "", &["row 3", "column 2", "may hold the time of day"]);
    }
    for (header, first, second) in [
        ("lap", "01:10:00", "02:00:00"),
        ("x", "09.00.00", "17.00.02"),
        ("Stunde", "9", "17"),
        ("hhmm", "900", "1700"),
        ("created", "2025-03-14T09:00:00Z", "2025-03-14T17:00:00Z"),
    ] {
        warns(log(header, first, second), "", "2:a@0 3:b@0", &["column 2", "may hold the time of day"]);
    }
    for date in ["2025-03-14", "45730"] {
        let log = format!("Date,Time,action\n{date},0.375,a\n{date},0.5,b\n");
        warns(&log, "start=first", "2:a@0 3:b@0.125", &["a fraction of a day", "--unit 1/86400"]);
        reads(&log, "start=first unit=1/86400", "2:a@0 3:b@10800");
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
    warns(log("country", "EST", "FIN"), "", "2:a@0 3:b@3602", &["`country`"]);
    warns(log("ms", "100", "900"), "", "2:a@0 3:b@3602", &["`ms`", "the fraction of a second"]);
    warns("time,dept,action\n9:00:00,PM,a\n9:00:02,QA,b\n", "start=first", "2:a@0 3:b@2", &["`dept`"]);
    warns("time,action,x\n9:00:00,a,vorm.\n9:00:02,b,nachm.\n", "start=first", "2:a@0 3:b@2", &["AM or PM"]);
    warns(two_days("date,x,time", ["2025-03-14,SA", "2025-03-14,CH"]), "", "2:a@0 3:b@2", &["AM or PM"]);
    warns("action,time,min,max\na,0.5,1,5\nb,2.5,3,7\n", "", "2:a@0.5 3:b@2.5", &["`min`"]);
    refuses(log("millis", "100", "900"), "", &["row 3", "column 2 (`millis`)", "the fraction of a second"]);
    refuses("minute,time,action\n0,1.5,a\n1,2.5,b\n", "", &["row 3", "`minute`"]);
    warns("time,action,ms\n7,a,1\n8,b,2\n", "", "2:a@7 3:b@8", &["row 3", "`ms`"]);
    warns("ts,time,action\n2025-03-14 09:00:00,1,a\n2025-03-14 10:00:00,2,b\n", "", "2:a@1 3:b@2", &["`ts`"]);
}

#[test]
fn a_midnight_that_pads_a_date_hides_nothing() {
    for date in [
        "3/14/2025 12:00:00 AM",
        "2025-03-14 00:00:00.0",
        "2025-03-14T00:00:00.000Z",
        "2025-03-14 00:00:00+01:00",
        "20250314T000000",
        "Fri Mar 14 00:00:00 2025",
    ] {
        for header in ["Date,Start Time", "timestamp,clock", "date,time"] {
            let log = format!("{header},action\n{date},9:00:00 AM,a\n{date},5:00:00 PM,b\n");
            reads(log, "", "2:a@0 3:b@28800");
        }
    }
    let offsets = ["2025-03-14T00:00:00+01:00", "2025-03-15T00:00:00+02:00"];
    reads(two_days("date,time", offsets), "", "2:a@0 3:b@82802");
    let from_midnight =
        "timestamp,clock,action\n2025-03-14 00:00:00,9:00:00,a\n2025-03-14 00:00:02,9:10:00,b\n";
    reads(from_midnight, "", "2:a@0 3:b@2");
}

#[test]
fn a_day_in_a_word_or_a_row_of_its_own_is_named() {
    let syslog = |day: u8| format!("Mar 14 09:00:00 host a\nMar {day} 09:00:02 host b\n");
    reads(syslog(14), "time=3 action=5 start=first", "1:a@0 2:b@2");
    refuses(syslog(15), "time=3 action=5 start=first", &["row 2", "column 2", "may hold the date"]);
    reads("day,time,action\nFri,,\n,09:00:00,a\n,09:00:02,b\n", "start=first", "3:a@0 4:b@2");
    let headings = "day,time,action\nFri,,\n,09:00:00,a\nSat,,\n,09:00:02,b\n";
    warns(headings, "start=first", "3:a@0 5:b@2", &["row 4", "`day`", "`Sat`"]);
    reads(headings, "start=first without=day", "3:a@0 5:b@2");
    warns("09:00:00 a\n# 2025-03-15\n09:00:02 b\n", "start=first", "1:a@0 3:b@2", &["row 2", "a comment"]);
}

#[test]
fn whole_seconds_are_joined_with_their_fraction() {
    reads("sec,nsec,action\n7,1,a\n7,2,b\n", "time=sec", "2:a@7.000000001 3:b@7.000000002");
    reads("tv_sec,tv_usec,action\n7,0,a\n12,900000,b\n", "time=1", "2:a@7 3:b@12.9");
    reads("time_s;time_ms;action\n1;250;a\n", "time=1", "2:a@1.25");
    let json = r#"{"timestamp":{"seconds":7},"event":"a"}
{"timestamp":{"seconds":12,"nanos":900000000},"event":"b"}"#;
    refuses(json, "", &["row 2", "`timestamp.nanos`", "the fraction of a second"]);
    reads(json.replace("7}", r#"7,"nanos":0}"#), "", "1:a@7 2:b@12.9");
    // The same time twice, and a measurement.
    reads("time_s,time_ms,action\n0,0,a\n5,5900,b\n", "time=1", "2:a@0 3:b@5");
    reads("time_s,latency_ms,action\n0,10,a\n5,20,b\n", "time=1", "2:a@0 3:b@5");
    warns("ts_sec,ts_sub,action\n0,10,a\n5,20,b\n", "time=1", "2:a@0 3:b@5", &["`ts_sub`"]);
}

#[test]
fn a_column_of_units_is_joined_or_named() {
    reads("time,unit,action\n500,ms,a\n1,h,b\n", "unit=1s", "2:a@0.5 3:b@3600");
    reads("time,action,unit\n500,a,ms\n", "unit=1s", "2:a@0.5");
    reads("500,ms,a\n", "time=1 action=3 unit=1s", "1:a@0.5");
    reads("time,unit,action\n500,ms,a\n", "", "2:a@500");
    warns("time,action,u\n0,a,s\n1,b,h\n", "", "2:a@0 3:b@1", &["`u`", "the time's unit"]);
    warns("time,action,Zeiteinheit\n0,a,s\n1,b,Std\n", "", "2:a@0 3:b@1", &["`Zeiteinheit`", "unit"]);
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
