//! Prints expressions and statements.

use ori2rs::syntax::ast::*;

use super::reader::Reader;

impl Reader<'_> {
    pub fn expr(&mut self, id: &ExprId) {
        let expr = &self.parsed.tree.exprs[*id];
        self.bracketed(expr.span, |this| this.bare(expr));
    }

    pub fn behind(&mut self, mark: &str, value: Option<&ExprId>) {
        if let Some(value) = value {
            self.say(mark);
            self.expr(value);
        }
    }

    fn between(&mut self, left: &ExprId, mark: &str, right: &ExprId) {
        self.expr(left);
        self.behind(mark, Some(right));
    }

    fn keyword(&mut self, word: &str, label: Option<&Ident>) {
        self.say(word);
        label.iter().for_each(|label| self.say(&format!(":{}", label.name)));
    }

    fn bare(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal(_) => self.spelling(expr.span),
            ExprKind::Template(parts) => self.template(parts),
            ExprKind::Name(name) => {
                _ = self.maybe("$") || self.maybe("@");
                self.say(name);
            }
            ExprKind::TypeArgs(base, args) => {
                self.expr(base);
                self.list(["<", ">"], args, Self::ty);
            }
            ExprKind::Length => self.say("#"),
            ExprKind::Tuple(parts) => self.list(["(", ")"], parts, Self::expr),
            ExprKind::List(elements) => self.list(["[", "]"], elements, |this, element| match element {
                Element::One(value) => this.expr(value),
                Element::Spread(value) => this.behind("...", Some(value)),
            }),
            ExprKind::Map(entries) => self.list(["{", "}"], entries, |this, entry| match entry {
                MapEntry::One(key, value) => {
                    let is_computed = this.maybe("[");
                    this.between(key, if is_computed { "]:" } else { ":" }, value);
                }
                MapEntry::Spread(value) => this.behind("...", Some(value)),
            }),
            ExprKind::Struct { path, fields } => {
                self.path(path);
                self.list(["{", "}"], fields, |this, field| match field {
                    FieldInit::One(name, _) if this.parsed.extras.is_pun(name.span) => this.ident(name),
                    FieldInit::One(name, value) => this.behind(&format!("{}:", name.name), Some(value)),
                    FieldInit::Spread(value) => this.behind("...", Some(value)),
                });
            }
            ExprKind::Field(base, name) => {
                self.receiver(base);
                self.maybe("$");
                self.ident(name);
            }
            ExprKind::Index(base, key) => {
                self.between(base, "[", key);
                self.say("]");
            }
            ExprKind::Call(callee, args) => {
                self.expr(callee);
                self.arguments(args);
            }
            ExprKind::Pipe(value, step) => self.between(value, "|>", step),
            ExprKind::Unary(op, operand) => self.behind(op.symbol(), Some(operand)),
            ExprKind::Binary(op, left, right) => self.between(left, op.symbol(), right),
            ExprKind::Coalesce(value, fallback) => self.between(value, "??", fallback),
            ExprKind::Range { start, end, step, inclusive } => {
                self.expr(start);
                self.say(if *inclusive { "..=" } else { ".." });
                self.behind("", end.as_ref());
                self.behind("by", step.as_ref());
            }
            ExprKind::Propagate(value) => {
                // Two in a row may be one token, and then the two nodes have one span.
                let (value, mark) = match &self.parsed.tree.exprs[*value] {
                    Expr { kind: ExprKind::Propagate(inner), span } if *span == expr.span => (inner, "??"),
                    _ => (value, "?"),
                };
                self.expr(value);
                self.say(mark);
            }
            ExprKind::Cast { value, ty, fallible } => {
                self.expr(value);
                self.annotation(if *fallible { "as?" } else { "as" }, Some(ty));
            }
            ExprKind::Assign { target, op, value } => {
                self.between(target, &format!("{}=", op.map_or("", BinaryOp::symbol)), value);
            }
            ExprKind::Lambda { params, result, body } => {
                let has_brackets = self.maybe("(");
                for (name, ty) in params {
                    self.maybe("$");
                    self.ident(name);
                    self.annotation(":", ty.as_ref());
                }
                self.say(if has_brackets { ") ->" } else { "->" });
                self.annotation("", result.as_deref());
                self.behind(if result.is_some() { "=" } else { "" }, Some(body));
            }
            _ => self.control(expr),
        }
    }

    fn control(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Block(block) => self.block(block),
            ExprKind::Labeled(label, body) => self.behind(&format!("block:{}", label.name), Some(body)),
            ExprKind::Unsafe(body) => {
                self.say("unsafe");
                let has_brackets = self.maybe("(");
                self.expr(body);
                self.say_if(has_brackets, ")");
            }
            ExprKind::Try(block) => {
                self.say("try");
                self.block(block);
            }
            ExprKind::If { condition, then, otherwise } => {
                self.behind("if", Some(condition));
                self.behind("then", Some(then));
                self.behind("else", otherwise.as_ref());
            }
            ExprKind::Match(value, arms) if self.token_at(expr.span.end - 1) == ")" => {
                self.receiver(value);
                self.list(["match (", ")"], arms, Self::arm);
            }
            ExprKind::Match(value, arms) => {
                self.behind("match", Some(value));
                self.list(["{", "}"], arms, Self::arm);
            }
            ExprKind::For { label, clauses, yields, body } => {
                self.keyword("for", label.as_ref());
                self.joined(clauses, "for", |this, clause| {
                    this.pattern(&clause.pattern);
                    this.behind("in", Some(&clause.source));
                    this.behind("if", clause.filter.as_ref());
                });
                self.behind(if *yields { "yield" } else { "do" }, Some(body));
            }
            ExprKind::FirstMatch { over, map, arm, default } => {
                self.say("for (");
                while !self.maybe(")") {
                    let label = self.peek();
                    self.say(&format!("{label}:"));
                    match label {
                        "match" => self.arm(arm),
                        "map" => self.behind("", map.as_ref()),
                        _ => self.expr(if label == "over" { over } else { default }),
                    }
                }
            }
            ExprKind::Loop { label, body } => {
                self.keyword("loop", label.as_ref());
                self.expr(body);
            }
            ExprKind::While { label, condition, body } => {
                self.keyword("while", label.as_ref());
                self.between(condition, "do", body);
            }
            ExprKind::Break { label, value } | ExprKind::Continue { label, value } => {
                self.keyword(
                    if matches!(expr.kind, ExprKind::Break { .. }) { "break" } else { "continue" },
                    label.as_ref(),
                );
                self.behind("", value.as_ref());
            }
            ExprKind::With(bindings, body) => {
                self.list(["with", "in"], bindings, |this, (name, provider)| {
                    this.capability(name);
                    this.behind("=", Some(provider));
                });
                self.expr(body);
            }
            ExprKind::Handler { state, operations } => {
                self.say("handler");
                self.behind("(state:", state.as_ref());
                self.say_if(state.is_some(), ")");
                self.list(["{", "}"], operations, |this, (name, value)| {
                    this.behind(&format!("{}:", name.name), Some(value));
                });
            }
            other => self.expect(false, &format!("{other:?}")),
        }
    }

    fn receiver(&mut self, value: &ExprId) {
        self.expr(value);
        self.maybe("|>");
        self.say(".");
    }

    fn template(&mut self, parts: &[TemplatePart]) {
        self.say("`");
        for part in parts {
            let TemplatePart::Value(value, spec) = part else {
                self.copy_token();
                continue;
            };
            self.behind("{", Some(value));
            if spec.is_some() {
                self.copy_token();
            }
            self.say("}");
        }
        self.say("`");
    }

    pub fn arguments(&mut self, args: &[Argument]) {
        self.list(["(", ")"], args, |this, arg| match &arg.label {
            Some(label) if this.parsed.extras.is_pun(label.span) => this.say(&format!("{}:", label.name)),
            Some(label) => this.behind(&format!("{}:", label.name), Some(&arg.value)),
            None => this.behind(if arg.spread { "..." } else { "" }, Some(&arg.value)),
        });
    }

    fn arm(&mut self, arm: &Arm) {
        self.pattern(&arm.pattern);
        let is_older = self.peek() == ".";
        self.behind(if is_older { ".match (" } else { "if" }, arm.guard.as_ref());
        self.behind(if is_older { ") ->" } else { "->" }, Some(&arm.body));
    }

    /// A `let` where an expression is expected is a block without braces.
    fn block(&mut self, block: &Block) {
        let has_braces = self.maybe("{");
        block.statements.iter().for_each(|statement| self.statement(statement));
        self.behind("", block.value.as_ref());
        self.say_if(has_braces, "}");
    }

    pub fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(value) => self.expr(value),
            Stmt::Let(binding) => {
                self.say(if binding.fallible { "let?" } else { "let" });
                self.pattern(&binding.pattern);
                self.annotation(":", binding.ty.as_ref());
                self.behind("=", Some(&binding.value));
            }
        }
    }
}
