//! A `meta` variable gets a warning if a step may read what an earlier one left in it.

use crate::support::{assert_has, translated, verified};

fn network(sender: &str, receiver: &str, query: &str) -> String {
    format!(
        "meta int m, fixed = 7, row[2]; int n; chan c; broadcast chan all;
         void set() {{ m = 7; }} void perhaps() {{ if (n) return; m = 7; }}
         process S() {{ state a, b; init a; trans {sender}; }}
         process R() {{ state a, b; init a; trans a -> b {{ {receiver} }}; }}
         system S, R; query {{ {query} }}"
    )
}

#[test]
fn a_value_that_lives_for_one_step_is_kept() {
    for (sender, receiver) in [
        ("a -> b { sync c!; assign m = 7; }", "sync c?; assign n = m;"),
        ("a -> b { sync all!; assign m = 3; }", "sync all?; assign m += 4, n = m;"),
        ("a -> b { assign m = 1, row[0] = 1; }", "assign m = 7, n = m;"),
        ("a -> b { sync c!; assign set(); }", "sync c?; assign n = m;"),
        ("a -> b { }", "guard fixed == 7; assign n = fixed;"),
    ] {
        let model = network(sender, receiver, "E<> R.b") + "query { A[] R.b imply n == 7 }";
        assert_eq!(verified(&model).warnings, [""; 0]);
    }
}

#[test]
fn a_value_from_an_earlier_step_gets_a_warning() {
    for (sender, receiver) in [
        ("a -> b { assign m = 1; }", "assign n = m;"),
        ("a -> b { sync c!; assign m = 1; }", "guard m == 1; sync c?;"),
        ("a -> b { sync c!; assign m = 1; }, -> a { sync c!; }", "sync c?; assign n = m;"),
        ("a -> b { sync c!; assign n = m; }", "sync c?; assign m = 1;"),
        ("a -> b { }", "assign perhaps(), n = m;"),
        ("a -> b { assign m++; }", ""),
        ("a -> b { }", "assign row[0] = 1, n = row[1];"),
    ] {
        assert_has(&translated(&network(sender, receiver, "")).warnings.concat(), &["the `meta` variable"]);
    }
    let model = |query| network("a -> b { assign m = 1; }", "", query);
    for text in [model("").replacen("a, b", "a, b { m < 1 }", 1), model("E<> m == 1")] {
        assert_has(&translated(&text).warnings.concat(), &["1:10: the `meta` variable `m`"]);
    }
}
