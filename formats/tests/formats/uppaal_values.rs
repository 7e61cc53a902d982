//! The values that chained assignments, powers, continued lines and a template's own constants have.

use crate::support::{assert_all_hold, assert_refused, imported, uppaal, verified};

fn after(updates: &str, outcome: &str) -> String {
    uppaal(&format!(
        "declare int a[2], i, j = 1; bool flag; clock x, y[2];
         template P
         location s
         location t | | urgent
         edge s t | | x > 1 | | {updates}
         system system P;
         query E<> P.t
         query A[] P.t imply ({outcome})"
    ))
}

#[test]
fn a_chain_passes_on_the_value_that_was_stored() {
    for (updates, outcome) in [
        ("i = a[a[0]] = 1", "i == 1 && a[0] == 1 && a[1] == 0"),
        ("i = a[a[0]] = j", "i == 1 && a[0] == 1 && a[1] == 0"),
        ("i = a[j] = a[j] + 2", "i == 2 && a[1] == 2"),
        ("i = j = j + 1", "i == 2 && j == 2"),
        ("i = flag = j + 4", "i == 1 && flag"),
        ("j += i = 5", "i == 5 && j == 6"),
        ("x = j = 0", "x == 0 && j == 0"),
        ("j = x = y[1] = 0", "x == 0 && j == 0 && y[1] == 0 && y[0] > 1"),
    ] {
        assert_all_hold(&imported(&after(updates, outcome)), 2);
    }
}

#[test]
fn a_choice_of_arrays_is_indexed() {
    let text = uppaal(
        "declare int[0, 1] a[2]; int b[2] = {3, 4}; bool p; int r;
         template P
         location s
         location t
         edge s t | | | | r = (p ? a : b)[1]
         system system P;
         query E<> P.t && r == 4",
    );
    assert_all_hold(&imported(&text), 1);
}

#[test]
fn an_order_that_matters_is_left_to_right_with_a_warning() {
    for (updates, outcome, warnings) in [
        ("a[i] = i = 1", "a[0] == 1 && a[1] == 0", 1),
        ("y[j] = i = j = 0", "y[1] == 0 && y[0] > 1", 1),
        ("i += i = 1", "i == 2", 1),
        ("i = j++ + j", "i == 3 && j == 2", 0),
        ("i = a[a[0]] = a[1] + 1", "i == 1 && a[0] == 1", 0),
        ("x = j = j + 2", "x == 3 && j == 3", 0),
        ("j = 0, y[j] = 0", "y[0] == 0 && y[1] > 1", 0),
    ] {
        assert_eq!(verified(&after(updates, outcome)).warnings.len(), warnings, "{updates}");
    }
}

#[test]
fn each_process_has_its_own_types_and_constants() {
    for (declarations, value) in [
        ("typedef int[id,id+1] t; const int K[t] = {10, 20};", "K[1]"),
        ("const int K[int[id,id+1]] = {10, 20};", "K[1]"),
        ("typedef int[id,id+1] t; typedef int row[t]; const row K = {10, 20};", "K[1]"),
        ("typedef int[id,id+1] t; const int K[t] = {10, 20}; const int L = K[1];", "L"),
        ("typedef int[id,1] t; const int L = sum (k : t) 10;", "L"),
    ] {
        let outline = format!(
            "declare int r[2];
             template P | const int[0,1] id
             declare {declarations}
             location a
             location b
             edge a b | | | | r[id] = {value}
             system system P;
             query E<> r[0] == 20 && r[1] == 10"
        );
        assert_all_hold(&imported(&uppaal(&outline)), 1);
    }
    let narrow =
        "template P | const int[0,1] id\ndeclare const int[0,1-id] K = §1;\nlocation a | K\nsystem system P;";
    assert_refused(&uppaal(narrow), "outside the range 0..0");
}

#[test]
fn the_id_of_a_location_hides_no_variable() {
    let outline = "template P\ndeclare int id0 = 5;\nlocation id0\nsystem system P;\nquery A[] P.id0 == 5";
    assert_all_hold(&imported(&uppaal(outline).replace("<name>id0</name>", "")), 1);
}

#[test]
fn powers_bind_and_count_as_in_uppaal() {
    for (power, value) in
        [("2 ** 3", 8), ("2 * 3 ** 2", 18), ("-2 ** 2", 4), ("2 ** 3 ** 2", 64), ("j ** 0", 1)]
    {
        assert_all_hold(&imported(&after(&format!("i = {power}"), &format!("i == {value}"))), 2);
    }
    for (base, exponent) in (-3_i32..=3).flat_map(|base| (0..=4).map(move |exponent| (base, exponent))) {
        let value = base.pow(exponent);
        let outline = format!(
            "declare int[-3,3] b = {base}; int[0,4] e = {exponent}; const int K = {base} ** {exponent};
             template P\nlocation a\nsystem system P;
             query A[] b ** e == {value} && b ** {exponent} == K && {base} ** e == K"
        );
        assert_all_hold(&imported(&uppaal(&outline)), 1);
    }
    verified(&after("i = 2 ** (j + 2)", "i == 8"));
}

#[test]
fn a_backslash_continues_a_line() {
    let model = imported(&after("i = 1 + ¶ 2", "i == ¶ 3").replace('¶', "\\ \r\n"));
    assert_all_hold(&model, 2);
    assert_eq!(model.queries[1].comment, "A[] P.t imply (i == 3)");
    assert_refused(&after("i = 1 + §\\ 2", "true"), "expected an expression");
}
