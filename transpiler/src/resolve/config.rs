//! Attributes, and the conditional compilation that `#target` and `#cfg` ask for.

use super::codes;
use crate::base::diagnostic::Diagnostic;
use crate::base::{Conditions, Name};
use crate::syntax::ast::{self, Attribute, ExprKind, Item, ItemKind, Literal};

const ATTRIBUTES: [&str; 8] = ["derive", "repr", "skip", "fail", "compile_fail", "target", "cfg", "deprecated"];

/// The value of `$target_os`, `$debug` and their kin.
pub(crate) fn constant(name: &str, config: &Conditions) -> Option<Literal> {
    Some(match name {
        "target_os" => Literal::Str(config.os().clone()),
        "target_arch" => Literal::Str(config.arch().clone()),
        "target_family" => Literal::Str(config.family().clone()),
        "debug" => Literal::Bool(!config.is_release()),
        "release" => Literal::Bool(config.is_release()),
        _ => return None,
    })
}

/// Removes the declarations whose conditions do not hold, and reports unknown attributes.
pub(super) fn apply(file: &mut ast::File, config: &Conditions, diagnostics: &mut Vec<Diagnostic>) {
    let mut items = std::mem::take(&mut file.items);
    let mut filter = Filter { file, config, diagnostics, absent: Vec::new() };
    if filter.admits(&filter.file.attributes) {
        filter.retain(&mut items);
        let absent = filter.absent;
        skip_tests_of_absent(file, &mut items, absent);
        file.items = items;
    } else {
        file.script.clear();
    }
}

fn function_name(item: &Item) -> Option<&Name> {
    if let ItemKind::Function(function) = &item.kind { Some(&function.name.name) } else { None }
}

/// A test of a function that this configuration lacks is skipped.
fn skip_tests_of_absent(file: &mut ast::File, items: &mut [Item], mut absent: Vec<Name>) {
    absent.retain(|name| items.iter().filter_map(function_name).all(|present| present != name));
    for item in items {
        let ItemKind::Function(test) = &item.kind else { continue };
        let Some(target) = test.tests.iter().flatten().find(|target| absent.contains(&target.name)) else { continue };
        let (span, reason) = (target.span, format!("`@{}` is not part of this configuration", target.name));
        let value = file.exprs.alloc(ast::Expr { kind: ExprKind::Literal(Literal::Str(reason.into())), span });
        let args = vec![ast::Argument { label: None, value, spread: false }];
        item.attributes.push(Attribute { name: ast::Ident { name: "skip".into(), span }, args, span });
    }
}

pub(super) fn word(file: &ast::File, expr: ast::ExprId) -> Option<&Name> {
    match &file.exprs[expr].kind {
        ExprKind::Literal(Literal::Str(text)) | ExprKind::Name(text) => Some(text),
        _ => None,
    }
}

struct Filter<'a> {
    file: &'a ast::File,
    config: &'a Conditions<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    /// The functions that are left out.
    absent: Vec<Name>,
}

impl Filter<'_> {
    fn retain(&mut self, items: &mut Vec<Item>) {
        let left_out: Vec<Item> = items.extract_if(.., |item| !self.admits(&item.attributes)).collect();
        self.absent.extend(left_out.iter().filter_map(function_name).cloned());
        for item in items {
            if let ItemKind::Trait(ast::Trait { members, .. })
            | ItemKind::Impl(ast::Impl { members, .. })
            | ItemKind::Extern { members, .. } = &mut item.kind
            {
                self.retain(members);
            }
        }
    }

    fn admits(&mut self, attributes: &[Attribute]) -> bool {
        let mut admitted = true;
        for attribute in attributes {
            let name = attribute.name.name.as_str();
            if matches!(name, "target" | "cfg") {
                attribute.args.iter().for_each(|arg| admitted &= self.condition(name, arg));
            } else if !ATTRIBUTES.contains(&name) {
                let error =
                    Diagnostic::new(codes::BAD_ATTRIBUTE, attribute.span, format!("unknown attribute `#{name}`"));
                self.diagnostics.push(error.suggest(name, ATTRIBUTES));
            }
        }
        admitted
    }

    fn condition(&mut self, attribute: &str, arg: &ast::Argument) -> bool {
        let value = &self.file.exprs[arg.value];
        let words: Vec<&Name> = match &value.kind {
            ExprKind::List(elements) => elements
                .iter()
                .filter_map(|(ast::Element::One(element) | ast::Element::Spread(element))| word(self.file, *element))
                .collect(),
            _ => word(self.file, arg.value).into_iter().collect(),
        };
        let key = arg.label.as_ref().map(|label| &label.name).or(words.first().copied()).map_or("", Name::as_str);
        let (negated, key) = key.strip_prefix("not_").map_or((false, key), |rest| (true, rest));
        let among = |actual: &str| words.iter().any(|word| *word == actual);
        let holds = match (attribute, key.strip_prefix("any_").unwrap_or(key)) {
            ("target", "os") => among(self.config.os()),
            ("target", "arch") => among(self.config.arch()),
            ("target", "family") => among(self.config.family()),
            ("cfg", "debug") => !self.config.is_release(),
            ("cfg", "release") => self.config.is_release(),
            ("cfg", "feature") => words.iter().any(|word| self.config.has_feature(word)),
            _ => {
                let known = if attribute == "cfg" {
                    "`debug`, `release` and `feature:`"
                } else {
                    "`os:`, `arch:` and `family:`"
                };
                let error =
                    Diagnostic::new(codes::BAD_ATTRIBUTE, value.span, format!("unknown condition in `#{attribute}`"));
                self.diagnostics
                    .push(error.note(format!("it takes {known}, each also with `not_` or `any_` before it")));
                return true;
            }
        };
        holds != negated
    }
}
