//! A `meta` variable imports exactly if no step reads what an earlier one left in it.

use crate::support::{assert_all_hold, assert_has, imported, try_import};

fn network(sender: &str, receiver: &str, query: &str) -> String {
    format!(
        "meta int m, fixed = 7, row[2]; int n; chan c; broadcast chan all;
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
        ("a -> b { }", "guard fixed == 7; assign n = fixed;"),
    ] {
        let model = network(sender, receiver, "E<> R.b") + "query { A[] R.b imply n == 7 }";
        assert_all_hold(&imported(&model), 2);
    }
}

#[test]
fn a_value_from_an_earlier_step_is_refused() {
    for (sender, receiver, line) in [
        ("a -> b { assign m = 1; }", "assign n = m;", 3),
        ("a -> b { sync c!; assign m = 1; }", "guard m == 1; sync c?;", 3),
        ("a -> b { sync c!; assign m = 1; }, -> a { sync c!; }", "sync c?; assign n = m;", 3),
        ("a -> b { sync c!; assign n = m; }", "sync c?; assign m = 1;", 2),
        ("a -> b { assign m++; }", "", 2),
        ("a -> b { }", "assign row[0] = 1, n = row[1];", 3),
    ] {
        let error = try_import(&network(sender, receiver, "")).expect_err(sender);
        assert_has(&error.message, &["the `meta` variable"]);
        assert_eq!(error.line, line, "{sender}");
    }
    let invariant = network("a -> b { assign m = 1; }", "", "").replacen("a, b", "a, b { m < 1 }", 1);
    assert_has(&try_import(&invariant).unwrap_err().message, &["the `meta` variable `m`"]);
}

#[test]
fn a_query_cannot_ask_for_one() {
    let model = imported(&network("a -> b { assign m = 1; }", "", "E<> m == 1"));
    assert!(model.queries.is_empty());
    assert_has(&model.to_string(), &["Not checked: reading what the `meta` variable `m`"]);
}
