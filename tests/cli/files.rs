//! Models as people save them.

use crate::support::Folder;

const MODEL: &str = "// Café
automaton Café {
  clock x, y
  initial location S
  accepting location T
  S -> T on a when x == 1 reset y
  S -> S on b when x < 0
}
";

type Encode = fn(&str) -> Vec<u8>;

const ENCODINGS: [Encode; 7] = [
    |text| text.into(),
    |text| format!("\u{feff}{text}").into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
];

#[test]
fn encodings_and_line_ends_change_no_result_and_survive_saving() {
    let folder = Folder::with_model(MODEL);
    let diagnostics = folder.irta("check m.irta").exits(0).prints("m.irta:7:");
    let rewritten = folder.irta("determinize m.irta").exits(0).stdout;
    let formatted = folder.irta_with_input("fmt -", MODEL.replace("  ", "")).exits(0).stdout;
    for (index, encode) in ENCODINGS.into_iter().enumerate() {
        for end in ["\n", "\r\n", "\r"] {
            let saved = |text: &str| encode(&text.replace('\n', end));
            folder.write("m.irta", saved(MODEL));
            assert_eq!(folder.irta("check m.irta"), diagnostics, "{index} {end:?}");
            folder.irta("determinize m.irta --write").exits(0);
            assert_eq!(folder.bytes("m.irta"), saved(&rewritten), "{index} {end:?}");
            folder.write("m.irta", saved(&MODEL.replace("  ", "")));
            folder.irta("fmt m.irta").exits(0);
            assert_eq!(folder.bytes("m.irta"), saved(&formatted), "{index} {end:?}");
        }
    }
}

#[test]
fn no_break_spaces_are_spaces() {
    let stats = |model: &str| Folder::with_model(model).irta("stats m.irta --json").exits(0);
    assert_eq!(stats(&MODEL.replace(' ', "\u{a0}")), stats(MODEL));
}

#[test]
fn a_result_that_the_code_page_cannot_hold_is_not_saved() {
    let model = b"// caf\xE9\nimport \"greek.irta\"\nautomaton B = complement(A)\n";
    let folder = Folder::with_model(model);
    folder.write("greek.irta", "automaton A { initial location S; S -> S on λ }");
    folder.irta("expand m.irta --write").exits(2).complains("has no `λ`");
    assert_eq!(folder.bytes("m.irta"), model);
}

#[cfg(unix)]
#[test]
fn saving_keeps_links_and_permissions_and_leaves_nothing_behind() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let real = folder.path("real/m.irta");
    folder.write(&real, MODEL);
    symlink("real/m.irta", folder.path("link.irta")).unwrap();

    fs::set_permissions(&real, Permissions::from_mode(0o444)).unwrap();
    folder.irta("one-clock link.irta --write").exits(2).complains("read-only");
    assert_eq!(folder.text("real/m.irta"), MODEL);

    fs::set_permissions(&real, Permissions::from_mode(0o664)).unwrap();
    folder.irta("one-clock link.irta --write").exits(0);
    assert_ne!(folder.text("real/m.irta"), MODEL);
    assert!(folder.path("link.irta").is_symlink());
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o664);
    assert_eq!(fs::read_dir(folder.path("real")).unwrap().count(), 1);
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use crate::support::Folder;

    /// An assertion that holds only where `N` is 1.
    const USER: &str =
        "automaton A { clock x; initial location S; accepting location T; S -> T on a when x == N }
assert A accepts [a@1]\n";

    fn folder(files: &[(&str, &str)], links: &[(&str, &str)]) -> Folder {
        let folder = Folder::new();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        links.iter().for_each(|(name, target)| symlink(target, folder.path(name)).unwrap());
        folder
    }

    #[test]
    fn a_linked_subfolder_is_not_skipped_in_silence() {
        let folder = folder(
            &[("top/m.irta", "const N = 1"), ("other/bad.irta", "const")],
            &[("top/link", "../other")],
        );
        folder.irta("check top").exits(0).complains("top/link is a link to a folder and is not followed");
        assert_eq!(folder.irta("check top/link").exits(1).stderr.matches("not followed").count(), 0);
    }

    #[test]
    fn an_import_opens_the_file_that_the_system_would() {
        let folder = folder(
            &[
                ("c.irta", "const N = 1"),
                ("deep/c.irta", "const N = 2"),
                ("deep/app/m.irta", &format!("import \"../c.irta\"\n{USER}")),
                ("deep/top.irta", &format!("import \"c.irta\"\n{USER}")),
                ("deep/app/relay.irta", "import \"../c.irta\""),
                ("through.irta", &format!("import \"app/relay.irta\"\n{USER}")),
                ("back.irta", &format!("import \"app/../c.irta\"\n{USER}")),
            ],
            &[("app", "deep/app")],
        );
        for file in [
            "deep/app/m.irta",
            "app/m.irta",
            "app/../app/m.irta",
            "through.irta",
            "back.irta",
            "app/../top.irta",
        ] {
            folder.irta(&format!("check {file}")).exits(1).prints("assertion-failed");
        }
    }

    #[test]
    fn several_routes_to_one_file_are_no_clash() {
        let imports = "import \"lib/c.irta\" import \"linked/c.irta\" import \"alias.irta\"";
        let folder = folder(
            &[("lib/c.irta", "const N = 1"), ("m.irta", &format!("{imports}\n{USER}"))],
            &[("linked", "lib"), ("alias.irta", "linked/c.irta")],
        );
        folder.irta("check m.irta").exits(0);
    }

    #[test]
    fn a_link_to_a_file_imports_from_beside_the_link() {
        let folder = folder(
            &[
                ("a/c.irta", "const N = 1"),
                ("b/c.irta", "const N = 2"),
                ("a/m.irta", &format!("import \"c.irta\"\n{USER}")),
                ("top.irta", "import \"b/m.irta\" assert A accepts [a@2]"),
            ],
            &[("b/m.irta", "../a/m.irta")],
        );
        folder.irta("check a/m.irta top.irta").exits(0);
        folder.irta("check b/m.irta").exits(1).prints("assertion-failed");
    }

    #[test]
    fn loops_of_links_are_errors() {
        let folder = folder(
            &[("self.irta", "import \"here/self.irta\""), ("m.irta", "import \"round/c.irta\"")],
            &[("here", "."), ("round", "round")],
        );
        folder.irta("check self.irta").exits(1).prints("which is a cycle");
        folder.irta("check m.irta").exits(1).prints("cannot import `round/c.irta`").prints("symbolic links");
    }
}
