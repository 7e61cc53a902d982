//! Numbers, dates, units and starts.

use super::{log, reads, refuses, warns};

#[test]
fn keeps_digits_that_a_float_would_lose() {
    reads(
        log(',', &["0.99999999999999999999", "9007199254740993"]),
        "",
        "2:a@0.99999999999999999999 3:a@9007199254740993",
    );
    reads(log(',', &["0.3"]), "unit=0.1", "2:a@3");
    reads(log(',', &["1709287200.000000001", "1709287201.000000001"]), "start=first unit=1s", "2:a@0 3:a@1");
    refuses(log(',', &[&"9".repeat(40)]), "", &["row 2", "38 digits"]);
    refuses(log(',', &["1e999"]), "", &["38 digits"]);
}

#[test]
fn reads_groups_of_digits_once_they_are_certain() {
    reads(log(',', &["0.5", "1,250", "1,250.5", "1,000,000"]), "", "2:a@0.5 3:a@1250 4:a@1250.5 5:a@1000000");
    reads(
        log(';', &["1,250", "1.250", "1 250,5", "1.250,75"]),
        "",
        "2:a@1.25 3:a@1250 4:a@1250.5 5:a@1250.75",
    );
    reads(log(';', &["0.250", "1.250"]), "", "2:a@0.25 3:a@1.25");
}

#[test]
fn asks_where_a_mark_could_be_either() {
    refuses(log('\t', &["1,250"]), "", &["row 2", "`1,250` could be 1250", "--decimal-mark"]);
    refuses(log(';', &["0", "1.250"]), "", &["row 3", "`1.250`", "--decimal-mark"]);
    reads(log('\t', &["1,250"]), "mark=comma", "2:a@1.25");
    reads(log('\t', &["1,250"]), "mark=point", "2:a@1250");
    refuses(log('\t', &["1.250", "1.300,5"]), "", &["row 3", "has a decimal comma"]);
}

#[test]
fn names_what_is_no_time() {
    for cell in
        ["NaN", "inf", "n/a", "1.2.3", "12:60.5", "2023-02-29", "2024-01-01T25:00:00", "1 2", ".", "1e"]
    {
        refuses(log(',', &[cell]), "", &["row 2", &format!("`{cell}` is not a time")]);
    }
    refuses(log(',', &["-1"]), "", &["`-1` is negative"]);
    refuses(log(',', &["01/02/2024 10:00"]), "", &["day or the month first", "YYYY-MM-DD"]);
    refuses(log(',', &["45352.41666666667"]), "", &["count of days", "--start 0"]);
    refuses(log(',', &["2", "1.5"]), "", &["row 3", "decreases", "`1.5`", "row 2"]);
}

#[test]
fn spellings_of_one_instant_agree() {
    for instant in [
        "2024-03-01T00:00:01.5Z",
        "2024-03-01 00:00:01,500 UTC",
        "2024-03-01T05:30:01.5+05:30",
        "2024-02-29T19:00:01.5-0500",
        "20240301T010001.5+01",
        "2024/3/1 0:00:01.5Z",
        "01.03.2024 00:00:01.5z",
    ] {
        reads(log(',', &[instant]), "start=2024-02-28T24:00Z", "2:a@86401.5");
    }
}

#[test]
fn counts_days_across_leap_years() {
    // 2000 is a leap year and 2100 is not.
    let dates = ["2000-03-01", "2024-12-31", "2100-03-01"];
    reads(log(',', &dates), "start=1970-01-01 unit=1d", "2:a@11017 3:a@20088 4:a@47541");
}

#[test]
fn dates_start_at_the_first_row_and_count_seconds() {
    let times = ["2024-12-31T23:59:59.9", "2025-01-01T00:00:00.2"];
    reads(log(',', &times), "", "2:a@0 3:a@0.3");
    reads(log(',', &times), "unit=100ms", "2:a@0 3:a@3");
    reads("date,time,action\n2024-01-01,23:00:00,a\n2024-01-03,23:30:00,b\n", "unit=h", "2:a@0 3:b@48.5");
}

#[test]
fn refuses_times_that_cannot_be_compared() {
    refuses(
        log(',', &["2024-01-01T00:00:00Z", "2024-01-01T00:00:01"]),
        "",
        &["row 3", "without a UTC offset"],
    );
    refuses(log(',', &["2024-01-01T00:00:00Z"]), "start=2024-01-01", &["--start is a date without"]);
    refuses(log(',', &["1"]), "start=2", &["row 2", "before --start 2"]);
    refuses(log(',', &["0:00:05"]), "", &["--start first or --start 0:00:00"]);
    reads(log(',', &["0:00:05"]), "start=0:00:00", "2:a@5");
    refuses(log(',', &["1500"]), "unit=100ms", &["no unit", "`time (ms)`", "--unit 0.1"]);
    reads("Time (ms),action\n1500,a\n", "unit=100ms", "2:a@15");
}

#[test]
fn a_count_of_days_is_never_silently_a_count() {
    let days = log(',', &["45730.37502", "45730.41669"]);
    for flags in ["", "start=first", "unit=1s", "start=45730"] {
        let advice = ["spreadsheet's count of days", "--unit 1/86400", "--start 0"];
        refuses(log(',', &["45730.3750231"]), flags, &advice);
        let events = match flags {
            "start=first" => "2:a@0 3:a@0.04167",
            "start=45730" => "2:a@0.37502 3:a@0.41669",
            _ => "2:a@45730.37502 3:a@45730.41669",
        };
        warns(&days, flags, events, &advice);
    }
    reads(&days, "start=0", "2:a@45730.37502 3:a@45730.41669");
    reads(&days, "start=first unit=1/86400", "2:a@0 3:a@3600.288");
    reads(days.replace("time", "time (d)"), "start=first unit=1s", "2:a@0 3:a@3600.288");
    reads(days.replace("time", "time (s)"), "start=first", "2:a@0 3:a@0.04167");
    // These may as well be seconds since a machine started.
    for time in ["45730", "45730.375", "45730.375023"] {
        warns(log(',', &[time]), "", &format!("2:a@{time}"), &["count of days"]);
    }
    refuses("date,action\n45730,a\n", "", &["count of days"]);
    reads(log(',', &["1", "45730.37502"]), "", "2:a@1 3:a@45730.37502");
}

#[test]
fn a_date_in_digits_is_never_silently_a_count() {
    for (times, gap) in [
        (["20250314090059", "20250314090100"], "1"),
        (["20250314090059.5", "20250314090100"], "0.5"),
        (["20250314090059750", "20250314090100000"], "0.25"),
        (["202503140959", "202503141000"], "60"),
    ] {
        refuses(log(',', &times), "", &["row 2", "YYYYMMDDhhmm", "--date-order ymd", "--start 0"]);
        refuses(log(',', &times), "start=first unit=1s", &["--date-order ymd"]);
        reads(log(',', &times), "order=ymd", &format!("2:a@0 3:a@{gap}"));
    }
    reads(log(',', &["20250314090059"]), "start=0", "2:a@20250314090059");
    warns(log(',', &["20250314090059"]), "start=first unit=60", "2:a@0", &["YYYYMMDDhhmmss"]);
    warns(log(',', &["20250331", "20250401"]), "start=first", "2:a@0 3:a@70", &["YYYYMMDD"]);
    reads(log(',', &["20250331", "20250401"]), "order=ymd", "2:a@0 3:a@86400");
    for (time, pattern) in
        [("100059", "hhmmss;"), ("90059", "hhmmss;"), ("2025031409", "YYYYMMDDhh;"), ("14032025", "DDMMYYYY")]
    {
        warns(log(',', &[time]), "start=first", "2:a@0", &[pattern]);
    }
    warns(log(',', &["0900", "0903"]), "start=first", "2:a@0 3:a@3", &["hhmm;"]);
    reads(log(',', &["100059", "100061"]), "start=first", "2:a@0 3:a@2");
    reads(log(',', &["100000", "100500"]), "start=first", "2:a@0 3:a@500");
    warns(log(',', &["090059"]), "", "2:a@90059", &["hhmmss"]);
    warns(log(',', &["250314090059"]), "start=first", "2:a@0", &["YYMMDDhhmmss"]);
    warns(log(',', &["1741942800000"]), "start=first unit=1s", "2:a@0", &["Unix time in ms"]);
    reads(log(',', &["1741942800000", "1741942800500"]), "start=first unit=1000", "2:a@0 3:a@0.5");
}

#[test]
fn a_unit_counts_wherever_the_header_has_it() {
    for header in ["Time (h)", "time [hrs]", "hours", "Hours elapsed", "timeHours", "t in h", "Time (60 min)"]
    {
        reads(format!("{header},action\n2,a\n"), "time=1 action=2 unit=1s", "2:a@7200");
    }
    reads("seconds of day,action\n120,a\n", "time=1 unit=1min", "2:a@2");
    reads("Bench 4,\nwhen,what\n[ms],\n1500,a\n", "time=1 action=2 unit=1s", "4:a@1.5");
    refuses("Soak test 24 h,\n2,a\n", "time=1 action=2 unit=1s", &["`Soak test 24 h` is not a known"]);
    refuses("Time (ticks),action\n2,a\n", "unit=1s", &["`ticks` is not a known", "--unit 1 if"]);
    reads("Time (Unix),action\n2,a\n", "unit=1s", "2:a@2");
}

#[test]
fn numbers_may_carry_their_units() {
    let times = log(',', &["500ms", "1.5 s", "1min"]);
    reads(&times, "unit=1s", "2:a@0.5 3:a@1.5 4:a@60");
    reads(&times, "unit=1s start=250", "2:a@0.25 3:a@1.25 4:a@59.75");
    refuses(&times, "", &["row 3", "`1.5 s` is not in `ms`", "--unit 1s"]);
    reads(log(',', &["500ms", "750 ms"]), "", "2:a@500 3:a@750");
    refuses(log(',', &["500ms", "750"]), "", &["row 3", "plain number"]);
}

#[test]
fn the_quick_reader_of_numbers_agrees_with_the_models() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let length = random.usize(2..38);
        let mut number: String = (0..length).map(|_| random.digit(10)).collect();
        number.insert(random.usize(1..length), '.');
        let time = irta_automata::Time::parse(&number).unwrap();
        reads(log(',', &["0.0", &number]), "", &format!("2:a@0 3:a@{time}"));
    }
}
