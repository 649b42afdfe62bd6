//! The library's imports flow one way, checked on the graph of which file uses which.
//!
//! A file imports another if it names an item that the other defines, through any re-exports.
//! A `mod` declaration or a `pub use` alone is no import, and test code is left out.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::Path;
use syn::visit::Visit;
use syn::{Item, UseTree, Visibility};

/// What lies under `src` and is no part of the library.
const SKIPPED: [&str; 3] = ["app", "cli", "worker"];

type Segments = Vec<String>;
/// For each file, by its path under `src`, the files that it imports.
type Graph = BTreeMap<String, BTreeSet<String>>;

#[derive(Default)]
struct Module {
    file: String,
    defined: BTreeSet<String>,
    /// Each name that a `use` binds, or `*` for a glob, with its path.
    bound: Vec<(String, Segments)>,
    /// Every path that the code mentions.
    mentioned: BTreeSet<Segments>,
    inline: Vec<syn::ItemMod>,
}

impl Module {
    fn bind(&mut self, tree: &UseTree, mut path: Segments, is_import: bool) {
        let name = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.bind(&step.tree, path, is_import);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.bind(tree, path.clone(), is_import));
            }
            UseTree::Glob(_) => "*".into(),
            UseTree::Name(leaf) if leaf.ident == "self" => path[path.len() - 1].clone(),
            UseTree::Name(syn::UseName { ident: ident @ name })
            | UseTree::Rename(syn::UseRename { ident, rename: name, .. }) => {
                path.push(ident.to_string());
                name.to_string()
            }
        };
        self.mentioned.extend(is_import.then(|| path.clone()));
        self.bound.push((name, path));
    }
}

fn is_test_only(attributes: &[syn::Attribute]) -> bool {
    let mut lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = match item {
            Item::Const(syn::ItemConst { attrs, ident, .. })
            | Item::Enum(syn::ItemEnum { attrs, ident, .. })
            | Item::Fn(syn::ItemFn { attrs, sig: syn::Signature { ident, .. }, .. })
            | Item::Static(syn::ItemStatic { attrs, ident, .. })
            | Item::Struct(syn::ItemStruct { attrs, ident, .. })
            | Item::Trait(syn::ItemTrait { attrs, ident, .. })
            | Item::Type(syn::ItemType { attrs, ident, .. }) => (attrs, Some(ident)),
            Item::Macro(syn::ItemMacro { attrs, ident, .. }) => (attrs, ident.as_ref()),
            Item::Impl(syn::ItemImpl { attrs, .. })
            | Item::Mod(syn::ItemMod { attrs, .. })
            | Item::Use(syn::ItemUse { attrs, .. }) => (attrs, None),
            _ => return,
        };
        match item {
            _ if is_test_only(attributes) => {}
            Item::Mod(module) => self.inline.push(module.clone()),
            Item::Use(import) => {
                self.bind(&import.tree, Vec::new(), matches!(import.vis, Visibility::Inherited))
            }
            _ => {
                self.defined.extend(name.map(ToString::to_string));
                syn::visit::visit_item(self, item);
            }
        }
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !is_test_only(&method.attrs) {
            syn::visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentioned.insert(path.segments.iter().map(|step| step.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    /// A macro's tokens have no grammar, so whatever is spelt like a path counts as one.
    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        let text = call.tokens.to_string().replace(" :: ", "::");
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
        let paths = words.filter(|word| word.contains("::"));
        self.mentioned.extend(paths.map(|path| path.split("::").map(String::from).collect()));
    }
}

/// What a path names: a module, or an item that is defined in one.
#[derive(Clone, PartialEq)]
enum Target {
    Module(Segments),
    ItemIn(Segments),
}

#[derive(Default)]
struct Library(BTreeMap<Segments, Module>);

impl Library {
    fn add(&mut self, file: &str, path: Segments, items: &[Item]) {
        let mut module = Module { file: file.into(), ..Module::default() };
        items.iter().for_each(|item| module.visit_item(item));
        for child in &module.inline {
            if let Some((_, items)) = &child.content {
                self.add(file, [&path[..], &[child.ident.to_string()]].concat(), items);
            }
        }
        self.0.insert(path, module);
    }

    /// All that a name means in a module: a function and a module may share one. `open` holds the
    /// look-ups under way, since globs may lead back to them.
    fn look_up(&self, at: &[String], name: &str, open: &[&[String]]) -> Vec<Target> {
        let child = [at, &[name.into()]].concat();
        match name {
            "crate" => return vec![Target::Module(Vec::new())],
            "self" => return vec![Target::Module(at.into())],
            "super" => return vec![Target::Module(at[..at.len().saturating_sub(1)].into())],
            _ => {}
        }
        let mut found = Vec::new();
        found.extend(self.0.contains_key(&child).then(|| Target::Module(child.clone())));
        let Some(module) = self.0.get(at).filter(|_| !open.contains(&&child[..])) else {
            return found;
        };
        let open = [open, &[&child]].concat();
        let bound_to = |wanted: &str| -> Vec<Target> {
            let uses = module.bound.iter().filter(|(bound, _)| bound == wanted);
            uses.flat_map(|(_, path)| self.resolve(at, path, &open)).collect()
        };
        found.extend(module.defined.contains(name).then(|| Target::ItemIn(at.into())));
        found.extend(bound_to(name));
        // A glob's own path is not sought through globs, which would take factorial time.
        if found.is_empty()
            && module.bound.iter().all(|(bound, path)| bound != "*" || path[0] != name)
        {
            for glob in bound_to("*") {
                if let Target::Module(source) = glob {
                    found.extend(self.look_up(&source, name, &open));
                }
            }
        }
        found
    }

    /// Nothing for a path into another crate, or for a local variable.
    fn resolve(&self, from: &[String], path: &[String], open: &[&[String]]) -> Vec<Target> {
        let mut found = self.look_up(from, &path[0], open);
        for name in &path[1..] {
            let module = found.iter().find(|target| matches!(target, Target::Module(_)));
            let Some(Target::Module(at)) = module.cloned() else { break };
            found = self.look_up(&at, name, open);
            if found.is_empty() {
                // A macro defines it there.
                found.push(Target::ItemIn(at));
            }
        }
        found
    }
}

/// The graph of these files, each given with its text. A file's place on disk is its module path.
fn graph(sources: &[(impl AsRef<str>, impl AsRef<str>)]) -> Graph {
    let mut library = Library::default();
    for (file, text) in sources {
        let steps = file.as_ref().trim_end_matches(".rs").split('/');
        let path = steps.filter(|step| !["lib", "mod"].contains(step)).map(String::from).collect();
        library.add(file.as_ref(), path, &syn::parse_file(text.as_ref()).unwrap().items);
    }
    let mut graph = Graph::new();
    for (at, module) in &library.0 {
        let targets = module.mentioned.iter().flat_map(|path| library.resolve(at, path, &[]));
        let files = targets.filter_map(|target| match target {
            Target::ItemIn(home) => Some(library.0[&home].file.clone()),
            Target::Module(_) => None,
        });
        graph.entry(module.file.clone()).or_default().extend(files.filter(|to| *to != module.file));
    }
    graph
}

/// The shortest circle through each import, such as "a -> b -> a".
fn circles(graph: &Graph) -> Vec<String> {
    let circle = |(from, to): (&String, &String)| {
        let (mut routes, mut seen) =
            (VecDeque::from([vec![from.clone(), to.clone()]]), BTreeSet::new());
        while let Some(route) = routes.pop_front() {
            let last = &route[route.len() - 1];
            if last == from {
                return Some(route.join(" -> "));
            }
            let unseen = graph[last].iter().filter(|&next| seen.insert(next));
            routes.extend(unseen.map(|next| route.iter().chain([next]).cloned().collect()));
        }
        None
    };
    imports(graph).filter_map(circle).collect()
}

fn imports(graph: &Graph) -> impl Iterator<Item = (&String, &String)> {
    graph.iter().flat_map(|(from, files)| files.iter().map(move |to| (from, to)))
}

/// Each file of the library with its text.
fn library_sources() -> Vec<(String, String)> {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut sources, mut paths) = (Vec::new(), vec![src.clone()]);
    while let Some(path) = paths.pop() {
        let file = path.strip_prefix(&src).unwrap().to_string_lossy().replace('\\', "/");
        if path.is_dir() && !SKIPPED.contains(&&*file) {
            paths.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if file.ends_with(".rs") && !path.ends_with("tests.rs") {
            sources.push((file, fs::read_to_string(path).unwrap()));
        }
    }
    sources
}

#[test]
fn a_module_imports_only_from_those_declared_before_it() {
    let sources = library_sources();
    let (_, lib) = sources.iter().find(|(file, _)| file == "lib.rs").unwrap();
    let declared = |item| match item {
        Item::Mod(module) if module.content.is_none() => Some(module.ident.to_string()),
        _ => None,
    };
    let order: Vec<String> =
        syn::parse_file(lib).unwrap().items.into_iter().filter_map(declared).collect();
    let layer =
        |file: &str| order.iter().position(|name| file.split(['/', '.']).next() == Some(name));
    let graph = graph(&sources);
    assert!(order.len() > 7 && imports(&graph).count() > sources.len());
    let upward = imports(&graph).filter(|(from, to)| *from != "lib.rs" && layer(to) > layer(from));
    let upward: Vec<String> = upward.map(|(from, to)| format!("{from} -> {to}")).collect();
    assert!(upward.is_empty(), "imports from a later module:\n{}", upward.join("\n"));
}

#[test]
fn no_circle_of_imports_runs_between_files() {
    let circles = circles(&graph(&library_sources()));
    assert!(circles.is_empty(), "circles of imports:\n{}", circles.join("\n"));
}

#[test]
fn stored_types_hold_only_each_other_and_the_public_values() {
    let values = [
        "base/motif/mod.rs",
        "base/motif/matrix.rs",
        "base/seq/background.rs",
        "base/stats/log10.rs",
        "base/notice.rs",
        "hic/contacts.rs",
    ];
    let graph = graph(&library_sources());
    let stored: Vec<_> = imports(&graph).filter(|(from, _)| from.ends_with("/stored.rs")).collect();
    assert!(stored.len() > 10);
    for (from, to) in stored {
        assert!(to.ends_with("/stored.rs") || values.contains(&to.as_str()), "{from} -> {to}");
    }
}

#[test]
fn a_circle_through_a_re_export_counts() {
    let circles_with = |two: &str| {
        circles(&graph(&[
            ("lib.rs", "mod a; mod b;"),
            ("a/mod.rs", "mod one; mod two; pub use one::*; pub use two::Two;"),
            ("a/one.rs", "use super::Two; pub struct One(Two);"),
            ("a/two.rs", &format!("pub struct Two; {two}")),
            ("b/mod.rs", "mod three; pub use self::three::make as build;"),
            ("b/three.rs", "use crate::a; pub fn make() -> a::One { todo!() }"),
        ]))
    };
    for across in ["use crate::b::{build};", "fn f() { assert!(super::super::b::build()); }"] {
        let circles = circles_with(across);
        assert_eq!(circles.len(), 3, "{across}");
        assert_eq!(circles[1], "a/two.rs -> b/three.rs -> a/one.rs -> a/two.rs");
    }
    assert_eq!(circles_with("use super::One;").len(), 2);
    for allowed in ["#[cfg(test)] use crate::b::build;", "pub use crate::b::*;"] {
        assert!(circles_with(allowed).is_empty(), "{allowed}");
    }
}
