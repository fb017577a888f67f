//! Fails if modules of one crate import each other in a circle.
//!
//! Only siblings are compared, and a module counts with all that is inside it: if `a::x` names an item of `b`, then `a`
//! imports `b`. A name is followed through `use` to the module that defines it. A module and its children may use each
//! other freely, and test code does not count.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use syn::{Attribute, Expr, Item, Token, UseTree, punctuated::Punctuated, visit::Visit};
use xtask::tools;

/// The circles that stay: the modules' parent, the modules, and why.
const ALLOWED: &[(&str, &str, &str)] = &[
    (
        "koyuki_compiler::check",
        "builtins calls",
        "one checker's methods: a call may be of a built-in, which has arguments",
    ),
    (
        "koyuki_compiler::emit",
        "base_layout layout names",
        "a layout starts from the base one, which records how they differ",
    ),
    (
        "koyuki_compiler::javascript",
        "kinds tree",
        "kinds are found on the tree, whose externals state their results' kinds",
    ),
    (
        "koyuki_compiler::javascript::expand",
        "arrays global_arrays",
        "one expander's methods, for the two places of an array",
    ),
    (
        "koyuki_compiler::javascript::expand",
        "code values",
        "values are made of code, which is built for a representation",
    ),
];

/// The names on the way from a crate's root, or as some code spells them.
type Names = Vec<String>;

#[derive(Default)]
struct Module {
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Names>,
    /// Every path in its code.
    paths: Vec<Names>,
}

fn is_test(attributes: &[Attribute]) -> bool {
    let has_test =
        |list: &syn::MetaList| list.tokens.to_string().split([' ', '(', ',']).any(|word| word == "test");
    attributes.iter().any(|it| it.path().is_ident("cfg") && it.meta.require_list().is_ok_and(has_test))
}

impl Module {
    fn add_use(&mut self, tree: &UseTree, before: &[String]) {
        let with = |name: &syn::Ident| -> Names {
            before
                .iter()
                .cloned()
                .chain((name != "self" || before.is_empty()).then(|| name.to_string()))
                .collect()
        };
        let (alias, path) = match tree {
            UseTree::Path(it) => return self.add_use(&it.tree, &with(&it.ident)),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.add_use(tree, before)),
            UseTree::Glob(_) => return self.paths.push(before.into()),
            UseTree::Name(it) => (with(&it.ident).pop().unwrap(), with(&it.ident)),
            UseTree::Rename(it) => (it.rename.to_string(), with(&it.ident)),
        };
        self.aliases.insert(alias, path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_test(&item.attrs) {
            self.add_use(&item.tree, &[]);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        }
        syn::visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        arguments.iter().flatten().for_each(|argument| self.visit_expr(argument));
    }
}

#[derive(Default)]
struct Crate(BTreeMap<Names, Module>);

fn parse(file: &Path) -> Vec<Item> {
    syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items
}

/// A module's items. If `cfg_attr` picks its file from several, they are those of all.
fn read(module: &syn::ItemMod, folder: &Path) -> Vec<Item> {
    let named = module.attrs.iter().filter_map(|attribute| {
        let text = attribute.meta.require_list().ok()?.tokens.to_string();
        Some(text.split_once("path = \"")?.1.split_once('"')?.0.to_owned())
    });
    let usual = [format!("{}.rs", module.ident), format!("{}/mod.rs", module.ident)];
    let files: Vec<_> = named.chain(usual).map(|file| folder.join(file)).filter(|it| it.exists()).collect();
    assert!(!files.is_empty(), "`{}` has no file in {}", module.ident, folder.display());
    files.iter().flat_map(|file| parse(file)).collect()
}

impl Crate {
    /// Adds a module, and its children, whose files are in `folder`.
    fn add(&mut self, names: Names, items: &[Item], folder: &Path) {
        let mut module = Module::default();
        for item in items {
            module.visit_item(item);
            let Item::Mod(child) = item else { continue };
            let name = child.ident.to_string();
            if !is_test(&child.attrs) {
                let items = child.content.as_ref().map_or_else(|| read(child, folder), |it| it.1.clone());
                self.add([&names[..], std::slice::from_ref(&name)].concat(), &items, &folder.join(&name));
            }
        }
        self.0.insert(names, module);
    }

    /// The module that defines what a path names. For another crate's item, that is the one that brings it in.
    fn resolve(&self, from: &[String], path: &[String]) -> Names {
        let mut module = from.to_vec();
        for name in path {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "self" => {}
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ if self.0.contains_key(&child) => module = child,
                _ => match self.0[&module].aliases.get(name).filter(|alias| alias[0] != *name) {
                    Some(alias) => {
                        module = self.resolve(&module, alias);
                        if module.last() != alias.last() {
                            break;
                        }
                    }
                    None => break,
                },
            }
        }
        module
    }

    /// Each set of siblings that can all reach each other, as their parent's path and their names.
    fn circles(&self) -> BTreeSet<(String, String)> {
        let mut imports = BTreeMap::<Names, BTreeSet<Names>>::new();
        for (from, module) in &self.0 {
            for to in module.paths.iter().map(|path| self.resolve(from, path)) {
                if let Some(fork) = from.iter().zip(&to).position(|(ours, theirs)| ours != theirs) {
                    imports.entry(from[..=fork].into()).or_default().insert(to[..=fork].into());
                }
            }
        }
        let reached_from = |start: &Names| {
            let (mut reached, mut waiting) = (BTreeSet::new(), vec![start.clone()]);
            while let Some(module) = waiting.pop() {
                waiting.extend(
                    imports.get(&module).into_iter().flatten().filter(|it| reached.insert(*it)).cloned(),
                );
            }
            reached
        };
        let circle = |start: &Names| {
            let members = reached_from(start).into_iter().filter(|other| reached_from(other).contains(start));
            let names: Vec<_> = members.filter_map(|it| it.last().cloned()).collect();
            (!names.is_empty()).then(|| (start[..start.len() - 1].join("::"), names.join(" ")))
        };
        imports.keys().filter_map(circle).collect()
    }
}

/// The name and the root file of each library and program in the workspace.
fn crates() -> Vec<(String, PathBuf)> {
    let json =
        tools::output(tools::cargo().args(["metadata", "--no-deps", "--format-version", "1"])).unwrap();
    let metadata: serde_json::Value = serde_json::from_str(&json).unwrap();
    let targets =
        metadata["packages"].as_array().unwrap().iter().flat_map(|it| it["targets"].as_array().unwrap());
    let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
    targets
        .filter(|it| it["kind"][0] != "test")
        .map(|it| (text(&it["name"]), text(&it["src_path"]).into()))
        .collect()
}

#[test]
fn no_modules_import_each_other() {
    let mut found = BTreeSet::new();
    for (name, root) in crates() {
        let mut modules = Crate::default();
        modules.add(Vec::new(), &parse(&root), root.parent().unwrap());
        let place = |parent: String| format!("{name}::{parent}").trim_end_matches(':').to_owned();
        found.extend(modules.circles().into_iter().map(|(parent, names)| (place(parent), names)));
    }
    let allowed: BTreeSet<_> =
        ALLOWED.iter().map(|&(parent, names, _)| (parent.into(), names.into())).collect();
    let (new, gone): (Vec<_>, Vec<_>) =
        (found.difference(&allowed).collect(), allowed.difference(&found).collect());
    assert!(new.is_empty(), "move what these modules share to one that imports none of them: {new:#?}");
    assert!(gone.is_empty(), "these are circles no more, so take them off the list: {gone:#?}");
}

#[test]
fn a_circle_is_found_however_it_is_spelt() {
    let circles = |in_b: &str| {
        let source = format!(
            "pub use a::inner::Deep; use a::f as g; struct Own;
            mod a {{ pub fn f() {{ crate::c::h() }} pub mod inner {{ pub struct Deep; }} }}
            mod b {{ {in_b} }}
            mod c {{ use super::{{Own, b::*}}; }}"
        );
        let mut modules = Crate::default();
        modules.add(Vec::new(), &syn::parse_file(&source).unwrap().items, Path::new(""));
        Vec::from_iter(modules.circles().into_iter().map(|(_, names)| names))
    };
    for code in [
        "use crate::a::f;",
        "use crate::Deep;",
        "use super::{a::{self}};",
        "fn k() { assert!(super::g()) }",
        "mod under { type T = Vec<super::super::a::inner::Deep>; }",
    ] {
        assert_eq!(circles(code), ["a b c"], "{code}");
    }
    for code in ["use crate::Own;", "use other::a::f;", "#[cfg(test)] mod tests { use crate::a::f; }"] {
        assert_eq!(circles(code), [""; 0], "{code}");
    }
}
