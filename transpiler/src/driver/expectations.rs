//! `#skip`, `#fail` and `#compile_fail`: which errors they account for, and how each test is to be judged.
//!
//! An error is accounted for if it lies in such a declaration, or in a function that only such tests need. That code
//! is left out of the program, and the other tests still run. A `#compile_fail` may also name one error in a type,
//! a trait or an `impl`. Nothing can run then.

use foldhash::HashSet;

use super::{Test, TestPlan};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::ir::{CallGraph, Definition, FnId, Literal, Owner, Program, Role};
use crate::resolve::{Def, Unit, attribute};
use crate::syntax::ast::{self, Attribute, Item, ItemKind};
use crate::types::Input;

/// A function or a test of the entry file.
struct Declared<'a> {
    /// Absent if the declaration has a syntax error.
    id: Option<FnId>,
    item: &'a Item,
    region: Span,
    test_name: Option<&'a ast::Ident>,
}

impl Declared<'_> {
    fn is_excused(&self) -> bool {
        attribute(self.item, "skip").or(attribute(self.item, "compile_fail")).is_some()
    }
}

/// Removes the diagnostics that are accounted for. Gives the tests, and whether `program` can be emitted.
pub(super) fn judge(program: &mut Program, input: Input<'_>, diagnostics: &mut Vec<Diagnostic>) -> (Vec<Test>, bool) {
    let declared = declarations(program, input);
    let left_out = left_out(program, input, &declared, diagnostics);
    let owner = |diagnostic: &Diagnostic| {
        let span = diagnostic.span()?;
        let at = declared
            .partition_point(|each| (each.region.file, each.region.start) <= (span.file, span.start))
            .checked_sub(1)?;
        (declared[at].region.file == span.file && span.start <= declared[at].region.end).then_some(at)
    };
    let owners: Vec<Option<usize>> = diagnostics.iter().map(owner).collect();
    let is_shared = |owner: Option<usize>| owner.is_none_or(|at| declared[at].test_name.is_none());
    let is_left_out = |at: usize| declared[at].id.map_or(declared[at].is_excused(), |id| left_out.contains(&id));
    let select = |wanted: &dyn Fn(Option<usize>) -> bool| -> Vec<usize> {
        (0..owners.len()).filter(|at| wanted(owners[*at])).collect()
    };
    let (unit, shared) = (&input.units[program.root], select(&is_shared));
    // Each attribute accounts for one error outside its test, so that the file's other errors still show.
    let mut expected = HashSet::default();
    let mut tests = Vec::new();
    for (position, each) in declared.iter().enumerate() {
        let Some(name) = each.test_name else { continue };
        let text = |key: &str| {
            attribute(each.item, key)
                .map(|it| it.args.first().and_then(|arg| unit.word(arg.value)).cloned().unwrap_or_default())
        };
        let wanted: Vec<&Attribute> = each.item.attributes.iter().filter(|it| it.name.name == "compile_fail").collect();
        let plan = match (text("skip"), each.id) {
            (Some(reason), _) => TestPlan::Skip(reason),
            (None, Some(function)) if wanted.is_empty() => TestPlan::Run { function, fails_with: text("fail") },
            (None, None) if wanted.is_empty() => TestPlan::Failed("the test has a syntax error".into()),
            (None, _) => {
                let own = select(&|owner| owner == Some(position));
                let is_named = |it: &Attribute, at: usize| names(it, unit, &diagnostics[at], input.sources);
                let is_met = |found: &[usize]| wanted.iter().all(|it| found.iter().any(|at| is_named(it, *at)));
                let is_met_elsewhere = !is_met(&own) && is_met(&shared);
                for attribute in wanted.iter().filter(|_| is_met_elsewhere) {
                    let named = shared.iter().copied().filter(|at| is_named(attribute, *at));
                    let best = named.min_by_key(|at| (!owners[*at].is_some_and(is_left_out), expected.contains(at)));
                    expected.extend(best);
                }
                verdict(is_met_elsewhere || is_met(&own), own.first().map(|at| &diagnostics[*at]), text("fail"))
            }
        };
        tests.push(Test { name: name.name.clone(), span: name.span, plan });
    }

    let (mut positions, mut is_sound) = (0.., true);
    diagnostics.retain(|diagnostic| {
        let at = positions.next().unwrap_or_default();
        let is_gone = owners[at].is_some_and(is_left_out);
        is_sound &= is_gone || !diagnostic.is_error();
        !(is_gone || (input.config.config.tests && expected.contains(&at)))
    });
    left_out.into_iter().for_each(|id| program[id].definition = Definition::Omitted);
    if !is_sound && !diagnostics.iter().any(Diagnostic::is_error) {
        for test in tests.iter_mut().filter(|test| matches!(test.plan, TestPlan::Run { .. })) {
            test.plan = TestPlan::Failed(
                "the test cannot run: its file has the error that a `#compile_fail` test names".into(),
            );
        }
    }
    (tests, is_sound)
}

/// In source order.
fn declarations<'a>(program: &Program, input: Input<'a>) -> Vec<Declared<'a>> {
    let functions = input.declarations.functions.iter().filter(|(id, _)| program[*id].module == program.root);
    let functions = functions.map(|(id, items)| Declared {
        id: Some(*id),
        item: items[0],
        region: items.iter().fold(items[0].span, |region, item| region.to(item.span)),
        test_name: match &items[0].kind {
            ItemKind::Function(function) if program[*id].role == Role::Test => Some(&function.name),
            _ => None,
        },
    });
    let broken = input.units[program.root].ast.items.iter().filter_map(|item| match &item.kind {
        ItemKind::Broken { name, is_test } => {
            Some(Declared { id: None, item, region: item.span, test_name: name.as_ref().filter(|_| *is_test) })
        }
        _ => None,
    });
    let mut all: Vec<Declared<'a>> = functions.chain(broken).collect();
    all.sort_by_key(|each| each.region);
    all
}

/// The excused functions, and those with an error that only they need.
fn left_out(
    program: &Program,
    input: Input<'_>,
    declared: &[Declared<'_>],
    diagnostics: &[Diagnostic],
) -> HashSet<FnId> {
    let excused: Vec<&Declared<'_>> = declared.iter().filter(|each| each.is_excused()).collect();
    let mut left_out: HashSet<FnId> =
        excused.iter().filter(|each| each.test_name.is_some()).filter_map(|each| each.id).collect();
    if excused.is_empty() {
        return left_out;
    }
    let graph = CallGraph::new(program, program.bodies());
    let targets = excused.iter().flat_map(|each| match &each.item.kind {
        ItemKind::Function(function) => function.tests.as_deref().unwrap_or_default(),
        _ => &[],
    });
    let targets: Vec<Def> = targets.filter_map(|target| input.scopes.value(program.root, &target.name)).collect();
    let tests = left_out.clone();
    for each in declared.iter().filter(|each| each.test_name.is_none()) {
        let has_error =
            || diagnostics.iter().any(|it| it.is_error() && it.span().is_some_and(|span| each.region.contains(span)));
        let Some(id) = each.id.filter(|_| has_error()) else { continue };
        let needing: Vec<FnId> = graph.leading_to(id).collect();
        let is_for_tests =
            each.is_excused() || needing.iter().any(|id| tests.contains(id) || targets.contains(&Def::Function(*id)));
        let can_go = |id: &FnId| {
            tests.contains(id)
                || (program[*id].owner == Owner::Module
                    && program[*id].role != Role::Test
                    && program.main != Some(*id)
                    && program.panic_handler != Some(*id))
        };
        if is_for_tests && needing.iter().all(can_go) {
            left_out.extend(needing);
        }
    }
    left_out
}

/// Whether `#compile_fail("text")` or `#compile_fail(code: …, message: …, line: …, column: …)` names the diagnostic.
fn names(wanted: &Attribute, unit: &Unit, diagnostic: &Diagnostic, sources: &Sources) -> bool {
    let code = diagnostic.code.to_string();
    let labels = diagnostic.primary.iter().chain(&diagnostic.secondary).map(|label| &label.text);
    let texts: Vec<&String> = [&diagnostic.message, &code]
        .into_iter()
        .chain(labels)
        .chain(&diagnostic.notes)
        .chain(&diagnostic.helps)
        .collect();
    let position = diagnostic.span().map(|span| sources.position(span));
    let is_at = |wanted: i64, actual: Option<usize>| usize::try_from(wanted).ok() == actual;
    (diagnostic.is_error() || !wanted.args.is_empty())
        && wanted.args.iter().all(|arg| {
            match (arg.label.as_ref().map(|label| label.name.as_str()), &unit.ast.exprs[arg.value].kind) {
                (Some("line"), ast::ExprKind::Literal(Literal::Int(line))) => is_at(*line, position.map(|it| it.line)),
                (Some("column"), ast::ExprKind::Literal(Literal::Int(column))) => {
                    is_at(*column, position.map(|it| it.column))
                }
                (Some("code"), _) => unit.word(arg.value).is_some_and(|text| *text == code),
                _ => unit.word(arg.value).is_some_and(|wanted| texts.iter().any(|text| text.contains(wanted.as_str()))),
            }
        })
}

/// How a `#compile_fail` test went. `#fail` on it expects it to fail in turn, for that reason.
fn verdict(is_met: bool, instead: Option<&Diagnostic>, fails_with: Option<Name>) -> TestPlan {
    let reason = match instead.filter(|diagnostic| diagnostic.is_error()) {
        Some(other) => {
            format!("expected compilation to fail with the named error, but got {}: {}", other.code, other.message)
        }
        None => "expected compilation to fail, but it succeeded".to_owned(),
    };
    match (is_met, fails_with) {
        (true, None) => TestPlan::Passed,
        (true, Some(text)) => TestPlan::Failed(format!("the test passed, but should have failed with {text:?}")),
        (false, Some(text)) if reason.contains(text.as_str()) => TestPlan::Passed,
        (false, _) => TestPlan::Failed(reason),
    }
}
