//! Headers for chosen requirements, with the right answers written out.

use expect_test::expect_file;

use super::{C, C_PLUS_PLUS, compile, has_compilers, run_c};
use crate::support::{Folder, repository};

const REPLY: &str = "
timed automaton Reply {
  clock x
  initial location Idle
  location Waiting invariant x <= 5
  Idle -> Waiting on request reset x
  Waiting -> Waiting on request
  Waiting -> Idle on reply when x > 0
}";

/// Writes `NAME.h` for each automaton, and gives the lines that include them.
fn export(folder: &Folder, names: &[&str]) -> String {
    let include = |name: &&str| {
        let output = folder.irta(&format!("export m.irta --to c --automaton {name}")).exits(0);
        folder.write(format!("{name}.h"), output.stdout);
        format!("#include \"{name}.h\"\n")
    };
    names.iter().map(include).collect()
}

/// Runs the statements, in which `IS(a, b)` checks an equality.
#[track_caller]
fn check(folder: &Folder, opening: &str, statements: &str) {
    let is = r#"#define IS(a, b) do { if ((a) != (b)) printf("%s is not %s\n", #a, #b); } while (0)"#;
    let source = format!(
        "#include <stdio.h>\n{opening}\n{is}\nint main(void) {{\n{statements}\nputs(\"done\");\n}}\n"
    );
    assert_eq!(run_c(folder, &source, "-O2"), "done\n");
    compile(folder, "g++", &format!("{C_PLUS_PLUS} -fsyntax-only main.c")).exits(0);
}

#[test]
fn the_header_reads_as_its_snapshot() {
    let output = Folder::with_model(REPLY).irta("export m.irta --to c").exits(0);
    expect_file![repository("tests/cli/snapshots/reply.h")].assert_eq(&output.stdout);
}

#[test]
fn time_wraps_and_uptime_has_no_limit() {
    let folder = Folder::with_model(format!(
        "{REPLY}
         timed automaton Apart {{
           clock x, y
           initial location A location B
           A -> B on mark reset y
           B -> B on near when x - y <= 3
           B -> B on set reset x = 2
           B -> B on far when y - x > 3
         }}
         timed automaton Ticking {{
           clock x int n in 0..6
           initial location A invariant x <= 3
           A -> A on tau when x == 3 reset x do n = (n + 1) % 7
           A -> A on look when x == 1 && n == 0
         }}
         timed automaton Counting {{
           clock x int n in 0..9
           initial location A invariant x <= 2 location B invariant x < 1 urgent location Spinning
           A -> A on tau when x == 2 && n < 9 reset x do n += 1
           A -> B on tau when x == 2 && n == 9 reset x
           B -> Spinning on spin
           Spinning -> Spinning on tau do n = 9 - n
         }}"
    ));
    let settings = "#define Reply_TICKS_PER_UNIT ((uint32_t)1000)\n#define Ticking_TIME_BITS 64\n\
                    #define Counting_TICKS_PER_UNIT 10\n#define Counting_TIME_BITS 16\n";
    let statements = "
        Reply_monitor r; Reply_time due = 0;
        Reply_start(&r, 4294967000u);
        IS(Reply_deadline(&r, &due), false);
        IS(Reply_step(&r, Reply_on_request, 4294967290u), Reply_HOLDS);
        IS(Reply_deadline(&r, &due) && due == 4994, true);
        IS(Reply_advance(&r, 4994), Reply_HOLDS);
        IS(Reply_step(&r, Reply_on_reply, 4995), Reply_MISSED_DEADLINE);
        IS(r.now, 4994);
        IS(Reply_step(&r, Reply_on_request, 4996), Reply_MISSED_DEADLINE);
        IS(Reply_deadline(&r, &due), false);
        Reply_start(&r, 7);
        IS(Reply_advance(&r, 7 + Reply_MAX_GAP), Reply_HOLDS);
        IS(Reply_advance(&r, 6 + Reply_MAX_GAP), Reply_BAD_TIME);
        Reply_start(&r, 7);
        IS(Reply_advance(&r, 8 + Reply_MAX_GAP), Reply_BAD_TIME);

        Apart_monitor a, copy;
        for (Apart_time marked = 3; marked <= 4; marked++) {
            Apart_start(&a, 0);
            Apart_step(&a, Apart_on_mark, marked);
            for (int i = 0; i < 1000; i++) IS(Apart_advance(&a, a.now + Apart_MAX_GAP), Apart_HOLDS);
            copy = a;
            IS(Apart_step(&copy, Apart_on_near, a.now), marked == 3 ? Apart_HOLDS : Apart_UNEXPECTED_ACTION);
            IS(Apart_step(&a, Apart_on_set, a.now), Apart_HOLDS);
            IS(Apart_step(&a, Apart_on_far, a.now + 100), Apart_HOLDS);
        }

        Ticking_monitor t; Ticking_time never = 0;
        Ticking_start(&t, 0);
        IS(Ticking_deadline(&t, &never), false);
        IS(Ticking_step(&t, Ticking_on_look, 21 * 100000000000000000u + 1), Ticking_HOLDS);
        IS(Ticking_step(&t, Ticking_on_look, 42 * 100000000000000000u + 4), Ticking_UNEXPECTED_ACTION);

        Counting_monitor c; Counting_time last = 0;
        Counting_start(&c, 65500);
        IS(Counting_deadline(&c, &last) && last == 173, true);
        IS(Counting_step(&c, Counting_on_spin, 170), Counting_HOLDS);
        IS(Counting_deadline(&c, &last) && last == 170, true);
        IS(Counting_step(&c, Counting_on_spin, 170), Counting_UNEXPECTED_ACTION);";
    if has_compilers() {
        let includes = export(&folder, &["Reply", "Apart", "Ticking", "Counting"]);
        check(&folder, &format!("{settings}{includes}{includes}"), statements);
    }
}

#[test]
fn a_step_that_goes_out_of_range_has_its_own_status() {
    let faults = [
        "do n = n + 3",
        "do v[n + 2] = 1",
        "when v[n - 2] == 0",
        "do n = 1 / (n - 1)",
        "when 1 % (n - 1) == 0",
        "when wide * wide * wide > 0",
        "when -wide * wide * 2 - wide * wide * 2 < 0",
        "when 2 ** (n * 63) > 0",
        "when (1 << (n * 63)) > 0",
        "when (1 >> -n) == 0",
        "when y[n + 1] > 1",
        "reset x = -n",
        "reset y[n + 1]",
        "do endless()",
        "do n = v[lost().a]",
        "do narrow = [n + 1, 0]",
        "do raise(narrow.a)",
        "do n = 0",
    ];
    let sound =
        "(wide - n + 2) * -1 % -n == 0 && (-wide >> 40 * n) == -n && (-n) ** wide == -1 && (n << 62) > 0";
    let edges = faults.iter().zip(0..).map(|(fault, index)| format!("A -> A on f{index} {fault}\n"));
    let folder = Folder::with_model(format!(
        "type Pair = record {{ a: 1..1, b: 0..1 }}
         timed automaton Faulty {{
           clock x, y[2]
           int n in 0..3 = 1 int v[2] in 0..1 int wide in -2147483647..2147483647 = 2147483647
           var narrow: Pair
           function endless() {{ while n == 1 {{ }} }}
           function lost(): Pair {{ if n == 0 {{ return narrow }} }}
           function raise(ref cell: 0..9) {{ cell += 1 }}
           initial location A invariant 3 / n > 0
           {}A -> A on sound when {sound}
         }}",
        String::from_iter(edges)
    ));
    folder
        .irta("export m.irta --to c")
        .exits(0)
        .complains("the monitor stops there with the status OUT_OF_RANGE");
    let statements = "
        Faulty_monitor m;
        for (int action = 0; action < Faulty_OTHER_ACTION; action++) {
            const Faulty_status status = action == Faulty_on_sound ? Faulty_HOLDS : Faulty_OUT_OF_RANGE;
            IS(Faulty_start(&m, 0), Faulty_HOLDS);
            if (Faulty_step(&m, (Faulty_action)action, 1) != status) puts(Faulty_action_name((Faulty_action)action));
            IS(Faulty_advance(&m, 2), status);
        }";
    if has_compilers() {
        check(&folder, &export(&folder, &["Faulty"]), statements);
    }
}

#[test]
fn odd_names_and_empty_models_compile() {
    let folder = Folder::with_model(
        "automaton `9 */ lives` {
           clock `int` int `errno` in 0..1 int `a b` in 0..1 int a_b in 0..1
           function `switch`(`m`: 0..1, `before`: 0..1): 0..1 { var t1: 0..1 = `m`; return t1 }
           initial location `/* ??/` location `$_HOLDS \\`
           `/* ??/` -> `$_HOLDS \\` on `*/ \"??/\\`, `a b`, a_b, `__`, Tür, `\u{202e}{{name}}$`, OK when `int` < 1
             do `errno` = `switch`(`a b`, a_b)
         }
         automaton Empty { initial location L }
         automaton Stillborn { clock x initial location A, B invariant x > 1 }",
    );
    let header = folder.irta("export m.irta --to c --automaton '9 */ lives'").exits(0).stdout;
    assert!(
        !header
            .replace("`__`", "")
            .replace("\"__\"", "")
            .replace("on __", "")
            .replace("/* __", "")
            .contains("__")
    );
    folder.write("odd.h", header);
    let statements = r#"
        monitor_9_lives_monitor m; Empty_monitor e;
        IS(strcmp(monitor_9_lives_action_name(monitor_9_lives_on_unnamed), "*/ \"?" "?/\\"), 0);
        IS(strcmp(monitor_9_lives_action_name(monitor_9_lives_on_a_b), "a_b"), 0);
        IS(strcmp(monitor_9_lives_action_name(monitor_9_lives_on_a_b_2), "a b"), 0);
        IS(strcmp(monitor_9_lives_action_name(monitor_9_lives_on_Tu00FCr), "Tür"), 0);
        IS(strcmp(monitor_9_lives_action_name(monitor_9_lives_on_name), "\342\200\256{{name}}$"), 0);
        monitor_9_lives_start(&m, 0);
        IS(monitor_9_lives_step(&m, monitor_9_lives_on_OK, 0), monitor_9_lives_HOLDS);
        Empty_start(&e, 0);
        IS(Empty_advance(&e, 9), Empty_HOLDS);
        Stillborn_monitor s;
        IS(Stillborn_start(&s, 0), Stillborn_MISSED_DEADLINE);"#;
    if has_compilers() {
        let includes = export(&folder, &["Empty", "Stillborn"]);
        check(
            &folder,
            &format!("#include <errno.h>\n#include <string.h>\n#include \"odd.h\"\n{includes}"),
            statements,
        );
    }
}

/// `R_OK`, `EX_OK` and `SCHED_OTHER` are macros, which would change a constant of that name in silence.
#[test]
fn system_headers_change_no_name() {
    let names = ["R", "W", "X", "F", "S", "E", "EX", "MM", "SCHED", "TIME"];
    let folder = Folder::with_model(names.map(|name| REPLY.replace("Reply", name)).concat());
    let system = ["unistd", "sched", "sysexits", "fcntl", "errno", "time", "signal", "limits", "sys/stat"];
    let system = system.map(|name| format!("#include <{name}.h>\n")).concat();
    let statements = names.map(|name| {
        "{ $_monitor m; IS($_start(&m, 0), $_HOLDS); IS($_HOLDS, 0); IS($_OTHER_ACTION, 2);
           IS($_step(&m, $_on_request, 1), $_HOLDS); IS($_step(&m, $_OTHER_ACTION, 7), $_MISSED_DEADLINE); }"
            .replace('$', name)
    });
    if has_compilers() {
        let own = export(&folder, &names);
        for opening in [format!("{system}{own}"), format!("{own}{system}")] {
            check(&folder, &opening, &statements.concat());
        }
    }
}

#[test]
fn the_compiler_refuses_settings_that_do_not_fit() {
    if !has_compilers() {
        return;
    }
    let folder = Folder::with_model(REPLY);
    folder.write("main.c", export(&folder, &["Reply"]) + "int step(Reply_monitor *m);\nint step(Reply_monitor *m) { return (int)Reply_step(m, Reply_on_reply, m->now + 1); }\n");
    let with = |settings: &str| {
        compile(&folder, "gcc", &format!("{C} -ffreestanding -fsyntax-only {settings} main.c"))
    };
    with("-DReply_TICKS_PER_UNIT=429496729").exits(0);
    with("-DReply_TICKS_PER_UNIT=429496730").exits(1).complains("times_do_not_fit");
    with("-DReply_TICKS_PER_UNIT=429496730 -DReply_CLOCK_BITS=64").exits(0);
    with("-DReply_TICKS_PER_UNIT=0").exits(1).complains("must_be_a_positive_integer");
    with("-DReply_TICKS_PER_UNIT=32.768").exits(1).complains("TICKS_PER_UNIT");
    with("-DReply_TIME_BITS=65").exits(1).complains("must be from 8 to 64");
    with("-DReply_TIME_BITS=64 -DReply_CLOCK_BITS=32").exits(1).complains("at least Reply_TIME_BITS");

    folder.write("other.h", Folder::with_model(REPLY.replace('5', "6")).irta("export m.irta --to c").stdout);
    with("-include other.h").exits(1).complains("redefinition");
}

#[test]
fn what_has_no_monitor_is_refused_with_the_reason() {
    let folder = Folder::with_model(format!(
        "{REPLY}
         timed automaton Guess {{ clock x initial location A A -> A on a A -> A on a when x > 1 reset x }}
         automaton Broken {{ clock x initial location A A -> A on a A -> A on a when x > 1 reset x }}
         automaton Faulty {{ int n in 0..1 initial location A A -> A on a A -> A on a do n += 1 }}
         automaton Plain {{ initial location A A -> A on a }}
         automaton Both = intersect(Reply, Plain)
         automaton Not = complement(Plain)
         automaton Hidden = hide(Reply, reply)"
    ));
    let export = |rest: &str| folder.irta(&format!("export m.irta --to c --automaton {rest}"));
    export("Guess").exits(2).complains("`a` can lead to two different states, by `A -> A on a` and `A -> A on a when x > 1 reset x`; `Guess` is declared `timed`");
    export("Broken").exits(1).complains("`Broken` breaks the integer-reset promise");
    export("Faulty").exits(1).complains("`n` becomes 2");
    export("Both")
        .exits(2)
        .complains("only if all its operands are integer-reset; `Reply` is declared `timed`");
    export("Not").exits(2).complains("complement");
    export("Hidden").exits(2).complains("a `tau` step is possible but not forced");
    export("Reply --max-states 1").exits(3).complains("undecided");
    export("Reply --prefix a-b").exits(2).complains("the prefix `a-b` must start with a letter");
    folder.irta("export m.irta --to dot --prefix a").exits(2).complains("--prefix applies to --to c only");
}
