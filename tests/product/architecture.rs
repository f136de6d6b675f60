//! The rules of ARCHITECTURE.md, checked against the source: layers, no import circles, and features that stay apart.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module's path, such as `["editor", "files", "save"]`.
type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// Words and punctuation, with `::` as one token, and without comments and strings.
fn tokens(source: &str) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::new(), source.trim_start());
    while let Some(first) = rest.chars().next() {
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let past = |end: &str, from: usize| rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len());
        let (length, is_code) = match first {
            '/' if rest.starts_with("//") => (past("\n", 0), false),
            'r' if rest.starts_with("r#\"") => (past("\"#", 3), false),
            '\'' if rest.starts_with("'\"'") => (3, false),
            '\'' if rest.starts_with("'\\") => (past("'", 3), false),
            '"' => {
                let mut escaped = true;
                let is_end = |letter| {
                    let was_escaped = std::mem::replace(&mut escaped, false);
                    escaped = letter == '\\' && !was_escaped;
                    letter == '"' && !was_escaped
                };
                (rest.find(is_end).map_or(rest.len(), |at| at + 1), false)
            }
            ':' if rest.starts_with("::") => (2, true),
            _ if is_word(first) => (rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()), true),
            _ => (first.len_utf8(), true),
        };
        tokens.extend(is_code.then(|| &rest[..length]));
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Reads the path at the start of `tokens`, with any `{…}` group, into `paths`. Returns the tokens after it.
fn read_path<'a>(mut tokens: &'a [&'a str], mut path: Vec<&'a str>, paths: &mut Vec<Vec<&'a str>>) -> &'a [&'a str] {
    loop {
        match tokens {
            ["{", rest @ ..] => {
                tokens = rest;
                loop {
                    match tokens {
                        [] => return tokens,
                        ["}", rest @ ..] => return rest,
                        [",", rest @ ..] | ["as", _, rest @ ..] => tokens = rest,
                        _ => tokens = read_path(tokens, path.clone(), paths),
                    }
                }
            }
            [name, "::", rest @ ..] => {
                path.push(name);
                tokens = rest;
            }
            [name, rest @ ..] => {
                path.push(name);
                paths.push(path);
                return rest;
            }
            [] => return tokens,
        }
    }
}

/// The files among `modules` that `source`, the text of `module`, names outside its tests.
fn imports(module: &Module, source: &str, modules: &BTreeSet<Module>) -> BTreeSet<Module> {
    let tokens = tokens(source);
    let tests = tokens.windows(3).position(|it| it == ["mod", "tests", "{"]);
    let (mut rest, mut paths) = (&tokens[..tests.unwrap_or(tokens.len())], Vec::new());
    while !rest.is_empty() {
        rest = if rest.get(1) == Some(&"::") { read_path(rest, Vec::new(), &mut paths) } else { &rest[1..] };
    }
    let file_of = |path: Vec<&str>| {
        let mut found = module.clone();
        for name in path {
            match name {
                "crate" => found.clear(),
                "super" => _ = found.pop(),
                "self" => {}
                _ if modules.contains(&[&found[..], &[name.to_owned()]].concat()) => found.push(name.to_owned()),
                _ => break,
            }
        }
        found
    };
    paths.into_iter().map(file_of).filter(|found| found != module && !found.is_empty()).collect()
}

fn read_sources(folder: &Path, module: &Module, sources: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let child = [&module[..], std::slice::from_ref(&name)].concat();
        match name.as_str() {
            _ if name.ends_with("tests") || child == ["lib"] || child == ["main"] => {}
            _ if path.is_dir() => read_sources(&path, &child, sources),
            _ if path.extension().is_none_or(|extension| extension != "rs") => {}
            "mod" => _ = sources.insert(module.clone(), fs::read_to_string(path).unwrap()),
            _ => _ = sources.insert(child, fs::read_to_string(path).unwrap()),
        }
    }
}

fn sources() -> BTreeMap<Module, String> {
    let mut sources = BTreeMap::new();
    read_sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut sources);
    sources
}

fn graph(sources: &BTreeMap<Module, String>) -> Graph {
    let modules = sources.keys().cloned().collect();
    sources.iter().map(|(module, source)| (module.clone(), imports(module, source, &modules))).collect()
}

fn edges(graph: &Graph) -> impl Iterator<Item = (&Module, &Module)> {
    graph.iter().flat_map(|(from, imports)| imports.iter().map(move |to| (from, to)))
}

/// The imports that are part of a circle.
fn circles(graph: &Graph) -> Vec<(&Module, &Module)> {
    let leads_back = |&(from, to): &(&Module, &Module)| {
        let (mut seen, mut waiting) = (BTreeSet::new(), vec![to]);
        while let Some(module) = waiting.pop() {
            waiting.extend(graph.get(module).into_iter().flatten().filter(|next| seen.insert(*next)));
        }
        seen.contains(from)
    };
    edges(graph).filter(leads_back).collect()
}

#[track_caller]
fn assert_none<'a>(rule: &str, faults: impl IntoIterator<Item = (&'a Module, &'a Module)>) {
    let faults: Vec<_> =
        faults.into_iter().map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/"))).collect();
    assert!(faults.is_empty(), "{rule}:\n{}", faults.join("\n"));
}

#[test]
fn the_reader_finds_a_circle_through_groups_parents_and_inline_paths() {
    let files = [
        ("a", "mod b; mod c; pub use b::Thing;"),
        ("a/b", "use super::{c::{self, X as Y}}; // crate::d::no\n const Q: char = '\"';"),
        ("a/c", r#"fn f() { g("crate::d::no \" super::b::no"); crate::a::Thing::new() }"#),
        ("d", "use crate::a::c; mod tests { use crate::a::b; }"),
    ];
    let graph = graph(&files.map(|(path, text)| (path.split('/').map(Into::into).collect(), text.into())).into());
    let names = |edges: Vec<(&Module, &Module)>| -> Vec<_> {
        edges.iter().map(|(from, to)| format!("{}>{}", from.concat(), to.concat())).collect()
    };
    assert_eq!(names(edges(&graph).collect()), ["a>ab", "ab>ac", "ac>a", "d>ac"]);
    assert_eq!(names(circles(&graph)), ["a>ab", "ab>ac", "ac>a"]);
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let areas = ["editor", "viewport", "raster", "trace", "gpu", "optics", "geometry/import"];
    let graph = graph(&sources());
    let is_held = |module: &Module| areas.iter().any(|area| module.join("/").starts_with(area));
    assert!(edges(&graph).filter(|(from, _)| is_held(from)).count() > 300, "the imports were not found");
    assert_none("these imports form circles", circles(&graph).into_iter().filter(|(from, _)| is_held(from)));
}

#[test]
fn imports_point_down_the_table_of_layers() {
    let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("ARCHITECTURE.md")).unwrap();
    let rows =
        text.lines().skip_while(|line| !line.starts_with("|---")).skip(1).take_while(|line| line.starts_with('|'));
    let layers: Vec<_> = rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)).collect();
    let graph = graph(&sources());
    let depth = |module: &Module| {
        layers
            .iter()
            .position(|layer| *layer == module[0])
            .unwrap_or_else(|| panic!("{} is not in the table", module[0]))
    };
    assert_none("these imports point up the table", edges(&graph).filter(|(from, to)| depth(to) < depth(from)));
}

#[test]
fn no_feature_of_the_editor_imports_another() {
    let is_allowed = |from: &Module, to: &Module| match (from.get(1), to.get(1).map(String::as_str)) {
        (None, _) => true,
        (Some(from), Some(to)) => from == to || to == "widgets" || (to == "state" && from != "widgets"),
        (Some(_), None) => false,
    };
    let graph = graph(&sources());
    let inside = edges(&graph).filter(|(from, to)| from[0] == "editor" && to[0] == "editor");
    assert_none("a feature may import only state and widgets", inside.filter(|(from, to)| !is_allowed(from, to)));
}

#[test]
fn only_the_editor_and_the_viewport_know_bevy() {
    for (module, source) in sources() {
        let may = ["editor", "viewport", "benchmarks"].contains(&module[0].as_str());
        assert!(may || !tokens(&source).contains(&"bevy"), "{}", module.join("/"));
    }
}
