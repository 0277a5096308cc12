//! The grammar of rill.

use chumsky::pratt::{infix, left, postfix, prefix};
use chumsky::prelude::*;

use super::ast::{Collector, Ending, Entry, Expr, Kind, Member, Parameter, Pattern, Target};
use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::dynamic::builtin::Operator::*;
use crate::dynamic::grammar::{
    Ident, Node, Rule, ident, infix_symbol, list, literal, node, operator, symbol, template, to_span, within,
};
use crate::dynamic::ir::Literal;
use crate::dynamic::token::Token;

const TYPES: &[&str] = &["string", "number", "bool", "closure", "list", "dict", "tuple"];

/// The rules that refer to each other.
struct Rules<'t> {
    /// A whole pipe chain.
    expr: Rule<'t, Expr>,
    /// A primary expression with its calls.
    operand: Rule<'t, Expr>,
    /// The body of a closure, a branch or a loop.
    body: Rule<'t, Expr>,
    /// What follows a condition, from its `?` or `@`.
    governed: Rule<'t, Suffix>,
    block: Rule<'t, Expr>,
    group: Rule<'t, Expr>,
}

/// What follows an expression, and makes a larger one of it.
type Suffix = Node<SuffixKind>;

#[derive(Clone)]
enum SuffixKind {
    Method(Name, Vec<Expr>),
    Invoke(Vec<Expr>),
    Index(Expr),
    Typed(bool, Name),
    Branches(Expr, Option<Expr>),
    Loop(Expr),
    Pipe(Expr),
    Capture(Target),
}

fn extend(expr: Expr, Node { kind, span }: Suffix) -> Expr {
    let expr = Box::new(expr);
    let kind = match kind {
        SuffixKind::Method(name, arguments) => Kind::Method(expr, name, arguments),
        SuffixKind::Invoke(arguments) if matches!(expr.kind, Kind::Variable(_)) => Kind::Call(expr, arguments),
        SuffixKind::Invoke(arguments) => Kind::Invoke(expr, arguments),
        SuffixKind::Index(key) => Kind::Access(expr, vec![Node { kind: Member::Index(key), span }], None),
        SuffixKind::Typed(is_test, ty) => Kind::Typed(expr, is_test, ty),
        SuffixKind::Branches(then, otherwise) => Kind::If(expr, Box::new(then), otherwise.map(Box::new)),
        SuffixKind::Loop(body) => Kind::While(expr, Box::new(body)),
        SuffixKind::Pipe(target) => Kind::Pipe(expr, Box::new(target)),
        SuffixKind::Capture(target) => Kind::Capture(expr, target),
    };
    Node { kind, span }
}

/// `first`, with one `suffix` if there is one.
fn optionally<'t>(first: Rule<'t, Expr>, suffix: &Rule<'t, Suffix>) -> Rule<'t, Expr> {
    first.then(suffix.clone().or_not()).map(|(first, suffix)| suffix.into_iter().fold(first, extend)).boxed()
}

/// `suffix` with nothing before it, which stands for `$`.
fn on_piped<'t>(suffix: Rule<'t, Suffix>) -> Rule<'t, Expr> {
    suffix.map(|suffix| extend(piped(suffix.span), suffix)).boxed()
}

fn piped(span: Span) -> Expr {
    Node { kind: Kind::Piped, span }
}

pub fn script<'t>(_: &'t ()) -> Rule<'t, Vec<Expr>> {
    let (mut expr, mut operand, mut body) = (Recursive::declare(), Recursive::declare(), Recursive::declare());
    let (mut governed, mut statement) = (Recursive::declare(), Recursive::declare());
    let statements = |least| {
        statement.clone().then_ignore(just(Token::LineEnd).or_not()).repeated().at_least(least).collect().boxed()
    };
    let script = statements(0);
    let rules = Rules {
        expr: expr.clone().boxed(),
        operand: operand.clone().boxed(),
        body: body.clone().boxed(),
        governed: governed.clone().boxed(),
        block: node(within("{", statements(1), "}").map(Kind::Block)),
        group: node(within("(", expr.clone().boxed(), ")").map(|inner| Kind::Group(Box::new(inner)))),
    };
    expr.define(rules.pipe_chain());
    operand.define(rules.postfix());
    body.define(rules.any_body());
    governed.define(
        rules.branches().or(node(infix_symbol("@").ignore_then(rules.body.clone()).map(SuffixKind::Loop))).boxed(),
    );
    statement.define(rules.statement());
    script
}

impl<'t> Rules<'t> {
    fn statement(&self) -> Rule<'t, Expr> {
        let annotation = ident().then_ignore(symbol(":")).then(self.expr.clone()).boxed();
        let annotations =
            symbol("^").ignore_then(list("(", annotation, ")")).then_ignore(just(Token::LineEnd).or_not());
        // Any other annotation is for a host to read.
        let limit =
            annotations.map(|all| all.into_iter().find(|(key, _)| key.name == "limit")).or_not().map(Option::flatten);
        let statement = limit.then(self.expr.clone()).map(|(limit, statement)| match limit {
            Some((key, limit)) => Node { kind: Kind::Limited(Box::new(limit), Box::new(statement)), span: key.span },
            None => statement,
        });
        statement.labelled("a statement").boxed()
    }

    fn pipe_chain(&self) -> Rule<'t, Expr> {
        let pipe = infix_symbol("->").ignore_then(self.target().labelled("something to pipe into"));
        let capture = infix_symbol(":>").ignore_then(target());
        let step = choice((
            pipe.map(|target| Node { span: target.span, kind: SuffixKind::Pipe(target) }),
            capture.map(|target| Node { span: target.name.span, kind: SuffixKind::Capture(target) }),
            self.branches(),
        ));
        self.keyword_form().or(self.operations()).foldl(step.repeated(), extend).boxed()
    }

    /// What begins with a keyword, and may stand first in a chain, after a `->`, or as a body.
    fn keyword_form(&self) -> Rule<'t, Expr> {
        let message = self.string().map(Box::new).or_not().boxed();
        node(choice([
            symbol("break").to(Kind::Break).boxed(),
            symbol("return").to(Kind::Return).boxed(),
            (symbol("assert").ignore_then(self.operations()).then(message.clone()))
                .map(|(condition, message)| Kind::Assert(Box::new(condition), message))
                .boxed(),
            symbol("error")
                .then(message)
                .map(|(span, message)| Kind::Error(message.unwrap_or_else(|| piped(span).into())))
                .boxed(),
        ]))
        .labelled("an expression")
        .boxed()
    }

    fn operations(&self) -> Rule<'t, Expr> {
        let binary = |power, operators| {
            infix(left(power), operator(operators), |left, (operator, span), right, _| Node {
                kind: Kind::Operation(operator, vec![left, right]),
                span,
            })
        };
        let logical = |power, text, kind: fn(Box<Expr>, Box<Expr>) -> Kind| {
            infix(left(power), infix_symbol(text), move |left, span, right, _| Node {
                kind: kind(Box::new(left), Box::new(right)),
                span,
            })
        };
        let operations = (
            prefix(7, operator(&[Neg, Not]).labelled("an expression"), |(operator, span), operand, _| Node {
                kind: Kind::Operation(operator, vec![operand]),
                span,
            }),
            vec![binary(6, &[Mul, Div, Rem]), binary(5, &[Add, Sub]), binary(4, &[Eq, Ne, Lt, Le, Gt, Ge])],
            vec![logical(3, "&&", Kind::And), logical(2, "||", Kind::Or)],
            postfix(1, self.governed.clone(), |condition, governed, _| extend(condition, governed)),
        );
        self.operand.clone().pratt(operations).boxed()
    }

    /// `? then ! otherwise`.
    fn branches(&self) -> Rule<'t, Suffix> {
        let otherwise = infix_symbol("!").ignore_then(optionally(self.body.clone(), &self.governed)).or_not();
        let parts = group((infix_symbol("?"), self.body.clone(), otherwise));
        parts.map(|(span, then, otherwise)| Node { kind: SuffixKind::Branches(then, otherwise), span }).boxed()
    }

    fn any_body(&self) -> Rule<'t, Expr> {
        // Without this test, a mistake deep in a block would be parsed again as an operand at every level.
        let unbracketed = none_of([Token::Symbol("{"), Token::Symbol("(")]).rewind();
        let operand = unbracketed.ignore_then(optionally(self.operand.clone(), &self.governed));
        choice((self.block.clone(), self.group.clone(), self.keyword_form(), operand)).labelled("an expression").boxed()
    }

    fn postfix(&self) -> Rule<'t, Expr> {
        let spread = symbol("*").then(self.operand.clone().or_not());
        let do_while = symbol("@").ignore_then(self.body.clone()).then_ignore(symbol("?")).then(self.body.clone());
        let primary = choice([
            self.constant(),
            self.closure(),
            self.variable(),
            on_piped(self.method()),
            self.global(),
            self.block.clone(),
            self.group.clone(),
            on_piped(self.branches()),
            node(do_while.map(|(body, condition)| Kind::Do(Box::new(body), Box::new(condition)))),
            node(spread.map(|(span, packed)| Kind::Spread(Box::new(packed.unwrap_or_else(|| piped(span)))))),
        ]);
        let invoke = node(self.arguments().map(SuffixKind::Invoke));
        let index = node(within("[", self.expr.clone(), "]").map(SuffixKind::Index));
        let suffix = choice((self.method(), invoke, index, type_suffix())).labelled("an operator");
        primary.labelled("an expression").foldl(suffix.repeated(), extend).boxed()
    }

    fn arguments(&self) -> Rule<'t, Vec<Expr>> {
        list("(", self.expr.clone(), ")")
    }

    /// A name, with arguments or without.
    fn called(&self) -> Rule<'t, (Ident, Vec<Expr>)> {
        ident().then(self.arguments().labelled("an operator").or_not().map(Option::unwrap_or_default)).boxed()
    }

    fn method(&self) -> Rule<'t, Suffix> {
        let method = symbol(".").ignore_then(self.called());
        method.map(|(Ident { name, span }, arguments)| Node { kind: SuffixKind::Method(name, arguments), span }).boxed()
    }

    fn global(&self) -> Rule<'t, Expr> {
        self.called()
            .map(|(Ident { name, span }, arguments)| Node { kind: Kind::Global(name, arguments), span })
            .boxed()
    }

    fn string(&self) -> Rule<'t, Expr> {
        let text = node(select! { Token::Text(text) => Kind::Literal(Literal::Text(text)) });
        text.clone()
            .or(node(template(text.or(within("{", self.expr.clone(), "}")).boxed()).map(Kind::Template)))
            .boxed()
    }

    /// A literal of any type but closure.
    fn constant(&self) -> Rule<'t, Expr> {
        // Looking ahead for a key tells a dict from a list without parsing either twice.
        let starts_dict = symbol("[").then(keys().or_not()).then(symbol(":")).then(type_name().not()).rewind();
        let list = starts_dict.not().ignore_then(list("[", self.expr.clone(), "]")).map(Kind::List);
        choice((node(scalar().map(Kind::Literal)), self.string(), node(list), node(self.entries().map(Kind::Dict))))
            .boxed()
    }

    fn entries(&self) -> Rule<'t, Vec<Entry>> {
        let entry = keys().then_ignore(symbol(":")).then(self.expr.clone()).map(|(keys, value)| Entry { keys, value });
        within("[", symbol(":").to(Vec::new()).boxed(), "]").or(list("[", entry.boxed(), "]")).boxed()
    }

    fn closure(&self) -> Rule<'t, Expr> {
        let parts =
            (ident(), symbol(":").ignore_then(type_name()).or_not(), symbol("=").ignore_then(self.constant()).or_not());
        let parameter = group(parts).map(|(name, ty, default)| Parameter { name, ty, default }).boxed();
        let parameters = symbol("||").to(Vec::new()).or(list("|", parameter, "|"));
        node(parameters.then(self.body.clone()).map(|(parameters, body)| Kind::Closure(parameters, Box::new(body))))
    }

    /// A variable with its members. Here `.name` without arguments is a field, and never a method.
    fn variable(&self) -> Rule<'t, Expr> {
        let key = |Ident { name, span }| Node { kind: Kind::Literal(Literal::Text(name)), span };
        let alternatives = within("(", ident().map(key).separated_by(symbol("||")).at_least(2).collect().boxed(), ")");
        let computed = choice((bare_variable(), self.group.clone(), self.block.clone())).boxed();
        let member = choice((
            ident().then_ignore(symbol("(").not()).map(|field| Member::Field(field.name)),
            alternatives.or(computed.clone().map(|key| vec![key])).map(Member::Computed),
        ));
        let member = node(symbol(".").ignore_then(member).or(within("[", self.expr.clone(), "]").map(Member::Index)));
        let exists = infix_symbol(".?")
            .ignore_then(ident().map(key).or(computed))
            .then(infix_symbol("&").ignore_then(type_name()).or_not());
        let ending = exists.map(|(key, ty)| Ending::Exists(key, ty)).or(self.default().map(Ending::Default));
        let parts = group((
            bare_variable(),
            member.labelled("an operator").repeated().collect::<Vec<_>>(),
            ending.map(Box::new).or_not(),
        ));
        let access = parts.map(|(variable, members, ending)| match (members.is_empty(), ending) {
            (true, None) => variable,
            (_, ending) => Node { span: variable.span, kind: Kind::Access(Box::new(variable), members, ending) },
        });
        access.boxed()
    }

    fn default(&self) -> Rule<'t, Expr> {
        infix_symbol("??").ignore_then(self.expr.clone()).boxed()
    }

    /// What may follow a `->`. A condition written here keeps the piped value as `$` in its branches.
    fn target(&self) -> Rule<'t, Expr> {
        let methods = on_piped(self.method()).foldl(self.method().labelled("an operator").repeated(), extend).boxed();
        let negation = symbol("!")
            .then(self.operand.clone())
            .map(|(span, operand)| Node { kind: Kind::Operation(Not, vec![operand]), span });
        let condition = choice((methods, negation, self.block.clone(), self.group.clone())).boxed();
        let chained =
            self.variable().or(self.constant()).then_ignore(one_of([Token::Symbol("?"), Token::Symbol("(")]).not());
        let dispatch = self.entries().then(self.default().map(Box::new).or_not());
        let simple = node(choice([
            symbol("@").ignore_then(chained).map(|closures| Kind::Chain(Box::new(closures))).boxed(),
            self.collection(),
            patterns().map(Kind::Destructure).boxed(),
            self.slice(),
            symbol("*").map(|span| Kind::Spread(piped(span).into())).boxed(),
            dispatch.map(|(entries, default)| Kind::Dispatch(entries, default)).boxed(),
            self.closure().map(|closure| Kind::Into(Box::new(closure))).boxed(),
        ]));
        let starts_control = one_of([Token::Symbol("?"), Token::Symbol("@")]).rewind();
        let others = choice([
            self.keyword_form(),
            simple,
            on_piped(type_suffix()),
            optionally(optionally(condition, &type_suffix()), &self.governed),
            self.string(),
            self.global(),
            self.piped_call(),
            starts_control.ignore_then(self.operand.clone()).boxed(),
        ]);
        others.boxed()
    }

    /// A target that begins with a variable. A closure in a dict gets the piped value too, unlike a method.
    fn piped_call(&self) -> Rule<'t, Expr> {
        let field = node(symbol(".").ignore_then(ident()).map(|field| Member::Field(field.name)));
        let call = field.or_not().then(self.arguments()).labelled("an operator").or_not();
        let target = self.variable().then(call).map(|(variable, call)| {
            let (span, is_piped) = (variable.span, matches!(variable.kind, Kind::Piped));
            let reads_piped =
                is_piped || matches!(&variable.kind, Kind::Access(base, ..) if matches!(base.kind, Kind::Piped));
            let kind = match call {
                None if reads_piped => return variable,
                None => Kind::Into(Box::new(variable)),
                Some((None, arguments)) if reads_piped => Kind::Invoke(Box::new(variable), arguments),
                Some((None, arguments)) => Kind::Call(Box::new(variable), arguments),
                Some((Some(Node { kind: Member::Field(name), .. }), arguments)) if reads_piped => {
                    Kind::Method(Box::new(variable), name, arguments)
                }
                Some((Some(field), arguments)) => {
                    let key = if let Member::Field(name) = field.kind { Literal::Text(name) } else { Literal::Unit };
                    let member = Node { kind: Member::Index(Node { kind: Kind::Literal(key), span }), span };
                    Kind::Call(
                        Box::new(Node { kind: Kind::Access(Box::new(variable), vec![member], None), span }),
                        arguments,
                    )
                }
            };
            Node { kind, span }
        });
        target.boxed()
    }

    /// `each`, `map`, `filter` or `fold`. A group is the accumulator if a body follows it, and otherwise the body.
    fn collection(&self) -> Rule<'t, Kind> {
        let words = [
            ("each", Collector::Each),
            ("map", Collector::Map),
            ("filter", Collector::Filter),
            ("fold", Collector::Fold),
        ];
        let collector = choice(words.map(|(word, collector)| symbol(word).to(collector)));
        let ends = one_of(["{", "(", "?", "@"].map(Token::Symbol)).not();
        let body = choice((self.block.clone(), self.group.clone(), ends.ignore_then(self.operand.clone())))
            .map(Box::new)
            .boxed();
        let collection = group((collector, body.clone(), body.labelled("an operator").or_not()));
        let collection = collection.try_map(|(collector, first, second), span| match (&first.kind, second) {
            (_, None) => Ok(Kind::Collect(collector, None, first)),
            (Kind::Group(_), Some(body)) if matches!(collector, Collector::Each | Collector::Fold) => {
                Ok(Kind::Collect(collector, Some(first), body))
            }
            _ => {
                Err(Rich::custom(span, "this operator takes one body, and only `each` and `fold` take an accumulator"))
            }
        });
        collection.boxed()
    }

    fn slice(&self) -> Rule<'t, Kind> {
        let bound = choice((node(scalar().map(Kind::Literal)), self.variable(), self.group.clone())).or_not();
        // In `/<1:>`, the last two characters have been lexed as a capture's arrow.
        let bounds = bound.separated_by(symbol(":")).at_least(1).at_most(3).collect();
        symbol("/<").ignore_then(bounds).then_ignore(symbol(">").or(symbol(":>"))).map(Kind::Slice).boxed()
    }
}

fn bare_variable<'t>() -> Rule<'t, Expr> {
    node(
        select! { Token::Variable(name) => Kind::Variable(name.into()), Token::Symbol("$") => Kind::Piped }
            .labelled("a variable"),
    )
}

/// A number with its sign, a string without interpolations, or a `bool`.
fn scalar<'t>() -> Rule<'t, Literal> {
    literal().or(symbol("-").ignore_then(select! { Token::Float(number) => Literal::Float(-number) })).boxed()
}

fn keys<'t>() -> Rule<'t, Vec<Node<Literal>>> {
    let key = node(ident().map(|key| Literal::Text(key.name)).or(scalar()));
    key.map(|key| vec![key]).or(list("[", node(scalar()), "]")).labelled("a key").boxed()
}

fn type_name<'t>() -> Rule<'t, Name> {
    select! { Token::Name(name) if TYPES.contains(&name) => Name::from(name) }.labelled("a type").boxed()
}

/// `:type` or `:?type`.
fn type_suffix<'t>() -> Rule<'t, Suffix> {
    node(
        infix_symbol(":")
            .ignore_then(symbol("?").or_not())
            .then(type_name())
            .map(|(test, ty)| SuffixKind::Typed(test.is_some(), ty)),
    )
}

fn target<'t>() -> Rule<'t, Target> {
    let name = select! { Token::Variable(name) = extra if name != "$@" => Ident { name: name.into(), span: to_span(extra.span()) } };
    name.labelled("a variable")
        .then(infix_symbol(":").ignore_then(type_name()).or_not())
        .map(|(name, ty)| Target { name, ty })
        .boxed()
}

fn patterns<'t>() -> Rule<'t, Vec<Pattern>> {
    let patterns = recursive(|patterns| {
        let pattern = choice((
            target().map(Pattern::Item),
            just(Token::Name("_")).to(Pattern::Skip),
            ident().then_ignore(symbol(":")).then(target()).map(|(key, target)| Pattern::Key(key.name, target)),
            patterns.map(Pattern::Nested),
        ));
        list("*<", pattern.boxed(), ">")
    });
    patterns.boxed()
}
