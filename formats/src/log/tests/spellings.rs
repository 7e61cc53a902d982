//! Dates and clock times as programs and people write them.

use fastrand::Rng;
use irta_automata::Time;
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp};

use super::{log, read, reads, refuses};

#[test]
fn local_spellings_agree() {
    for time in [
        "2025-03-14 9:00:02 PM",
        "2025-03-14 09:00:02pm",
        "3/14/2025 21:00:02",
        "3/14/25 9:00:02\u{202f}p.m.",
        "14/03/2025, 21:00:02",
        "14-03-2025 21:00:02",
        "14 Mar 2025 21:00:02",
        "14-MAR-25 21:00:02",
        "March 14th, 2025 at 9:00:02 PM",
        "Fri Mar 14 21:00:02 2025",
        "14. 3. 2025 21:00:02",
        "2025.03.14 21:00:02",
        "2025年3月14日 21:00:02",
        "20250314 21:00:02",
        "20250314 210002",
    ] {
        reads(log(',', &[time]), "start=2025-03-14", "2:a@75602");
    }
    reads(
        log(',', &["3/14/2025", "14 Mar 2025 12:00:01 AM", "3/14/2025 12:00 PM"]),
        "",
        "2:a@0 3:a@1 4:a@43200",
    );
}

#[test]
fn zoned_spellings_agree() {
    for time in [
        "2025-03-14 09:00:02 +0000 UTC",
        "2025-03-14 10:00:02 +0100 CET m=+0.25",
        "2025-03-14 06:00:02 -0300 -03",
        "2025-03-14T10:00:02+01:00[Europe/Paris]",
        "2025-03-14T09:00:02Z[UTC]",
        "Fri, 14 Mar 2025 09:00:02 GMT",
        "Fri Mar 14 09:00:02 UTC 2025",
        "Fri Mar 14 2025 10:00:02 GMT+0100 (Central European Standard Time)",
        "14/Mar/2025:04:00:02 -0500",
        "3/14/2025 4:00:02 AM -05:00",
    ] {
        reads(log(',', &[time]), "start=2025-03-14T00:00Z", "2:a@32402");
    }
}

#[test]
fn names_what_a_date_lacks() {
    refuses(log(',', &["2025-03-14 09:00:02 CST"]), "", &["zone `CST` but not its offset"]);
    refuses(log(',', &["2025-03-14T09:00:02[Europe/Paris]"]), "", &["not its offset"]);
    refuses(log(',', &["Mar 14 09:00:02"]), "", &["has no year"]);
    for time in [
        "2025-03-14 13:00:02 AM",
        "2025-03-14 09:00:02 +0100 UTC",
        "Mon, 14 Mar 2025 09:00:02",
        "31 Feb 2025",
        "2025-03-14 00:02.2",
        "2025-03-14 24:00:01",
        "2025-03-14 23:59:60",
    ] {
        refuses(log(',', &[time]), "", &["is not a time"]);
    }
}

#[test]
fn one_date_settles_the_order_for_all() {
    reads(log(',', &["3/11/2025", "3/12/2025", "3/13/2025"]), "unit=d", "2:a@0 3:a@1 4:a@2");
    reads(log(',', &["3/3/2025", "3/4/2025", "13/4/2025"]), "unit=d", "2:a@0 3:a@31 4:a@41");
    reads(log(',', &["3/31/2025", "4/1/2025"]), "unit=d", "2:a@0 3:a@1");
    reads(log(',', &["4/1/2025"]), "unit=d start=3/31/2025", "2:a@1");
    let open = log(',', &["01/02/2025", "02/02/2025"]);
    refuses(&open, "", &["row 2", "--date-order dmy or --date-order mdy"]);
    reads(&open, "unit=d order=dmy", "2:a@0 3:a@1");
    reads(&open, "unit=d order=mdy", "2:a@0 3:a@31");
    reads(open.replace('/', "."), "unit=d", "2:a@0 3:a@1");
    reads(open.replace('/', "."), "unit=d order=mdy", "2:a@0 3:a@31");
    refuses(log(',', &["14/03/25"]), "", &["the day or the year first"]);
    refuses(log(',', &["3/14/2025", "15/3/2025"]), "", &["row 3", "no date in the order mdy"]);
}

#[test]
fn the_look_for_the_order_is_bounded() {
    let row = format!("1/2/2025,a,{}\n", "x".repeat(500_000));
    refuses(format!("time,action,note\n{}1/13/2025,a,\n", row.repeat(40)), "", &["row 2", "--date-order"]);
}

#[test]
fn elapsed_times_count_from_zero() {
    reads(log(',', &["00:02.2", "00:03", "61:00,5"]), "", "2:a@2.2 3:a@3 4:a@3660.5");
    reads(log(',', &["23:59:59", "24:00:01", "100:00:00"]), "start=0", "2:a@86399 3:a@86401 4:a@360000");
    reads(log(',', &["24:00:01"]), "", "2:a@86401");
    reads(log(',', &["0 days 00:00:02.15", "1 day, 0:00:01"]), "", "2:a@2.15 3:a@86401");
    reads(log(',', &["11:59:59 AM", "12:00:01 PM"]), "start=first", "2:a@0 3:a@2");
    refuses(log(',', &["00:02"]), "start=first", &["hours and minutes or minutes and seconds"]);
    reads("time (mm:ss),action\n01:02,a\n", "", "2:a@62");
    reads("time (hh:mm),action\n01:02,a\n", "start=0:00", "2:a@3720");
}

/// `jiff` writes instants whose distances are known, which also checks the quick ISO reader against it.
#[test]
fn random_instants_keep_their_distance_in_every_spelling() {
    let formats = [
        ("%Y-%m-%dT%H:%M:%S%.f%:z", ""),
        ("%Y%m%dT%H%M%S%.f%z", ""),
        ("%d.%m.%Y %H:%M:%S%.f %z", ""),
        ("%Y-%m-%d %-I:%M:%S%.f %p %z", ""),
        ("%-m/%-d/%Y %-I:%M:%S%.f %p %:z", "order=mdy"),
        ("%d/%m/%Y %H:%M:%S%.f %z", "order=dmy"),
        ("%a, %-d %b %Y %H:%M:%S%.f %z", ""),
        ("%A, %B %-d, %Y %H:%M:%S%.f GMT%z", ""),
        ("%d/%b/%Y:%H:%M:%S%.f %z", ""),
        ("%Y-%m-%dT%H:%M:%S%.f%:z[Etc/Unknown]", ""),
    ];
    for seed in 0..500 {
        let mut random = Rng::with_seed(seed);
        let (format, flags) = random.choice(formats).unwrap();
        let first = Timestamp::from_second(random.i64(-3_000_000_000..6_000_000_000)).unwrap();
        let (mut times, mut events, mut milliseconds) = (Vec::new(), Vec::new(), 0);
        for row in 2..8 {
            let zone = TimeZone::fixed(Offset::from_seconds(random.i32(-48..56) * 900).unwrap());
            let instant = first + SignedDuration::from_millis(milliseconds);
            times.push(instant.to_zoned_datetime(zone).strftime(format).to_string());
            events.push(format!("{row}:a@{}", Time::fraction(milliseconds as u128, 1000).unwrap()));
            let longest = 10i64.pow(random.u32(3..13));
            milliseconds += random.i64(0..longest);
        }
        let log = log(',', &Vec::from_iter(times.iter().map(String::as_str)));
        assert_eq!(read(&log, flags), Ok(events.join(" ")), "seed {seed}: {log}");
    }
}
