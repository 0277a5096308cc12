//! The grammar of Lox, and its syntax tree.

use chumsky::pratt::{infix, left, postfix, prefix, right};
use chumsky::prelude::*;

use crate::dynamic::builtin::Operator::{self, *};
use crate::dynamic::grammar::{
    Ident, Node, Rule, ident, infix_symbol, literal, node, operator, symbol, to_span, within,
};
use crate::dynamic::ir::Literal;

pub type Expr = Node<ExprKind>;
pub type Statement = Node<StatementKind>;

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Variable(Ident),
    Group(Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    Operation(Operator, Vec<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    /// `value.name`, which only an instance of a class could answer.
    Property,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Expr(Expr),
    Print(Expr),
    Var(Ident, Option<Expr>),
    Fun(Ident, Vec<Ident>, Vec<Statement>),
    Block(Vec<Statement>),
    If(Expr, Box<Statement>, Option<Box<Statement>>),
    /// A `for` loop. A `while` loop is one with only a condition.
    Loop {
        start: Option<Box<Statement>>,
        condition: Option<Expr>,
        step: Option<Expr>,
        body: Box<Statement>,
    },
    Return(Option<Expr>),
}

pub fn script<'t>(_: &'t ()) -> Rule<'t, Vec<Statement>> {
    let expr = expr();
    let ended = |rule: Rule<'t, StatementKind>| node(rule.then_ignore(symbol(";")));
    let var = symbol("var").ignore_then(ident()).then(symbol("=").ignore_then(expr.clone()).or_not());
    let var = ended(var.map(|(name, value)| StatementKind::Var(name, value)).boxed());
    let evaluate = ended(expr.clone().map(StatementKind::Expr).boxed());
    let declaration = recursive(|declaration| {
        let block = within("{", declaration.repeated().collect::<Vec<_>>().boxed(), "}");
        let statement = statement(&expr, block.clone(), var.clone(), evaluate);
        let fun = symbol("fun").ignore_then(ident()).then(arguments(ident())).then(block);
        let fun = node(fun.map(|((name, parameters), body)| StatementKind::Fun(name, parameters, body)));
        choice((var, fun, statement)).labelled("a statement").boxed()
    });
    declaration.repeated().collect().boxed()
}

fn statement<'t>(
    expr: &Rule<'t, Expr>,
    block: Rule<'t, Vec<Statement>>,
    var: Rule<'t, Statement>,
    evaluate: Rule<'t, Statement>,
) -> Rule<'t, Statement> {
    let statement = recursive(|statement| {
        let body = statement.map(Box::new).boxed();
        let condition = within("(", expr.clone(), ")");
        let optional = |end: &'static str| expr.clone().or_not().then_ignore(symbol(end)).boxed();
        let start = symbol(";").to(None).or(var.or(evaluate.clone()).map(|start| Some(Box::new(start)))).boxed();
        let branch = symbol("if").ignore_then(condition.clone()).then(body.clone());
        let kinds = [
            symbol("print").ignore_then(expr.clone()).then_ignore(symbol(";")).map(StatementKind::Print).boxed(),
            symbol("return").ignore_then(optional(";")).map(StatementKind::Return).boxed(),
            block.map(StatementKind::Block).boxed(),
            (branch.then(symbol("else").ignore_then(body.clone()).or_not()))
                .map(|((condition, then), otherwise)| StatementKind::If(condition, then, otherwise))
                .boxed(),
            (symbol("while").ignore_then(condition).then(body.clone()))
                .map(|(condition, body)| StatementKind::Loop {
                    start: None,
                    condition: Some(condition),
                    step: None,
                    body,
                })
                .boxed(),
            (symbol("for").then(symbol("(")).ignore_then(group((start, optional(";"), optional(")"), body))))
                .map(|(start, condition, step, body)| StatementKind::Loop { start, condition, step, body })
                .boxed(),
        ];
        node(choice(kinds)).or(evaluate).labelled("a statement").boxed()
    });
    statement.boxed()
}

fn expr<'t>() -> Rule<'t, Expr> {
    let expr = recursive(|expr| {
        let expr = expr.boxed();
        let atom = node(choice((
            literal().or(symbol("nil").to(Literal::Unit)).map(ExprKind::Literal),
            ident().map(ExprKind::Variable),
            within("(", expr.clone(), ")").map(|inner| ExprKind::Group(Box::new(inner))),
        )));
        let binary = |power, operators| {
            infix(left(power), operator(operators), |left, (operator, span), right, _| Node {
                kind: ExprKind::Operation(operator, vec![left, right]),
                span,
            })
        };
        let joining = |associativity, word, kind: fn(Box<Expr>, Box<Expr>) -> ExprKind| {
            infix(associativity, infix_symbol(word), move |left, span, right, _| Node {
                kind: kind(Box::new(left), Box::new(right)),
                span,
            })
        };
        let call =
            arguments(expr).map_with(|arguments, extra| (arguments, to_span(extra.span()))).labelled("an operator");
        let operations = (
            postfix(9, call, |callee, (arguments, span), _| Node {
                kind: ExprKind::Call(Box::new(callee), arguments),
                span,
            }),
            postfix(9, infix_symbol(".").ignore_then(ident()), |_, name: Ident, _| Node {
                kind: ExprKind::Property,
                span: name.span,
            }),
            prefix(8, operator(&[Not, Neg]).labelled("an expression"), |(operator, span), operand, _| Node {
                kind: ExprKind::Operation(operator, vec![operand]),
                span,
            }),
            vec![binary(7, &[Mul, Div]), binary(6, &[Add, Sub]), binary(5, &[Lt, Le, Gt, Ge]), binary(4, &[Eq, Ne])],
            vec![
                joining(left(3), "and", ExprKind::And),
                joining(left(2), "or", ExprKind::Or),
                joining(right(1), "=", ExprKind::Assign),
            ],
        );
        atom.labelled("an expression").pratt(operations).boxed()
    });
    expr.boxed()
}

/// Lox allows no comma after the last.
fn arguments<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    within("(", item.separated_by(symbol(",")).collect().boxed(), ")")
}
