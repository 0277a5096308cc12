//! The grammar of Rhai.

use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;

use super::ast::{Access, Arm, Connective, Expr, Function, Kind, Link};
use crate::base::Name;
use crate::dynamic::builtin::Operator::{self, *};
use crate::dynamic::grammar::{
    Ident, Node, Rule, ident, infix_symbol, list, literal, node, operator, symbol, template, to_span, within,
};
use crate::dynamic::ir::Literal;
use crate::dynamic::token::Token;

/// What begins a statement that ends with its block. No operator goes on from there, and it needs no `;`.
const BLOCK_STARTS: &[&str] = &["{", "if", "switch", "while", "loop", "for", "try", "fn", "private"];

const COMPOUND: &[Operator] = &[Add, Sub, Mul, Div, Rem, Pow, Shl, Shr, BitAnd, BitOr, BitXor];

/// The rules that refer to each other.
#[derive(Clone)]
struct Rules<'t> {
    expr: Rule<'t, Expr>,
    /// One statement, without its `;`.
    statement: Rule<'t, Expr>,
    block: Rule<'t, Expr>,
}

pub fn script<'t>(_: &'t ()) -> Rule<'t, Vec<Expr>> {
    let (mut expr, mut statement, mut statements) = (Recursive::declare(), Recursive::declare(), Recursive::declare());
    let block = node(within("{", statements.clone().boxed(), "}").map(Kind::Block));
    let rules = Rules { expr: expr.clone().boxed(), statement: statement.clone().boxed(), block };
    let control = rules.control();
    expr.define(rules.operations(rules.chain(rules.atom(control.clone()))));

    let with_block = choice((control, rules.attempt(), rules.function())).boxed();
    // Without this test, a mistake deep in a block would be parsed again as an expression at every level.
    let starts_block = |token: &Token<'_>| matches!(token, Token::Symbol(start) if BLOCK_STARTS.contains(start));
    let plain = any().filter(move |token| !starts_block(token)).rewind().ignore_then(rules.plain()).boxed();
    statement.define(with_block.clone().or(plain.clone()).labelled("an expression").boxed());

    let semicolons = symbol(";").repeated();
    let ending = choice((symbol(";").ignored(), symbol("}").rewind().ignored().labelled("`;`"), end()));
    let ended = with_block.or(plain.then_ignore(ending)).labelled("a statement");
    statements.define(semicolons.clone().ignore_then(ended.then_ignore(semicolons).repeated().collect()).boxed());
    statements.boxed()
}

impl<'t> Rules<'t> {
    fn boxed_expr(&self) -> Rule<'t, Box<Expr>> {
        self.expr.clone().map(Box::new).boxed()
    }

    fn body(&self) -> Rule<'t, Box<Expr>> {
        self.block.clone().map(Box::new).boxed()
    }

    /// A statement that needs a `;`.
    fn plain(&self) -> Rule<'t, Expr> {
        let value = self.boxed_expr().or_not().boxed();
        // Nothing can import a script, so `export` changes nothing.
        let constant = symbol("export").or_not().ignore_then(symbol("let").to(false).or(symbol("const").to(true)));
        let export = symbol("export").then(ident()).then(symbol("as").then(ident()).or_not());
        let binding = group((constant, name(), symbol("=").ignore_then(self.boxed_expr()).or_not()));
        let keyword = node(choice([
            binding.map(|(constant, name, value)| Kind::Let { constant, name, value }).boxed(),
            symbol("break").ignore_then(value.clone()).map(Kind::Break).boxed(),
            symbol("continue").to(Kind::Continue).boxed(),
            export.to(Kind::Literal(Literal::Unit)).boxed(),
            symbol("return").ignore_then(value.clone()).map(Kind::Return).boxed(),
            symbol("throw").ignore_then(value).map(Kind::Throw).boxed(),
        ]));
        let compound =
            |text: &str| COMPOUND.iter().copied().find(|each| text.strip_suffix('=') == Some(each.spelling().1));
        let assigner = select! { Token::Symbol(text) = extra if text == "=" || compound(text).is_some() => (compound(text), to_span(extra.span())) };
        let assignment = self.expr.clone().then(assigner.labelled("an operator").then(self.boxed_expr()).or_not());
        let assignment = assignment.map(|(target, assigned)| match assigned {
            Some(((operator, span), value)) => Node { kind: Kind::Assign(Box::new(target), operator, value), span },
            None => target,
        });
        keyword.or(assignment).boxed()
    }

    /// What is both a statement and an operand, and ends with a block.
    fn control(&self) -> Rule<'t, Expr> {
        let (expr, body) = (self.boxed_expr(), self.body());
        let branch = recursive(|branch| {
            let otherwise = symbol("else").ignore_then(body.clone().or(branch.map(Box::new))).or_not();
            let parts = symbol("if").ignore_then(group((expr.clone(), body.clone(), otherwise)));
            node(parts.map(|(condition, then, otherwise)| Kind::If(condition, then, otherwise)))
        });
        let counted = within("(", name().then_ignore(symbol(",")).then(name().map(Some)).boxed(), ")");
        let items = counted.or(name().map(|item| (item, None))).then_ignore(symbol("in"));
        let others = node(choice([
            (symbol("switch").ignore_then(expr.clone()).then(within("{", self.arms(), "}")))
                .map(|(subject, arms)| Kind::Switch(subject, arms))
                .boxed(),
            (symbol("while").ignore_then(expr.clone().map(Some)).or(symbol("loop").to(None)).then(body.clone()))
                .map(|(condition, body)| Kind::While(condition, body))
                .boxed(),
            (symbol("for").ignore_then(group((items, expr, body))))
                .map(|((item, counter), source, body)| Kind::For(item, counter, source, body))
                .boxed(),
        ]));
        choice((self.block.clone(), branch, others)).boxed()
    }

    fn arms(&self) -> Rule<'t, Vec<Arm>> {
        let cases = symbol("_").to(Vec::new()).or(self.expr.clone().map(alternatives));
        let guard = symbol("if").ignore_then(self.expr.clone()).or_not().then_ignore(symbol("=>"));
        let arm = group((cases, guard, self.statement.clone())).map(|(cases, guard, body)| Arm { cases, guard, body });
        arm.then_ignore(symbol(",").or_not()).repeated().collect().boxed()
    }

    fn attempt(&self) -> Rule<'t, Expr> {
        let caught = symbol("catch").ignore_then(within("(", name(), ")").or_not());
        let parts = symbol("try").ignore_then(group((self.body(), caught, self.body())));
        node(parts.map(|(body, caught, handler)| Kind::Try(body, caught, handler)))
    }

    fn function(&self) -> Rule<'t, Expr> {
        let this_type = key().then_ignore(symbol(".")).map(|key| key.name).or_not();
        let parts = group((this_type, ident(), list("(", name(), ")"), self.block.clone()));
        let function = symbol("private").or_not().then(symbol("fn")).ignore_then(parts);
        node(function.map(|(this_type, name, parameters, body)| {
            Kind::Function(Box::new(Function { name, this_type, parameters, body }))
        }))
    }

    fn atom(&self, control: Rule<'t, Expr>) -> Rule<'t, Expr> {
        let text = node(literal().map(Kind::Literal));
        let parameters = symbol("||").to(Vec::new()).or(list("|", name(), "|"));
        let ends_on = symbol("while").to(false).or(symbol("until").to(true));
        let simple = node(choice([
            literal().map(Kind::Literal).boxed(),
            symbol("(").then(symbol(")")).to(Kind::Literal(Literal::Unit)).boxed(),
            template(text.or(self.block.clone()).boxed()).map(Kind::Template).boxed(),
            list("[", self.expr.clone(), "]").map(Kind::Array).boxed(),
            list("#{", key().then_ignore(symbol(":")).then(self.expr.clone()).boxed(), "}").map(Kind::Map).boxed(),
            symbol("this").to(Kind::This).boxed(),
            parameters
                .then(self.statement.clone())
                .map(|(parameters, body)| Kind::Closure(parameters, Box::new(body)))
                .boxed(),
            (symbol("do").ignore_then(group((self.body(), ends_on, self.boxed_expr()))))
                .map(|(body, ends_on, condition)| Kind::Do(body, condition, ends_on))
                .boxed(),
        ]));
        choice((simple, self.named(), within("(", self.expr.clone(), ")"), control)).labelled("an expression").boxed()
    }

    /// A variable or a call, perhaps with a path.
    fn named(&self) -> Rule<'t, Expr> {
        let path = infix_symbol("::").ignore_then(ident()).repeated().collect::<Vec<_>>();
        let call = infix_symbol("!").or_not().then(self.arguments()).labelled("an operator").or_not();
        let named = group((ident(), path, call)).map(|(Ident { name, span }, path, call)| {
            let kind = match (path.as_slice(), call) {
                ([], None) => Kind::Variable(name),
                ([], Some((None, arguments))) => Kind::Call(name, arguments),
                ([], Some((Some(_), _))) => Kind::Unsupported("a call in the caller's scope"),
                ([constant], None) if name == "global" => Kind::Global(constant.name.clone()),
                _ => Kind::Unsupported("a module path"),
            };
            Node { kind, span }
        });
        named.boxed()
    }

    fn arguments(&self) -> Rule<'t, Vec<Expr>> {
        list("(", self.expr.clone(), ")")
    }

    fn chain(&self, atom: Rule<'t, Expr>) -> Rule<'t, Expr> {
        let opener = |plain, optional| infix_symbol(plain).to(false).or(infix_symbol(optional).to(true));
        let index = opener("[", "?[").then(self.expr.clone()).then_ignore(symbol("]"));
        let index = node(index.map(|(optional, key)| (Access::Index(key), optional)));
        let member = group((opener(".", "?."), ident(), self.arguments().labelled("an operator").or_not()));
        let member = member.map(|(optional, Ident { name, span }, arguments)| {
            let access = arguments.map_or(Access::Property(name.clone()), |arguments| Access::Method(name, arguments));
            Node { kind: (access, optional), span }
        });
        let chain =
            atom.then(index.or(member).repeated().collect::<Vec<Link>>()).map(|(root, links)| match links.last() {
                Some(last) => Node { span: last.span, kind: Kind::Chain(Box::new(root), links) },
                None => root,
            });
        chain.boxed()
    }

    fn operations(&self, operand: Rule<'t, Expr>) -> Rule<'t, Expr> {
        let plain = |associativity, operators| {
            infix(associativity, operator(operators), |left, (operator, span), right, _| Node {
                kind: Kind::Operation(operator, vec![left, right]),
                span,
            })
        };
        let joined = |connective, left, span, right| Node {
            kind: Kind::Binary(connective, Box::new(left), Box::new(right)),
            span,
        };
        let connective = |power, text, connective| {
            infix(left(power), infix_symbol(text), move |left, span, right, _| joined(connective, left, span, right))
        };
        let from_zero = |text, connective| {
            let opener = symbol(text).labelled("an expression");
            prefix(7, opener, move |span, end, _| {
                joined(connective, Node { kind: Kind::Literal(Literal::Int(0)), span }, span, end)
            })
        };
        let operations = (
            prefix(12, operator(&[Neg, Not, Add]).labelled("an expression"), |(operator, span), operand, _| {
                match operator {
                    Add => operand,
                    _ => Node { kind: Kind::Operation(operator, vec![operand]), span },
                }
            }),
            vec![from_zero("..", Connective::Until), from_zero("..=", Connective::Through)],
            vec![
                plain(left(11), &[Shl, Shr]),
                plain(right(10), &[Pow]),
                plain(left(9), &[Mul, Div, Rem]),
                plain(left(8), &[Add, Sub]),
                plain(left(5), &[Lt, Le, Gt, Ge]),
                plain(left(3), &[Eq, Ne]),
                plain(left(2), &[BitAnd]),
                plain(left(1), &[BitOr, BitXor]),
            ],
            vec![
                connective(7, "..", Connective::Until),
                connective(7, "..=", Connective::Through),
                connective(6, "??", Connective::Default),
                connective(4, "in", Connective::In),
                connective(4, "!in", Connective::NotIn),
                connective(2, "&&", Connective::And),
                connective(1, "||", Connective::Or),
            ],
        );
        operand.pratt(operations).boxed()
    }
}

/// A name that is being declared, which may be `_`.
fn name<'t>() -> Rule<'t, Ident> {
    ident().or(symbol("_").map(|span| Ident { name: Name::from("_"), span })).labelled("a name").boxed()
}

/// A name, or a string in its place.
fn key<'t>() -> Rule<'t, Ident> {
    let quoted = select! { Token::Text(name) = extra => Ident { name, span: to_span(extra.span()) } };
    ident().or(quoted).labelled("a name").boxed()
}

/// The cases of `1 | 2 | 3`, which has been parsed as one expression.
fn alternatives(cases: Expr) -> Vec<Expr> {
    match cases.kind {
        Kind::Operation(BitOr, operands) => operands.into_iter().flat_map(alternatives).collect(),
        _ => vec![cases],
    }
}
