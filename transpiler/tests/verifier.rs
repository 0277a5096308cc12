//! A core that breaks one of its promises is our error, and never becomes Rust.
#![cfg(debug_assertions)]

use std::path::Path;

use ori2rs::analysis::{Options, analyze};
use ori2rs::emit::{self, Target, generate};
use ori2rs::ir::{Body, Definition, ExprId, ExprKind, Literal, Ty};
use ori2rs::loader::MemoryLoader;

const PROGRAM: &str = "pub @f (n: int) -> int = { let add = (m: int) -> m + n; for _ in 0..n do break; add(1) * 2 }";

/// What is emitted for the program once `plant` has changed the first node that it wants.
fn emitted(plant: impl Fn(&mut Body, ExprId) -> Option<()>) -> String {
    let path = Path::new("main.ori");
    let analysis = analyze(&MemoryLoader::default().with(path, PROGRAM), path, &Options::default());
    let mut program = analysis.program.unwrap();
    for function in program.functions.values_mut() {
        if let Definition::Body(body) = &mut function.definition {
            let mut nodes = Vec::new();
            body.walk(body.value, &mut |expr| nodes.push(expr));
            nodes.into_iter().find_map(|expr| plant(body, expr)).unwrap();
        }
    }
    generate(&program, &analysis.sources, &emit::Options::new(Target::Library)).code.to_string()
}

#[track_caller]
fn assert_caught(what: &str, plant: impl Fn(&mut Body, ExprId) -> Option<()>) {
    let code = emitted(plant);
    assert!(code.starts_with("compile_error") && code.contains("E7004") && code.contains(what), "{code}");
}

#[test]
fn a_sound_core_is_emitted() {
    assert!(emitted(|_, _| Some(())).contains("pub fn f(n: i64) -> i64"));
}

#[test]
fn each_kind_of_fault_is_caught() {
    assert_caught("two parents", |body, expr| {
        let ExprKind::Binary(op, left, _) = body[expr].kind else { return None };
        body[expr].kind = ExprKind::Binary(op, left, left);
        Some(())
    });
    assert_caught("free variables", |body, expr| {
        let ExprKind::Lambda(lambda) = &mut body[expr].kind else { return None };
        lambda.captures.clear();
        Some(())
    });
    assert_caught("not in scope", |body, expr| {
        let (inner, _) = body.locals.iter().find(|(_, local)| local.name == "m")?;
        matches!(body[expr].kind, ExprKind::Literal(Literal::Int(2))).then(|| body[expr].kind = ExprKind::Local(inner))
    });
    assert_caught("no target", |body, expr| {
        let (label, _) = body.labels.iter().next()?;
        let jump = ExprKind::Break { label, value: None };
        matches!(body[expr].kind, ExprKind::Literal(Literal::Int(2))).then(|| body[expr].kind = jump)
    });
    assert_caught("`bool` stands where `int` is needed", |body, expr| {
        matches!(body[expr].kind, ExprKind::Literal(Literal::Int(1))).then(|| body[expr].ty = Ty::Bool)
    });
}
